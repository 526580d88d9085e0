import { ifLess, input, mul, sub } from "../../compiler/formula/expression.ts";
import { SAME_DATE } from "../../market/dates.ts";
import { coordinateOf } from "../../models/model.ts";
import { declarePayoff, number, type SpecOf, withDefault } from "../../schema/keys.ts";
import { AMOUNT } from "../../schema/quantities.ts";
import { CHANCE, contractOf, pay } from "../contract.ts";
import {
  type Payoff,
  payoffNumbers,
  type Setting,
  STRIKE,
  sizeOf,
  underlyingOf,
  VANILLA,
} from "../payoff.ts";
import { option, strike } from "./keys.ts";

const declared = declarePayoff({
  type: "digital",
  label: "Digital",
  help: "Pays a fixed amount if it ends in the money.",
  assets: "one",
  keys: {
    option,
    strike,
    cash: withDefault(
      number({
        ...AMOUNT,
        label: "Cash",
        help: "The amount paid.",
        aliases: ["cash payout"],
        lookalikes: ["payout"],
      }),
      1,
    ),
  },
});

function build(
  { type, option, strike, cash }: SpecOf<typeof declared>,
  { model, maturity }: Setting,
): Payoff {
  const asset = underlyingOf(model, type);
  const level = coordinateOf(asset, STRIKE);
  const lead = option === "call" ? sub(asset.coordinate, level) : sub(level, asset.coordinate);
  // The law of the last step is not known in closed form if a dividend ends it.
  const endsInDrop = model.timetable.drops.some(({ dates }) =>
    dates.some(({ time }) => time >= maturity - SAME_DATE),
  );
  const chance = endsInDrop ? ifLess(0, lead, 1, 0) : CHANCE;
  return {
    contract: contractOf({
      smoothed: endsInDrop ? undefined : lead,
      closing: [pay(mul(input("payoff.cash"), chance))],
    }),
    numbers: payoffNumbers({ strike, cash }),
    size: sizeOf(Math.abs(cash), true),
    profile: { ...VANILLA, continuity: endsInDrop ? "jumps" : "smoothed", isSettled: cash === 0 },
  };
}

export const digital = { ...declared, build };

import { ifLess, input, mul, sub } from "../../compiler/formula/expression.ts";
import { SAME_DATE } from "../../market/dates.ts";
import { coordinateOf } from "../../models/dynamics.ts";
import { declarePayoff, number, type SpecOf, withDefault } from "../../schema/keys.ts";
import { AMOUNT } from "../../schema/quantities.ts";
import { contractOf, pay, SMOOTHED_PROBABILITY } from "../contract.ts";
import { type Payoff, type Setting, STRIKE, underlyingOf, VANILLA } from "../payoff.ts";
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

function build({ type, option, cash }: SpecOf<typeof declared>, { model, maturity }: Setting): Payoff {
  const asset = underlyingOf(model, type);
  const level = coordinateOf(asset, STRIKE);
  const moneyness = option === "call" ? sub(asset.coordinate, level) : sub(level, asset.coordinate);
  // The law of the last step is not known in closed form if a dividend ends it.
  const endsInDividend = model.ownDates.cashDividends?.dates.some(({ time }) => time >= maturity - SAME_DATE);
  const probability = endsInDividend ? ifLess(0, moneyness, 1, 0) : SMOOTHED_PROBABILITY;
  return {
    contract: contractOf({
      smoothed: endsInDividend ? undefined : moneyness,
      closing: [pay(mul(input("payoff.cash"), probability))],
    }),
    size: { unit: Math.abs(cash), isBounded: true },
    profile: { ...VANILLA, continuity: endsInDividend ? "jumps" : "smoothed", isPredetermined: cash === 0 },
  };
}

export const digital = { ...declared, build };

import { add, input, sub } from "../../compiler/formula/expression.ts";
import { coordinateOf, observe } from "../../models/dynamics.ts";
import { startOf } from "../../models/probe.ts";
import { choice, declarePayoff, type Market, number, required, type SpecOf } from "../../schema/keys.ts";
import { AMOUNT, tidyPrice } from "../../schema/quantities.ts";
import { LEAST } from "../contract.ts";
import { type Payoff, type Setting, underlyingOf } from "../payoff.ts";
import { fixings, option, rebate, rebateAt, strike } from "./keys.ts";
import { type Barriers, knockPayoff } from "./knock.ts";

/** A barrier that changes side is mirrored in the spot, or it would be touched from the start. */
function mirrorBarrier(chosen: string, { kind, barrier }: Record<string, unknown>, { scale }: Market) {
  const changesSide = chosen.startsWith("down") !== String(kind).startsWith("down");
  return changesSide && typeof barrier === "number" ? { barrier: tidyPrice(2 * scale - barrier) } : {};
}

const declared = declarePayoff({
  type: "barrier",
  label: "Barrier",
  help: "A call or put that a touch of the barrier starts or ends.",
  assets: "one",
  keys: {
    option,
    strike,
    kind: required(
      choice({
        label: "Kind",
        help: "The barrier's side, and whether a touch ends the option or starts it.",
        aliases: ["barrier type", "barrier kind", "knock type"],
        choices: {
          "down-and-out": "Down and out",
          "down-and-in": "Down and in",
          "up-and-out": "Up and out",
          "up-and-in": "Up and in",
        },
        alsoChanges: mirrorBarrier,
      }),
      "down-and-out",
    ),
    barrier: required(
      number({
        ...AMOUNT,
        label: "Barrier",
        help: "The level to touch.",
        aliases: ["barrier level", "barrier price"],
      }),
      ({ scale }) => tidyPrice(0.85 * scale),
    ),
    rebate,
    rebateAt,
    fixings,
  },
});

function build(terms: SpecOf<typeof declared>, setting: Setting): Payoff {
  const { barrier, kind } = terms;
  const asset = underlyingOf(setting.model, terms.type);
  const level = coordinateOf(asset, input("payoff.barrier"));
  const down = kind.startsWith("down");
  const spot = startOf(setting.model, asset);
  const isTouched = down ? spot <= barrier : spot >= barrier;
  const barriers: Barriers = {
    asset,
    monitor: {
      coordinate: down ? sub(asset.coordinate, level) : sub(level, asset.coordinate),
      extremum: observe(asset, down ? add(level, LEAST) : sub(level, LEAST)),
    },
    knocksOut: kind.endsWith("out"),
    spotRange: down === isTouched ? { most: barrier } : { least: barrier },
    isTouched,
    corridor: down ? [barrier, Infinity] : [-Infinity, barrier],
  };
  return knockPayoff(terms, barriers, setting);
}

export const barrier = { ...declared, build };

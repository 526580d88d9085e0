import { invalidJob } from "../../base/errors.ts";
import { input, sub } from "../../compiler/formula/expression.ts";
import { coordinateOf } from "../../models/dynamics.ts";
import { startOf } from "../../models/probe.ts";
import { choice, declarePayoff, number, required, type SpecOf } from "../../schema/keys.ts";
import { AMOUNT, tidyPrice } from "../../schema/quantities.ts";
import { type Payoff, type Setting, underlyingOf } from "../payoff.ts";
import { fixings, option, rebate, rebateAt, strike } from "./keys.ts";
import { type Barriers, knockPayoff } from "./knock.ts";

const declared = declarePayoff({
  type: "double-barrier",
  label: "Double barrier",
  help: "A call or put that a touch of either barrier starts or ends.",
  assets: "one",
  keys: {
    option,
    strike,
    kind: required(
      choice({
        label: "Kind",
        help: "Whether a touch ends the option or starts it.",
        choices: { "knock-out": "Knock-out", "knock-in": "Knock-in" },
      }),
      "knock-out",
    ),
    lower: required(
      number({ ...AMOUNT, label: "Lower barrier", help: "The level below.", aliases: ["lower barrier"] }),
      ({ scale }) => tidyPrice(0.7 * scale),
    ),
    upper: required(
      number({ ...AMOUNT, label: "Upper barrier", help: "The level above.", aliases: ["upper barrier"] }),
      ({ scale }) => tidyPrice(1.4 * scale),
    ),
    rebate,
    rebateAt,
    fixings,
  },
});

function build(terms: SpecOf<typeof declared>, setting: Setting): Payoff {
  const { lower, upper } = terms;
  if (upper <= lower)
    throw invalidJob("payoff.upper", `is ${upper}. It must be above payoff.lower, ${lower}.`);
  const asset = underlyingOf(setting.model, terms.type);
  // Distances are counted from the lower barrier, and one at minus infinity would leave them no digits.
  if (asset.scale && lower <= 0)
    throw invalidJob(
      "payoff.lower",
      `is ${lower}, which the price cannot reach. Raise it, or use the type "barrier".`,
    );
  const [floor, ceiling] = ["lower", "upper"].map((key) => coordinateOf(asset, input(`payoff.${key}`)));
  const spot = startOf(setting.model, asset);
  const barriers: Barriers = {
    asset,
    monitor: { coordinate: sub(asset.coordinate, floor), ceiling: sub(ceiling, floor) },
    knocksOut: terms.kind === "knock-out",
    spotRange:
      spot <= lower ? { most: lower } : spot >= upper ? { least: upper } : { least: lower, most: upper },
    isTouched: spot <= lower || spot >= upper,
    corridor: [lower, upper],
  };
  return knockPayoff(terms, barriers, setting);
}

export const doubleBarrier = { ...declared, build };

import { invalidJob } from "../../base/errors.ts";
import { dot, expr, input } from "../../compiler/formula/expression.ts";
import { observe } from "../../models/dynamics.ts";
import { startOf } from "../../models/probe.ts";
import { ANY_NUMBER, assetList, declarePayoff, optional, type SpecOf } from "../../schema/keys.ts";
import { intrinsic, type Payoff, type Setting, STRIKE, unitOf, VANILLA } from "../payoff.ts";
import { exercisable, stateRegressors } from "../rights.ts";
import { exercise, option, strike } from "./keys.ts";

const declared = declarePayoff({
  type: "basket",
  label: "Basket or spread",
  help: "A call or put on a weighted sum of the assets.",
  assets: "several",
  keys: {
    option,
    strike,
    weights: optional(
      assetList({
        label: "Weight",
        help: "One for each asset; [1, -1] gives a spread.",
        unit: "fraction",
        range: ANY_NUMBER,
        slider: { min: -2, max: 2, step: 0.01 },
      }),
      { absent: "equal, summing to 1", at: ({ assets }) => Array(assets).fill(1 / assets) },
    ),
    exercise,
  },
});

function build(
  { option, strike, weights: given, exercise }: SpecOf<typeof declared>,
  setting: Setting,
): Payoff {
  const { model } = setting;
  const { assets } = model.dynamics;
  const weights = given ?? assets.map(() => 1 / assets.length);
  if (weights.length !== assets.length) {
    throw invalidJob(
      "payoff.weights",
      `has ${weights.length} entries. Give ${assets.length}, one for each asset.`,
    );
  }
  const total = dot(
    weights.map((weight, i) => (given ? input(`payoff.weights[${i}]`) : expr(weight))),
    assets.map((asset) => observe(asset)),
  );
  const holdings = assets.map((asset, i) => weights[i] * startOf(model, asset));
  return {
    ...exercisable(intrinsic(option, total, STRIKE), exercise, setting, [
      total,
      ...stateRegressors(model.dynamics),
    ]),
    size: { unit: unitOf(model, [], strike, ...holdings), isBounded: false },
    profile: VANILLA,
  };
}

export const basket = { ...declared, build };

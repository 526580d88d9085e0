import { invalidJob } from "../errors.ts";
import { dot, input, max, min } from "../formula/expression.ts";
import { type Model, observe } from "../models/model.ts";
import type { PayoffSpec } from "../schema/job.ts";
import { intrinsic, type Payoff, STRIKE, startOf, underlyingOf, unitOf } from "./payoff.ts";

export function european({ type, option, strike }: PayoffSpec<"european">, model: Model): Payoff {
  const asset = underlyingOf(model, type);
  return {
    value: intrinsic(option, observe(asset), STRIKE),
    numbers: { strike },
    unit: unitOf(model, [asset], strike),
  };
}

export function rainbow({ type, option, strike }: PayoffSpec<"best-of" | "worst-of">, model: Model): Payoff {
  const chosen = model.assets.map((asset) => observe(asset)).reduce(type === "best-of" ? max : min);
  return {
    value: intrinsic(option, chosen, STRIKE),
    numbers: { strike },
    unit: unitOf(model, model.assets, strike),
  };
}

export function basket({ option, strike, weights: given }: PayoffSpec<"basket">, model: Model): Payoff {
  const { assets } = model;
  const weights = given ?? assets.map(() => 1 / assets.length);
  if (weights.length !== assets.length) {
    throw invalidJob(
      "payoff.weights",
      `has ${weights.length} entries. Give ${assets.length}, one for each asset.`,
    );
  }
  const total = dot(
    weights.map((_, i) => input(`payoff.weight ${i}`)),
    assets.map((asset) => observe(asset)),
  );
  return {
    value: intrinsic(option, total, STRIKE),
    numbers: { strike, ...Object.fromEntries(weights.map((weight, i) => [`weight ${i}`, weight])) },
    unit: unitOf(model, [], strike, ...assets.map((asset, i) => weights[i] * startOf(model, asset))),
  };
}

import { invalidJob } from "../errors.ts";
import { type Expr, input, max, min, mul } from "../formula/expression.ts";
import { type Model, observe } from "../models/model.ts";
import type { PayoffSpec } from "../schema/job.ts";
import { intrinsic, type Payoff, STRIKE, startOf, underlyingOf, unitOf, watched } from "./payoff.ts";

export function lookback(spec: PayoffSpec<"lookback">, model: Model): Payoff {
  const { option, strike, runningMin, runningMax, fixings } = spec;
  const asset = underlyingOf(model, spec.type);
  const spot = startOf(model, asset);
  if (runningMin !== undefined && runningMin > spot) {
    throw invalidJob(
      "payoff.runningMin",
      `is ${runningMin}, above the spot. Give at most ${spot}, or leave it out.`,
    );
  }
  if (runningMax !== undefined && runningMax < spot) {
    throw invalidJob(
      "payoff.runningMax",
      `is ${runningMax}, below the spot. Give at least ${spot}, or leave it out.`,
    );
  }

  const floating = strike === undefined;
  const onMinimum = floating === (option === "call");
  const side = onMinimum ? 1 : -1;
  const extremum = (least: Expr) => observe(asset, mul(side, least));
  const running = onMinimum ? runningMin : runningMax;
  const ahead = extremum(watched(0));
  const overall = running === undefined ? ahead : (onMinimum ? min : max)(input("payoff.running"), ahead);

  return {
    value: floating ? intrinsic(option, observe(asset), overall) : intrinsic(option, overall, STRIKE),
    watchers: [{ kind: "minimum", coordinate: mul(side, asset.coordinate), linear: true }],
    fixings,
    numbers: { strike, running, fixings },
    unit: unitOf(model, [asset], strike, running),
    spotRange: onMinimum ? { least: running } : { most: running },
    extremum,
  };
}

import { div, exp, ifLess, safeLog } from "../formula/expression.ts";
import type { DomainCheck } from "../formula/parse.ts";
import { MATURITY, type Model, observe } from "../models/model.ts";
import type { PayoffSpec } from "../schema/job.ts";
import { FIXINGS, intrinsic, type Payoff, STRIKE, underlyingOf, unitOf, watched } from "./payoff.ts";

export function asian({ type, option, strike, average, fixings }: PayoffSpec<"asian">, model: Model): Payoff {
  const asset = underlyingOf(model, type);
  const S = observe(asset);
  const mean = div(watched(0), fixings ? FIXINGS : MATURITY);
  const geometric = average === "geometric";

  let [coordinate, result] = [S, mean];
  const pathChecks: DomainCheck[] = [];
  if (geometric && asset.scale) [coordinate, result] = [asset.coordinate, observe(asset, mean)];
  else if (geometric) {
    [coordinate, result] = [safeLog(S), exp(mean)];
    if (!model.lognormal)
      pathChecks.push({ kind: "log", violated: ifLess(0, S, 0, 1), field: "payoff.average" });
  }

  return {
    value: strike === undefined ? intrinsic(option, S, result) : intrinsic(option, result, STRIKE),
    watchers: [{ kind: "integral", coordinate, linear: coordinate === asset.coordinate }],
    fixings,
    numbers: { strike, fixings },
    unit: unitOf(model, [asset], strike),
    pathChecks,
  };
}

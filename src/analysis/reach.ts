// How far the states, and what a contract watches, may move by the maturity.

import { type Expr, type Input, ONE, sqrt, ZERO } from "../compiler/formula/expression.ts";
import { along, diffusionOf } from "../models/calculus.ts";
import type { Model } from "../models/model.ts";
import { deviationOf, probeStart } from "../models/probe.ts";
import { type Contract, monitored } from "../products/contract.ts";

export interface Spread {
  input: Input;
  /** Its value if the path stood still. */
  at: number;
  /** What a relative change is measured by. */
  size: number;
  drift: number;
  deviation: number;
  skew: number;
}

/** By what share a quantity's deviation grows as it rises by one deviation: 0 for log S, and σ√T for S. */
function skewOf(model: Model, coordinate: Expr, maturity: number): number {
  const start = probeStart(model);
  const gradient = model.states.map((state) =>
    along(
      model,
      model.states.map((other) => (other === state ? ONE : ZERO)),
    )(coordinate),
  );
  const slope = (of: Expr) => start(along(model, gradient)(of));
  const skew =
    (slope(sqrt(diffusionOf(model, coordinate).variance)) / slope(coordinate)) * Math.sqrt(maturity);
  return Math.max(-1, Math.min(skew || 0, 1));
}

/** Where a quantity is when its noise is `far` deviations out. */
export function movedBy(far: number, { at, drift, deviation, skew }: Spread): number {
  const deviations = far * skew > 0 ? Math.expm1(far * skew) / skew : far;
  return at + (far * drift > 0 ? drift : 0) + deviations * deviation;
}

export function spreadsOf(contract: Contract, model: Model, maturity: number): Spread[] {
  const start = probeStart(model);
  const inLogs = new Set(
    model.market.assets.filter(({ scale }) => scale).map(({ coordinate }) => coordinate),
  );
  return [
    ...model.states.map((state) => ({ input: state, coordinate: state, span: 1 })),
    ...contract.monitors.map(({ kind, coordinate }, i) => ({
      input: monitored(i),
      coordinate,
      span: kind === "integral" ? maturity : 1,
    })),
  ].map(({ input, coordinate, span }) => ({
    input,
    at: span * start(coordinate),
    size: inLogs.has(coordinate) ? 1 : span * start(coordinate),
    // Another model's drift may soon die away.
    drift: model.behaviour.isLognormal ? span * maturity * start(along(model, model.drift)(coordinate)) : 0,
    deviation: span * deviationOf(model, { coordinate }, maturity),
    skew: inLogs.has(coordinate) ? 0 : skewOf(model, coordinate, maturity),
  }));
}

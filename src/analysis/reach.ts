// How far the states, and what a contract monitors, may move by the maturity.

import { type Expr, type Input, ONE, sqrt, ZERO } from "../compiler/formula/expression.ts";
import { along, diffusionOf } from "../models/calculus.ts";
import type { Model } from "../models/model.ts";
import { deviationOf, probeStart } from "../models/probe.ts";
import { monitored } from "../products/contract.ts";
import type { Problem } from "./problem.ts";

export interface Reach {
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
  const gradient = model.dynamics.states.map((state) =>
    along(
      model.dynamics,
      model.dynamics.states.map((other) => (other === state ? ONE : ZERO)),
    )(coordinate),
  );
  const slope = (of: Expr) => start(along(model.dynamics, gradient)(of));
  const skew =
    (slope(sqrt(diffusionOf(model.dynamics, coordinate).variance)) / slope(coordinate)) * Math.sqrt(maturity);
  return Math.max(-1, Math.min(skew || 0, 1));
}

/** Where a quantity is when its noise is `far` deviations out. */
export function movedBy(far: number, { at, drift, deviation, skew }: Reach): number {
  const deviations = far * skew > 0 ? Math.expm1(far * skew) / skew : far;
  return at + (far * drift > 0 ? drift : 0) + deviations * deviation;
}

export function reachesOf({ payoff, maturity, numbers, ...problem }: Problem): Reach[] {
  const model = { ...problem.model, numbers };
  const start = probeStart(model);
  const inLogs = new Set(
    model.dynamics.assets.filter(({ scale }) => scale).map(({ coordinate }) => coordinate),
  );
  return [
    ...model.dynamics.states.map((state) => ({ input: state, coordinate: state, span: 1 })),
    ...payoff.contract.monitors.map(({ kind, coordinate }, i) => ({
      input: monitored(i),
      coordinate,
      span: kind === "integral" ? maturity : 1,
    })),
  ].map(({ input, coordinate, span }) => ({
    input,
    at: span * start(coordinate),
    size: inLogs.has(coordinate) ? 1 : span * start(coordinate),
    // Another model's drift may soon die away.
    drift: model.behaviour.isLognormal
      ? span * maturity * start(along(model.dynamics, model.dynamics.drift)(coordinate))
      : 0,
    deviation: span * deviationOf(model, { coordinate }, maturity),
    skew: inLogs.has(coordinate) ? 0 : skewOf(model, coordinate, maturity),
  }));
}

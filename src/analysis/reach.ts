// How far the states, and what a contract monitors, may move by the maturity.

import { type Expr, type Input, sqrt } from "../compiler/formula/expression.ts";
import { along, diffusionOf, partials } from "../models/calculus.ts";
import type { Model } from "../models/model.ts";
import { deviationOf, probeStart } from "../models/probe.ts";
import { monitored } from "../products/contract.ts";
import type { Problem } from "./problem.ts";

/** The likely range of one input of the contract's formulas. `drift` and `deviation` are those up to the maturity. */
export interface Reach {
  input: Input;
  /** True for an integral over time, which grows from 0 to the values here. */
  isIntegral: boolean;
  /** Its value if the path stood still. */
  at: number;
  /** What a relative change is measured by. */
  size: number;
  drift: number;
  deviation: number;
  skew: number;
}

/** How a formula changes with a quantity, at the start. */
function slopeIn(model: Model, coordinate: Expr): (formula: Expr) => number {
  const { dynamics } = model;
  const gradient = partials(dynamics).map((partial) => partial(coordinate));
  const slope = (of: Expr) => probeStart(model)(along(dynamics, gradient)(of));
  return (formula) => slope(formula) / slope(coordinate);
}

/** By what share a quantity's deviation grows as it rises by one deviation: 0 for log S, and σ√T for S. */
function skewOf(model: Model, coordinate: Expr, maturity: number): number {
  const skew =
    slopeIn(model, coordinate)(sqrt(diffusionOf(model.dynamics, coordinate).variance)) * Math.sqrt(maturity);
  return Math.max(-1, Math.min(skew || 0, 1));
}

/** A quantity's drift and deviation by the maturity. One that reverts to a mean is taken to do so as fast as at the start. */
function motionOf(model: Model, coordinate: Expr, maturity: number): { drift: number; deviation: number } {
  const pull = along(model.dynamics, model.dynamics.drift)(coordinate);
  const drift = maturity * probeStart(model)(pull);
  const deviation = deviationOf(model, { coordinate }, maturity);
  if (model.behaviour.isLognormal) return { drift, deviation };
  const reversion = -slopeIn(model, coordinate)(pull) * maturity;
  // Any other drift may soon die away.
  if (!(reversion > 0 && reversion < Infinity)) return { drift: 0, deviation };
  const meanDecay = (rate: number) => -Math.expm1(-rate) / rate;
  return { drift: drift * meanDecay(reversion), deviation: deviation * Math.sqrt(meanDecay(2 * reversion)) };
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
    ...model.dynamics.states.map((state) => ({ input: state, coordinate: state, isIntegral: false })),
    ...payoff.contract.monitors.map(({ kind, coordinate }, i) => ({
      input: monitored(i),
      coordinate,
      isIntegral: kind === "integral",
    })),
  ].map(({ input, coordinate, isIntegral }) => {
    const factor = isIntegral ? maturity : 1;
    const { drift, deviation } = motionOf(model, coordinate, maturity);
    return {
      input,
      isIntegral,
      at: factor * start(coordinate),
      size: inLogs.has(coordinate) ? 1 : factor * start(coordinate),
      drift: factor * drift,
      // The mean of a Brownian motion over time has a third of the variance of its end.
      deviation: isIntegral ? (maturity * deviation) / Math.sqrt(3) : deviation,
      skew: inLogs.has(coordinate) ? 0 : skewOf(model, coordinate, maturity),
    };
  });
}

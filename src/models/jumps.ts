// Merton's jumps: at the times of a Poisson process, the asset is multiplied by a lognormal factor.

import { invalidJob } from "../base/errors.ts";
import { add, type Expr, exp, input, mul, square, sub, ZERO } from "../compiler/formula/expression.ts";
import { substitution } from "../compiler/formula/traverse.ts";
import type { Jumps, Model, Observable, Parameter } from "./model.ts";

const FIELD = "model.jumps";
const [intensity, mean, volatility] = ["intensity", "mean", "volatility"].map((key) =>
  input(`${FIELD}.${key}`),
);
/** On one path, on average. */
const MOST_JUMPS = 100_000;

/** `compensator` is what the jumps add to the asset's growth, and so must come off its drift. */
export function jumpsOf(
  given: { intensity: number; mean: number; volatility: number } | undefined,
  assets: Observable[],
  maturity: number,
): { jumps?: Jumps; compensator: Expr; parameters: Parameter[] } {
  if (!given) return { compensator: ZERO, parameters: [] };
  if (assets.length > 1)
    throw invalidJob(
      FIELD,
      `are for one asset, and the model has ${assets.length}. Remove them, or the other assets.`,
    );
  if (given.intensity * maturity > MOST_JUMPS)
    throw invalidJob(
      `${FIELD}.intensity`,
      `gives a path more than ${MOST_JUMPS} jumps. Lower it, and raise the volatility instead.`,
    );
  const [{ scale }] = assets;
  const compensator = mul(intensity, sub(exp(add(mean, mul(0.5, square(volatility)))), 1));
  return {
    jumps: {
      given,
      intensity,
      mean,
      volatility,
      compensator,
      owedDrift: ZERO,
      after: (state, logFactor) =>
        state.with(0, scale ? add(state[0], logFactor) : mul(state[0], exp(logFactor))),
    },
    compensator,
    parameters: [
      { name: intensity.name, value: given.intensity, least: 0, typical: 1, rough: true },
      { name: mean.name, value: given.mean, typical: 0.1 },
      { name: volatility.name, value: given.volatility, least: 0, typical: 0.05 },
    ],
  };
}

/**
 * For paths that take a span's jumps at once. Many jumps are offset by a steep drift, which steps in S could not
 * follow: every coarse grid would end near 0, and they would all agree. So the offset goes with the jumps.
 */
export function withJumpsOffset(model: Model): Model {
  const { jumps, market, drift } = model;
  if (!jumps || market.assets[0].scale) return model;
  return {
    ...model,
    drift: drift.map(substitution(new Map([[intensity.name, ZERO]]))),
    jumps: { ...jumps, owedDrift: jumps.compensator },
  };
}

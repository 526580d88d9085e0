// Merton's jumps: at the times of a Poisson process, the asset is multiplied by a lognormal factor.

import * as v from "valibot";
import { invalidJob } from "../base/errors.ts";
import { add, type Expr, exp, input, mul, square, sub, ZERO } from "../compiler/formula/expression.ts";
import { bind, substitution } from "../compiler/formula/traverse.ts";
import { between, optional, type SpecOf, structure } from "../schema/keys.ts";
import type { Dynamics, Jumps } from "./dynamics.ts";
import { parameterOf } from "./model.ts";

export const jumpsKey = optional(
  structure(
    {
      label: "Jumps",
      help: "So many jumps a year on average; the mean and volatility are of a jump's logarithm.",
      lookalikes: ["jump"],
    },
    v.strictObject({
      intensity: between(0, 1e4, "must be a number of jumps a year, from 0 to 1e4"),
      mean: between(-10, 10, "must be the mean of a jump's logarithm, from -10 to 10 (-0.1 for about -10 %)"),
      volatility: between(0, 5, "must be a number from 0 to 5, as a fraction (0.15 for 15 %)"),
    }),
  ),
  { absent: "none" },
);

export type JumpsSpec = NonNullable<SpecOf<typeof jumpsKey>>;

const FIELD = "model.jumps";
const [intensity, mean, volatility] = ["intensity", "mean", "volatility"].map((key) =>
  input(`${FIELD}.${key}`),
);
/** On one path, on average. Each is an iteration of a loop, and adapters bound those. */
const MOST_JUMPS = 100_000;

export const JUMP_PARAMETERS = [
  parameterOf(intensity, { least: 0, typical: 1, isNonsmooth: true }),
  parameterOf(mean, { typical: 0.1 }),
  parameterOf(volatility, { least: 0, typical: 0.05 }),
];

export function jumpsOf(given: JumpsSpec, maturity: number): Jumps {
  if (given.intensity * maturity > MOST_JUMPS)
    throw invalidJob(
      `${FIELD}.intensity`,
      `gives a path more than ${MOST_JUMPS} jumps. Lower it, and raise the volatility instead.`,
    );
  const compensator = mul(intensity, sub(exp(add(mean, mul(0.5, square(volatility)))), 1));
  return { intensity, mean, volatility, compensator, movedDrift: ZERO };
}

/** What jumps add in a year to the logarithm of the asset's second moment over its squared mean. */
export function jumpVariance(given: JumpsSpec): number {
  const moment = (n: number) => Math.exp(n * given.mean + (n * given.volatility) ** 2 / 2);
  return given.intensity * (moment(2) - 2 * moment(1) + 1);
}

export function afterJump({ assets }: Dynamics, state: Expr[], logFactor: Expr): Expr[] {
  return state.with(0, assets[0].scale ? add(state[0], logFactor) : mul(state[0], exp(logFactor)));
}

/**
 * For paths in S that take a span's jumps at once. Many jumps need a steep compensating drift, which long steps could
 * not follow: every coarse grid would end near 0, and they would all agree. So it is applied with the jumps instead.
 */
export function withCompensatedJumps(model: Dynamics): Dynamics {
  const { jumps, assets, drift } = model;
  if (!jumps || assets[0].scale) return model;
  return {
    ...model,
    drift: drift.map(substitution(bind([intensity], [0]))),
    jumps: { ...jumps, movedDrift: jumps.compensator },
  };
}

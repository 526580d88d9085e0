import { invalidJob } from "../errors.ts";
import type { Numbers } from "../formula/traverse.ts";

import { correlationNumbers } from "../models/correlation.ts";

import { deviationOf, probeStart } from "../models/probe.ts";
import type { Problem } from "../paths/simulation.ts";
import type { GreekRequest } from "./requests.ts";

type Moved = GreekRequest["parameter"];

/** Two more points beside the job's own, and the job's numbers that differ there. */
export interface Stencil {
  shifts: [number, number];
  numbers: [Numbers, Numbers];
}

/** Of a parameter's scale. A jump or a second derivative needs a longer step to keep its variance down. */
const STEP_SHARE = { slope: 0.02, curvature: 0.03, jump: 0.05 };
/** A step below this share of the value would be lost in single precision. */
const LEAST_SHARE = 5e-4;

/** The distance over which the value bends: for a starting point, two standard deviations of its path. */
function scaleOf({ value, typical, starts }: Moved, { model }: Problem, maturity: number): number {
  const size = Math.max(Math.abs(value), typical ?? 0) || 1;
  if (!starts) return size;
  const deviation = deviationOf(model, starts, maturity);
  if (!(deviation > 0 && deviation < Infinity)) return 0.2 * size;
  return model.lognormal || starts.scale ? Math.min(2 * deviation, size) : 2 * deviation;
}

/** Undefined if the shift leaves the parameter's domain. */
function numbersAt(parameter: Moved, shift: number, { model, payoff }: Problem): Numbers | undefined {
  const value = parameter.value + shift;
  const ranges = [
    parameter,
    (parameter.starts && parameter.starts === model.underlying && payoff.spotRange) || {},
  ];
  if (ranges.some(({ least = -Infinity, most = Infinity }) => value <= least || value >= most))
    return undefined;
  if ("entry" in parameter) {
    const [i, j] = parameter.entry;
    const matrix = model.correlation?.matrix.map((row) => [...row]) ?? [];
    [matrix[i][j], matrix[j][i]] = [value, value];
    return correlationNumbers(matrix);
  }
  const moved = new Map([[parameter.name, value]]);
  const start = probeStart({ ...model, numbers: new Map([...model.numbers, ...moved]) });
  return model.checks?.some(({ violated }) => start(violated) > 0) ? undefined : moved;
}

/** Central where the domain has room, else one-sided; either is exact for a parabola. */
export function stencilFor(
  parameter: Moved,
  purpose: keyof typeof STEP_SHARE,
  problem: Problem,
  maturity: number,
): Stencil {
  const least = LEAST_SHARE * Math.abs(parameter.value);
  const usual = Math.max(STEP_SHARE[purpose] * scaleOf(parameter, problem, maturity), least);
  for (const step of [usual, usual / 4, usual / 16].filter((step) => step >= least)) {
    for (const [a, b] of [
      [-step, step],
      [step, 2 * step],
      [-step, -2 * step],
    ]) {
      const [first, second] = [a, b].map((shift) => numbersAt(parameter, shift, problem));
      if (first && second) return { shifts: [a, b], numbers: [first, second] };
    }
  }
  throw invalidJob(
    "greeks",
    `${parameter.name} has no room to move within its domain. Leave that Greek out.`,
  );
}

/** What the two differences from the job's own point are multiplied by. */
export function stencilWeights({ shifts: [a, b] }: Stencil, order: number): [number, number] {
  const [first, second] = order === 1 ? [b, a] : [-2, -2];
  return [first / (a * (b - a)), -second / (b * (b - a))];
}

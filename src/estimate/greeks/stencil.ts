import type { Problem } from "../../analysis/problem.ts";
import type { Variation } from "../../analysis/timeline.ts";
import { invalidJob } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { numberOf } from "../../compiler/formula/traverse.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import type { Parameter } from "../../models/model.ts";
import { brokenAtStart, deviationOf } from "../../models/probe.ts";

/** A point beside the job's own, and the job's numbers that differ there. */
interface Point {
  shift: number;
  numbers: Variation;
}

/** Of a parameter's scale. A jump or a second derivative needs a longer step to keep its variance down. */
const STEP_SHARE = { slope: 0.02, curvature: 0.03, jump: 0.05 };
/** A step below this share of the value would be lost in single precision. */
const LEAST_SHARE = 5e-5;
/** A step that proves too long is divided by this. */
export const SHORTENING = 4;
/** The shifts, in steps, of a central difference and of the one-sided ones. */
const PAIRS = [
  [-1, 1],
  [1, 2],
  [-1, -2],
];

/** False if nothing but its own size hints at the distance over which the value bends, so that paths must show it. */
export function hasKnownScale({ typical, reach, starts }: Parameter, { model }: Problem): boolean {
  return Boolean(typical ?? reach ?? (starts && model.forward));
}

/** The likely distance over which the value bends: for a starting point, two standard deviations of its path. */
function scaleOf(parameter: Parameter, { model, payoff, maturity, numbers, facts }: PreparedJob): number {
  const { typical, reach = Infinity, starts } = parameter;
  const { underlying } = model.dynamics;
  const value = numberOf(numbers, parameter.path);
  const size = Math.max(Math.abs(value), typical ?? 0) || 1;
  // A contract's parameter may be a strike or a barrier, over which the value bends as it does over the spot.
  if (payoff.parameters?.includes(parameter))
    return size * (Math.min((2 * facts.underlying.deviation) / facts.underlying.size, 1) || 1);
  if (!starts) return Math.min(size, reach);
  const deviation = deviationOf(model, starts, maturity);
  if (!(deviation > 0 && deviation < Infinity)) return 0.2 * size;
  const usual = model.behaviour.isLognormal || starts.scale ? Math.min(2 * deviation, size) : 2 * deviation;
  const { least = -Infinity, most = Infinity } = starts === underlying ? payoff.profile.spotRange : {};
  const [first] = payoff.schedules?.[0]?.dates ?? [];
  if (!first) return usual;
  // Next to a barrier with fixings, the value bends over the spread up to the first of them.
  const toEdge = Math.min(Math.abs(value - least), Math.abs(value - most));
  return Math.min(usual, 4 * Math.max(deviation * Math.sqrt(first.time / maturity), toEdge));
}

/** Undefined if the shift leaves the parameter's domain. */
function numbersAt(
  parameter: Parameter,
  shift: number,
  { model, payoff, numbers }: Problem,
): Variation | undefined {
  const value = numberOf(numbers, parameter.path) + shift;
  const ranges = [
    parameter,
    (parameter.starts && parameter.starts === model.dynamics.underlying && payoff.profile.spotRange) || {},
  ];
  if (ranges.some(({ least = -Infinity, most = Infinity }) => value <= least || value >= most))
    return undefined;
  if (parameter.inputsAt) return parameter.inputsAt(value);
  const moved = new Map([[parameter.path, value]]);
  return brokenAtStart(model, moved, model.dynamics.checks) ? undefined : moved;
}

/**
 * Central where the domain has room, else one-sided; either is exact for a parabola. The step is `stretch` times the usual.
 * A value may bend sharply within any but the usual step of a slope, so those get a second pair of points, twice as far out.
 */
export function stencilFor(
  parameter: Parameter,
  purpose: keyof typeof STEP_SHARE,
  stretch: number,
  prepared: PreparedJob,
): { points: Point[]; step: number; canShorten: boolean } {
  const size = Math.abs(numberOf(prepared.numbers, parameter.path));
  const least = Math.max(LEAST_SHARE * size, LIMITS.smallestPrice);
  const wanted = Math.max(STEP_SHARE[purpose] * scaleOf(parameter, prepared) * stretch, least);
  const isChecked = purpose !== "slope" || stretch !== 1 || !(size || hasKnownScale(parameter, prepared));
  for (let step = wanted; step >= least; step /= SHORTENING) {
    for (const pair of PAIRS) {
      const shifts = [...pair, ...(isChecked ? pair.map((k) => 2 * k) : [])].map((k) => k * step);
      const points = shifts.map((shift) => ({ shift, numbers: numbersAt(parameter, shift, prepared) }));
      if (points.every((point): point is Point => point.numbers !== undefined))
        return { points, step, canShorten: step > least };
    }
  }
  throw invalidJob(
    "greeks",
    `${parameter.name} has no room to move within its domain. Leave that Greek out.`,
  );
}

/** What the difference at each point is multiplied by, within its pair. */
export function stencilWeights(points: Point[], order: number): number[] {
  return points.map(({ shift }, i) => {
    const other = points[i ^ 1].shift;
    return (order === 1 ? other : -2) / (shift * (other - shift));
  });
}

import type { Problem } from "../../analysis/problem.ts";
import type { Variation } from "../../analysis/timeline.ts";
import { invalidJob } from "../../base/errors.ts";
import { numberOf } from "../../compiler/formula/traverse.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import type { Parameter } from "../../models/model.ts";
import { brokenAtStart, deviationOf, startOf } from "../../models/probe.ts";

/** A point beside the job's own, and the job's numbers that differ there. */
interface Point {
  shift: number;
  numbers: Variation;
}

/** Of a parameter's scale. A jump or a second derivative needs a longer step to keep its variance down. */
const STEP_SHARE = { slope: 0.02, curvature: 0.03, jump: 0.05 };
/** A step below this share of the value would be lost in single precision. */
const LEAST_SHARE = 5e-5;
/** A number further than this from an asset's price is no level that its paths reach. */
const LEVEL_DEVIATIONS = 6;
const MOST_SHORTENING = 256;
const PAIRS = [
  [-1, 1],
  [1, 2],
  [-1, -2],
];

/** The distance over which the value bends: for a starting point, two standard deviations of its path. */
function scaleOf(parameter: Parameter, { model, payoff, maturity, numbers, facts }: PreparedJob): number {
  const { typical, reach = Infinity, starts } = parameter;
  const { assets, underlying } = model.dynamics;
  const value = numberOf(numbers, parameter.path);
  const size = Math.max(Math.abs(value), typical ?? 0) || 1;
  if (payoff.parameters?.includes(parameter)) {
    // Near an asset's price, or near 1, it may be a level, over which the value bends as it does over the spot.
    const share = facts.underlying.deviation / facts.underlying.size;
    const levels = [1, ...assets.map((asset) => startOf(model, asset))];
    if (levels.some((level) => Math.abs(value / level - 1) < LEVEL_DEVIATIONS * share))
      return size * Math.min(2 * share, 1);
  }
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
 * Central where the domain has room, else one-sided; either is exact for a parabola. A value may bend sharply
 * within the longer kinds of step, so those get a second pair of points, twice as far out.
 */
export function stencilFor(
  parameter: Parameter,
  purpose: keyof typeof STEP_SHARE,
  shortening: number,
  prepared: PreparedJob,
): { points: Point[]; canShorten: boolean } {
  const least = LEAST_SHARE * Math.abs(numberOf(prepared.numbers, parameter.path));
  const usual = Math.max((STEP_SHARE[purpose] * scaleOf(parameter, prepared)) / shortening, least);
  for (const step of [usual, usual / 4, usual / 16].filter((step) => step >= least)) {
    for (const pair of PAIRS) {
      const shifts = [...pair, ...(purpose === "slope" ? [] : pair.map((k) => 2 * k))].map((k) => k * step);
      const points = shifts.map((shift) => ({ shift, numbers: numbersAt(parameter, shift, prepared) }));
      const canShorten = usual > least && shortening < MOST_SHORTENING;
      if (points.every((point): point is Point => point.numbers !== undefined)) return { points, canShorten };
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

// Fits one date: the advantage of going on over exercising, regressed on what a path knows then.
//
// The same regression finds a hedge for the time to the next date. Its gains have the mean 0, so taking them from a
// path's outcome leaves the mean, and little of the noise, for this date and all earlier ones.

import { basisOf } from "./basis.ts";
import { LeastSquares, type Solution } from "./least-squares.ts";
import type { Bin, DateRule } from "./policy.ts";
import { type ExerciseDate, FIELDS } from "./recording.ts";

/** The columns of a delta hedge that is linear within a bin, and of a gamma hedge. They come first. */
const HEDGES = 3;
/** A bin has at least this many paths for each column. */
const PATHS_A_COLUMN = 16;
/** Two bins become one unless that explains less, by this many variances of their noise for each column. */
const WORTH_A_COLUMN = 3;
/** Of the paths that place the bins. */
const SORTED = 512;

/** How a date's paths are scaled, and cut into bins. */
type Cut = Pick<DateRule, "centres" | "scales"> & { bins: Pick<Bin, "start">[] };

/** The paths of one date, as rows of the regression. */
export class Rows {
  readonly row: Float64Array;
  private readonly regressors: Float32Array[];
  private readonly scaled: Float64Array;
  private readonly parents: Int32Array;
  private readonly factors: Int32Array;
  private readonly starts: Float64Array;

  constructor(
    { fields }: ExerciseDate,
    private readonly scaling: Cut,
    terms = basisOf(scaling.centres.length).terms,
  ) {
    this.regressors = fields.slice(FIELDS.regressors);
    this.scaled = new Float64Array(this.regressors.length);
    this.row = new Float64Array(HEDGES + terms.length);
    this.parents = Int32Array.from(terms, ({ parent }) => HEDGES + parent);
    this.factors = Int32Array.from(terms, ({ regressor }) => regressor);
    this.starts = Float64Array.from(scaling.bins, ({ start }) => start);
  }

  /** Gives the path's bin. */
  moveTo(path: number): number {
    const { row, scaled, regressors, parents, factors, starts } = this;
    const { centres, scales } = this.scaling;
    for (let i = 0; i < scaled.length; i++) scaled[i] = (regressors[i][path] - centres[i]) * scales[i];
    let bin = 0;
    for (let count = starts.length; count > 1; count -= count >> 1)
      if (scaled[0] >= starts[bin + (count >> 1)]) bin += count >> 1;
    row[HEDGES] = 1;
    for (let i = 1; i < parents.length; i++) row[HEDGES + i] = row[parents[i]] * scaled[factors[i]];
    return bin;
  }

  /** `move` has the mean 0 and this variance. */
  hedgeWith(move: number, variance: number): void {
    this.row[0] = move;
    this.row[1] = move * this.scaled[0];
    this.row[2] = move * move - variance;
  }

  /** Whether the rule exercises on a path whose amount is above its least; as `decision` does in a kernel. */
  exercises({ bins, beyond }: DateRule, path: number): boolean {
    const { coefficients } = bins[this.moveTo(path)];
    const [first] = this.scaled;
    return (Math.abs(first) > 1 ? beyond[Number(first > 0)] : this.valueOf(coefficients)) < 0;
  }

  /** Of the columns from `first` on. */
  valueOf(coefficients: Float64Array, first = HEDGES): number {
    let sum = 0;
    for (let i = 0; i < coefficients.length; i++) sum += coefficients[i] * this.row[first + i];
    return sum;
  }
}

export function rangeOf(values: ArrayLike<number>, paths: Int32Array): [least: number, most: number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < paths.length; i++) {
    const value = values[paths[i]];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}

/** Bins with equal numbers of the paths, yet to be fitted. */
function binsFor({ fields }: ExerciseDate, paths: Int32Array, columns: number): Cut {
  const regressors = fields.slice(FIELDS.regressors);
  const ranges = regressors.map((values) => rangeOf(values, paths));
  const centres = ranges.map(([least, most]) => (least + most) / 2 || 0);
  const scales = ranges.map(([least, most]) => (most > least ? 2 / (most - least) : 0));
  const length = Math.min(paths.length, SORTED);
  const sorted = new Float64Array(length)
    .map((_, i) => (regressors[0][paths[Math.floor((i * paths.length) / length)]] - centres[0]) * scales[0])
    .sort();
  const count = Math.max(
    Math.min(Math.floor(paths.length / (PATHS_A_COLUMN * columns)), basisOf(ranges.length).bins),
    1,
  );
  const starts = new Set(
    Array.from({ length: count }, (_, bin) => sorted[Math.floor((bin / count) * length)] ?? 0),
  );
  return { centres, scales, bins: [...starts].map((start) => ({ start })) };
}

/** The regression on some neighbouring bins of the first cut. */
interface Part extends Solution {
  first: number;
  equations: LeastSquares;
  solve(terms: number): Solution;
  /** The variance of a response about the fit. */
  noise: number;
}

function partOf(first: number, equations: LeastSquares, terms: number): Part {
  const solver = equations.solver();
  const affordable = Math.max(Math.floor(equations.rows / PATHS_A_COLUMN) - 1, 1);
  const solve = (count: number) => solver(HEDGES + Math.min(count, affordable));
  const solution = solve(terms);
  const { rank, residual, coefficients } = solution;
  // One path leaves no residual, and tells no more than the size of its response.
  const noise = equations.rows > rank ? residual / (equations.rows - rank) : coefficients[HEDGES] ** 2;
  return { first, equations, solve, noise, ...solution };
}

/** Narrow bins are noisy, so neighbours are joined wherever one polynomial serves both about as well. */
function joinedWhereAlike(parts: Part[], terms: number): Part[] {
  if (parts.length < 2) return parts;
  const half = parts.length >> 1;
  const [left, right] = [parts.slice(0, half), parts.slice(half)].map((some) =>
    joinedWhereAlike(some, terms),
  );
  const pair = [left[left.length - 1], right[0]];
  const both = partOf(pair[0].first, pair[0].equations.plus(pair[1].equations), terms);
  const [a, b] = pair.map(
    ({ equations, residual, noise }) => (equations.residualOf(both.coefficients) - residual) / noise,
  );
  return a + b < WORTH_A_COLUMN * both.rank
    ? [...left.slice(0, -1), both, ...right.slice(1)]
    : [...left, ...right];
}

/** For each of the paths that were fitted, in their order. */
export interface Fit extends Cut {
  /** `noise` is the variance of a response about the fit. */
  bins: (Bin & { noise: number })[];
  binOf: Uint8Array;
  fitted: Float64Array;
  /** The same with more terms. */
  richer: Float64Array;
  /** The hedge's gains up to the next date. */
  gains: Float64Array;
}

/** `next` is the fields of the next date. With `isForHedge`, only as much is fitted as the hedge needs. */
export function fit(
  date: ExerciseDate,
  next: Float32Array[],
  paths: Int32Array,
  responses: Float64Array,
  isForHedge = false,
): Fit {
  const basis = basisOf(date.fields.length - FIELDS.regressors);
  const terms = isForHedge ? basis.terms.slice(0, 2) : basis.terms;
  const ofPolicy = Math.min(basis.ofPolicy, terms.length);
  const cut = binsFor(date, paths, HEDGES + ofPolicy);
  const rows = new Rows(date, cut, terms);
  const canHedge = paths.length >= PATHS_A_COLUMN * 2;
  const [moves, variance] = [date.fields[FIELDS.moves], date.fields[FIELDS.variance]];
  const [nextMoves, nextVariance] = [next[FIELDS.moves], next[FIELDS.variance]];
  function moveTo(path: number): number {
    const bin = rows.moveTo(path);
    if (canHedge)
      rows.hedgeWith(nextMoves[path] - moves[path] || 0, nextVariance[path] - variance[path] || 0);
    return bin;
  }

  const equations = cut.bins.map(() => new LeastSquares(rows.row.length));
  for (let i = 0; i < paths.length; i++) equations[moveTo(paths[i])].add(rows.row, responses[paths[i]]);
  const parts = joinedWhereAlike(
    equations.map((own, first) => partOf(first, own, ofPolicy)),
    ofPolicy,
  );
  const bins = parts.map(({ first, coefficients, noise, rank, equations }) => ({
    start: cut.bins[first].start,
    coefficients: coefficients.slice(HEDGES, HEDGES + ofPolicy),
    noise,
    error: Math.sqrt((noise * Math.max(rank - HEDGES, 1)) / equations.rows) || 0,
  }));
  const hedges = parts.map(({ coefficients }) => coefficients.subarray(0, HEDGES));
  const withMoreTerms = parts.map(({ solve }) => solve(terms.length).coefficients.subarray(HEDGES));
  const joinedInto = cut.bins.map((_, k) => parts.findLastIndex(({ first }) => first <= k));

  const binOf = new Uint8Array(paths.length);
  const [fitted, richer, gains] = [0, 1, 2].map(() => new Float64Array(paths.length));
  for (let i = 0; i < paths.length; i++) {
    const bin = joinedInto[moveTo(paths[i])];
    binOf[i] = bin;
    fitted[i] = rows.valueOf(bins[bin].coefficients);
    richer[i] = rows.valueOf(withMoreTerms[bin]);
    gains[i] = rows.valueOf(hedges[bin], 0);
  }
  return { ...cut, bins, binOf, fitted, richer, gains };
}

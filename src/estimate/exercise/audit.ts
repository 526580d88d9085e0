// Judges one date's decisions without the fit's polynomials or its bins. The paths that decide alike are sorted into
// cells along each regressor in turn. A cell in which the other decision would clearly have done better is a loss.

import { rangeOf } from "./fit.ts";
import { type ExerciseDate, FIELDS } from "./recording.ts";

/** Along a regressor; so a cell's mean and its place improve together. */
const cellsFor = (paths: number) => Math.ceil(Math.sqrt(paths));
/** Standard errors. There are thousands of cells, so a chance of 1 in 30,000 each is what keeps noise out. */
const SIGNIFICANT = 4;

/**
 * For each path, what the audit finds that it loses. `regrets` is what the other decision brought it beyond its own,
 * and `noises` the variance of that about the fit.
 */
export function audit(
  { fields }: ExerciseDate,
  paths: Int32Array,
  exercises: Uint8Array,
  regrets: Float64Array,
  noises: Float64Array,
): Float64Array {
  const cells = cellsFor(paths.length);
  const cellOf = new Int32Array(paths.length);
  let worst = { total: 0, losses: new Float64Array(paths.length) };
  for (const values of fields.slice(FIELDS.regressors)) {
    const [least, most] = rangeOf(values, paths);
    const scale = most > least ? (cells - 1) / (most - least) : 0;
    const [counts, sums, variances] = [0, 1, 2].map(() => new Float64Array(2 * cells));
    for (let i = 0; i < paths.length; i++) {
      const cell = 2 * Math.floor((values[paths[i]] - least) * scale) + exercises[i];
      cellOf[i] = cell;
      counts[cell]++;
      sums[cell] += regrets[i];
      variances[cell] += noises[i];
    }
    const found = sums.map((sum, cell) => (sum > SIGNIFICANT * Math.sqrt(variances[cell]) ? sum : 0));
    const total = found.reduce((a, b) => a + b, 0);
    if (total > worst.total)
      worst = { total, losses: worst.losses.map((_, i) => found[cellOf[i]] / counts[cellOf[i]]) };
  }
  return worst.losses;
}

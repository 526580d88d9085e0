// Fits the decision on one date: what going on brings beyond exercising, regressed on what a path knows then.

import { type Basis, basisOf, REACH } from "./basis.ts";
import { LeastSquares } from "./least-squares.ts";
import type { Rule } from "./policy.ts";
import { type ExerciseDate, FIELDS, type Recording } from "./recording.ts";

/** The hedge's later gains, times 1 and the first two powers of the leading regressor. They come first in a fit. */
const CONTROLS = 3;
const PATHS_A_TERM = 25;
/** A first fit on a few paths finds where the decision is close. */
const SCOUTS_A_TERM = 80;
/** Only the sign of the fit counts, so paths weigh less the further they are beyond this share of the closest. */
const CLOSE_SHARE = 0.3;
/** With no weight far from the decision, the fit would be free to change its sign there. */
const LEAST_WEIGHT = 0.05;
/** A regressor whose deviation is below this share of its size is constant but for rounding. */
const LEAST_SPREAD = 1e-6;

/** What each path comes to under the policy for the later dates. */
export interface Outcomes {
  paid: Float64Array;
  hedge: Float64Array;
}

/** Evaluates the basis for the paths of one date. */
export class Rows {
  readonly basis: Basis;
  readonly row: Float64Array;
  private readonly regressors: Float32Array[];
  private readonly standard: Float64Array;
  private readonly parents: Int32Array;
  private readonly factors: Int32Array;

  constructor(
    date: ExerciseDate,
    private readonly scaling: Pick<Rule, "centres" | "scales">,
  ) {
    this.regressors = date.fields.slice(FIELDS.regressors);
    this.basis = basisOf(this.regressors.length);
    this.standard = new Float64Array(this.regressors.length);
    this.row = new Float64Array(CONTROLS + this.basis.terms.length);
    this.parents = Int32Array.from(this.basis.terms, ({ parent }) => CONTROLS + parent);
    this.factors = Int32Array.from(this.basis.terms, ({ regressor }) => regressor);
  }

  moveTo(path: number): void {
    const { row, standard, regressors, parents, factors } = this;
    const { centres, scales } = this.scaling;
    for (let i = 0; i < standard.length; i++) {
      const z = (regressors[i][path] - centres[i]) * scales[i];
      standard[i] = Math.max(Math.min(z, REACH), -REACH);
    }
    row[CONTROLS] = 1;
    for (let i = 1; i < parents.length; i++) row[CONTROLS + i] = row[parents[i]] * standard[factors[i]];
  }

  withControls(hedgeGains: number): Float64Array {
    const { row, standard } = this;
    row[0] = hedgeGains;
    row[1] = hedgeGains * standard[0];
    row[2] = row[1] * standard[0];
    return row;
  }

  valueOf(coefficients: ArrayLike<number>): number {
    let sum = 0;
    for (let i = 0; i < coefficients.length; i++) sum += coefficients[i] * this.row[CONTROLS + i];
    return sum;
  }
}

function scalingOf({ fields }: ExerciseDate, paths: Int32Array): Pick<Rule, "centres" | "scales"> {
  const moments = fields.slice(FIELDS.regressors).map((values) => {
    let [sum, squares] = [0, 0];
    for (let i = 0; i < paths.length; i++) sum += values[paths[i]];
    const centre = sum / paths.length || 0;
    for (let i = 0; i < paths.length; i++) squares += (values[paths[i]] - centre) ** 2;
    const deviation = Math.sqrt(squares / paths.length);
    return { centre, scale: deviation > LEAST_SPREAD * Math.abs(centre) ? 1 / deviation : 0 };
  });
  return { centres: moments.map(({ centre }) => centre), scales: moments.map(({ scale }) => scale) };
}

/** The range of what going on has brought, and the paths whose amount lies within it. */
function undecided({ side, fields }: ExerciseDate, outcomes: Outcomes) {
  const [isOpen, paid, amount] = [fields[FIELDS.isOpen], fields[FIELDS.paid], fields[FIELDS.amount]];
  let [least, most] = [Infinity, -Infinity];
  for (let path = 0; path < isOpen.length; path++) {
    if (!(isOpen[path] > 0)) continue;
    const brought = side * (outcomes.paid[path] - paid[path]);
    if (Number.isNaN(brought)) continue;
    least = Math.min(least, brought);
    most = Math.max(most, brought);
  }
  const paths = new Int32Array(isOpen.length);
  let count = 0;
  for (let path = 0; path < isOpen.length; path++) {
    const gain = side * amount[path];
    if (isOpen[path] > 0 && gain > least && gain <= most) paths[count++] = path;
  }
  // If no training path could exercise, none does.
  return least <= most
    ? { least, most, paths: paths.subarray(0, count) }
    : { least: 1e30, most: 1e30, paths: paths.subarray(0, 0) };
}

export interface Fit {
  rule: Rule;
  rows: Rows;
  /** The paths that the coefficients decide. */
  paths: Int32Array;
  /** The coefficients with more terms; and half the difference of two fits on half the paths each, which errs as the rule does. */
  richer: Float64Array;
  noise: Float64Array;
}

export function fitRule(date: ExerciseDate, outcomes: Outcomes, { halfOf }: Recording): Fit {
  const { side, fields } = date;
  const [paid, amount, hedge] = [fields[FIELDS.paid], fields[FIELDS.amount], fields[FIELDS.hedge]];
  const { least, most, paths } = undecided(date, outcomes);
  const scaling = scalingOf(date, paths);
  const rows = new Rows(date, scaling);
  const { terms, ofPolicy } = rows.basis;
  const addRow = (equations: LeastSquares, path: number, weight: number) =>
    equations.add(
      rows.withControls(outcomes.hedge[path] - hedge[path] || 0),
      side * (outcomes.paid[path] - paid[path] - amount[path]),
      weight,
    );
  const solutions = (equations: LeastSquares, supported = equations.rows) => {
    const solve = equations.solver();
    const affordable = Math.max(1, Math.floor(supported / PATHS_A_TERM));
    return (count: number) =>
      solve(CONTROLS + Math.min(count, affordable)).subarray(CONTROLS, CONTROLS + count);
  };

  const scouts = paths.subarray(0, SCOUTS_A_TERM * ofPolicy);
  const scouting = new LeastSquares(CONTROLS + ofPolicy);
  for (const path of scouts) {
    rows.moveTo(path);
    addRow(scouting, path, 1);
  }
  const rough = solutions(scouting)(ofPolicy);
  const margins = Float64Array.from(scouts, (path) => {
    rows.moveTo(path);
    return Math.abs(rows.valueOf(rough));
  }).sort();
  const close = margins[Math.floor(CLOSE_SHARE * margins.length)] || 1;

  const halves = [0, 1].map(() => new LeastSquares(CONTROLS + terms.length));
  for (let i = 0; i < paths.length; i++) {
    rows.moveTo(paths[i]);
    addRow(halves[halfOf(paths[i])], paths[i], LEAST_WEIGHT + 1 / (1 + (rows.valueOf(rough) / close) ** 2));
  }
  const whole = solutions(halves[0].plus(halves[1]));
  const [first, second] = halves.map((half) => solutions(half, paths.length)(ofPolicy));
  return {
    rule: { least, most, ...scaling, coefficients: [...whole(ofPolicy)] },
    rows,
    paths,
    richer: whole(terms.length),
    noise: first.map((coefficient, i) => (coefficient - second[i]) / 2),
  };
}

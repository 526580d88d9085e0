// A frozen policy, as a kernel applies it (Longstaff and Schwartz, 2001). For each right there is a table with a
// row for each of its dates, so a new policy compiles nothing.

import {
  add,
  dot,
  type Expr,
  entry,
  floor,
  ifLess,
  mul,
  ONE,
  type Operand,
  sub,
} from "../../compiler/formula/expression.ts";
import { knotIndex, searchable } from "../../compiler/formula/lookup.ts";
import type { Table } from "../../compiler/formula/traverse.ts";
import { basisOf } from "./basis.ts";
import { type ExerciseDate, FIELDS } from "./recording.ts";

/** A range of the first regressor, in its scaled units. */
export interface Bin {
  start: number;
  /** Of the advantage of going on over exercising. */
  coefficients: Float64Array;
  /** The standard error of that. */
  error: number;
}

/** The decision on one date. Amounts are discounted to now, and signed so that more is better for the one who decides. */
export interface DateRule {
  /** Going on has never brought less, so no smaller amount is taken. */
  least: number;
  /** They take each regressor's range in training to [-1, 1]. */
  centres: number[];
  scales: number[];
  bins: Bin[];
  /** The advantage below and above the first regressor's range, where a polynomial runs wild: the outermost paths'. */
  beyond: number[];
}

/** An amount that going on has always beaten need not be looked at (Broadie and Cao, 2008). */
export function isTempting({ side, fields }: ExerciseDate, rule: DateRule, path: number): boolean {
  return fields[FIELDS.isOpen][path] > 0 && side * fields[FIELDS.amount][path] > rule.least;
}

export const policyTable = (right: number) => `policy of right ${right}`;

/** Where each part of a `DateRule` starts in its row. */
function layoutOf(regressors: number) {
  const { ofPolicy, bins } = basisOf(regressors);
  const [least, below, above, centres] = [0, 1, 2, 3];
  const [scales, starts] = [centres + regressors, centres + 2 * regressors];
  const firstBin = starts + bins;
  return { least, below, above, centres, scales, starts, firstBin, width: firstBin + bins * ofPolicy };
}

/** Row 0 is read on spans where the right has no date. `tilt` adds so many standard errors to every advantage. */
export function tableOfRules(rules: DateRule[], tilt = 0): Table {
  const regressors = rules[0]?.centres.length ?? 0;
  const { ofPolicy, bins: most } = basisOf(regressors);
  const { starts, firstBin, width } = layoutOf(regressors);
  const table = new Float64Array((rules.length + 1) * width);
  for (const [i, { least, beyond, centres, scales, bins }] of rules.entries()) {
    const row = table.subarray((i + 1) * width);
    row.set([least, ...beyond, ...centres, ...scales]);
    row.set(
      searchable(
        bins.map(({ start }) => start),
        most,
      ),
      starts,
    );
    for (const [k, { coefficients, error }] of bins.entries())
      row.set([coefficients[0] + tilt * error, ...coefficients.subarray(1)], firstBin + k * ofPolicy);
  }
  return table;
}

/** 1 if the right is exercised for this signed amount, else 0. */
export function decision(right: number, occurrence: Expr, gain: Expr, regressors: Expr[]): Expr {
  const { length } = regressors;
  const { terms, ofPolicy, bins } = basisOf(length);
  const { least, below, above, centres, scales, starts, firstBin, width } = layoutOf(length);
  const [table, row] = [policyTable(right), floor(mul(occurrence, width))];
  const read = (column: Operand) => entry(table, add(row, column));
  const scaled = regressors.map((x, i) => mul(sub(x, read(centres + i)), read(scales + i)));
  const bin = add(row, firstBin, mul(knotIndex(table, bins, scaled[0], add(row, starts)), ofPolicy));
  const values = [ONE];
  for (const { parent, regressor } of terms.slice(1, ofPolicy))
    values.push(mul(values[parent], scaled[regressor]));
  const fitted = dot(
    values,
    values.map((_, i) => entry(table, add(bin, i))),
  );
  const advantage = ifLess(scaled[0], -1, read(below), ifLess(1, scaled[0], read(above), fitted));
  return ifLess(read(least), gain, ifLess(advantage, 0, 1, 0), 0);
}

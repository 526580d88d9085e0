// A frozen policy, as a kernel applies it (Longstaff and Schwartz, 2001). For each right there is a table with a
// row for each of its dates, so a new policy compiles nothing.

import {
  add,
  dot,
  type Expr,
  entry,
  ifLess,
  max,
  min,
  mul,
  ONE,
  sub,
} from "../../compiler/formula/expression.ts";
import type { Table } from "../../compiler/formula/traverse.ts";
import type { Dynamics } from "../../models/dynamics.ts";
import { type Contract, dependenceOnPath, monitored, type Right, rightsOf } from "../../products/contract.ts";
import { stateRegressors } from "../../products/rights.ts";
import { basisOf, REACH } from "./basis.ts";

/** The decision on one date. Amounts are discounted to now, and signed so that more is better for the one who decides. */
export interface Rule {
  /** Going on has never brought less than the one, nor more than the other. Beyond them no fit is needed. */
  least: number;
  most: number;
  /** Each regressor is standardised, or single precision would lose the fit. */
  centres: number[];
  scales: number[];
  /** Of what going on brings beyond exercising. */
  coefficients: number[];
}

export const policyTable = (right: number) => `policy of right ${right}`;

/** Row 0 is read on spans where the right has no date. */
export function tableOfRules(rules: Rule[]): Table {
  return [rules[0], ...rules].flatMap((rule) =>
    rule ? [rule.least, rule.most, ...rule.centres, ...rule.scales, ...rule.coefficients] : [],
  );
}

export function regressorsOf(contract: Contract, model: Dynamics, right: number): Expr[] {
  if (contract.regressors) return contract.regressors;
  const own = [
    ...contract.variables.map(({ input }) => input),
    ...contract.monitors.map((_, i) => monitored(i)),
  ];
  const { value } = rightsOf(contract)[right];
  const states = stateRegressors(model);
  // With one state, the amount adds something only if it is made of more than that state.
  const dependsOnPath = dependenceOnPath(contract, model.states.length > 1 ? model.states : []);
  const amount = dependsOnPath(value) ? [value] : [];
  return [...amount, states[0], ...own, ...states.slice(1)];
}

/** 1 if the right is exercised for this discounted amount, else 0. */
export function decision(
  right: number,
  { side }: Right,
  occurrence: Expr,
  amount: Expr,
  regressors: Expr[],
): Expr {
  const { terms, ofPolicy } = basisOf(regressors.length);
  const { length } = regressors;
  const read = (column: number) =>
    entry(policyTable(right), add(mul(occurrence, 2 + 2 * length + ofPolicy), column));
  const standard = regressors.map((x, i) =>
    max(min(mul(sub(x, read(2 + i)), read(2 + length + i)), REACH), -REACH),
  );
  const values = [ONE];
  for (const { parent, regressor } of terms.slice(1, ofPolicy))
    values.push(mul(values[parent], standard[regressor]));
  const advantage = dot(
    values,
    values.map((_, i) => read(2 + 2 * length + i)),
  );
  const gain = mul(side, amount);
  return ifLess(read(0), gain, ifLess(read(1), gain, 1, ifLess(advantage, 0, 1, 0)), 0);
}

// A user's payoff does not say how much it may pay. To find out, it is evaluated on a sketch of a path: the state has
// one value throughout, and each event happens once.

import { rememberingLast } from "../base/memoised.ts";
import { add, type Expr, ifLess, ZERO } from "../compiler/formula/expression.ts";
import { evaluation, joined, substitution } from "../compiler/formula/traverse.ts";
import { at } from "../models/calculus.ts";
import { clockAt, GRID_TABLES } from "../models/clock.ts";
import { type Action, actionsOf } from "../products/contract.ts";
import type { Problem } from "./problem.ts";
import { type Reach, reachesOf } from "./reach.ts";

export interface Sketch {
  /** What the contract pays up to each line that stops it, and after them. */
  payments: Expr[];
  /** The payments' inputs that depend on the path. */
  reaches: Reach[];
  /** Evaluates formulas with each of the reaches' inputs shifted from where it would be if the path stood still. */
  probe(shiftOf: (reach: Reach) => number): (formula: Expr) => number;
}

/** What the actions pay if each runs once, in one state: up to each that stops, and after them. `values` are the variables' before. */
export function paymentsInOneState(actions: Action[], values = new Map<string, Expr>()): Expr[] {
  const upToStops: Expr[] = [];
  let total = ZERO;
  for (const action of actions) {
    const [value, when] = [action.value, action.when].map(substitution(new Map(values)));
    if (action.kind === "pay" || action.kind === "exercise") total = add(total, ifLess(0, when, value, 0));
    if (action.kind === "stop") {
      upToStops.push(ifLess(0, when, total, 0));
      total = ifLess(0, when, 0, total);
    }
    if (action.kind === "set")
      values.set(
        action.variable.name,
        ifLess(0, when, value, values.get(action.variable.name) ?? action.variable),
      );
  }
  return [...upToStops, total];
}

function paymentsOf({ model: { dynamics }, payoff: { contract } }: Problem): Expr[] {
  const start = at(dynamics, dynamics.initial, 0);
  const values = new Map(contract.variables.map(({ input, initial }) => [input.name, start(initial)]));
  return paymentsInOneState(actionsOf(contract), values);
}

export const sketchOf = rememberingLast((problem: Problem): Sketch => {
  const { payoff, maturity } = problem;
  const reaches = reachesOf(problem);
  const onLastDates = new Map(
    payoff.schedules?.map(({ name, dates }) => [GRID_TABLES.occurrence(name), [dates.length]]),
  );
  const numbers = joined(problem.numbers, clockAt([maturity]), onLastDates);
  return {
    payments: paymentsOf(problem),
    reaches,
    probe: (shiftOf) =>
      evaluation(joined(numbers, new Map(reaches.map((each) => [each.input.name, each.at + shiftOf(each)])))),
  };
});

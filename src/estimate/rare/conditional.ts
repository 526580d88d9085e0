// A large payment may hang on a history that no probe of one state shows: one asset up and another down, a run of
// gains, a fall after a rise. So its size is read off the lines, with every condition that may hold taken to hold.

import {
  abs,
  constantOf,
  type Expr,
  expr,
  type Input,
  ifLess,
  min,
  withArguments,
  ZERO,
} from "../../compiler/formula/expression.ts";
import { bounding, type Interval } from "../../compiler/formula/interval.ts";
import { isFlag } from "../../compiler/formula/parse.ts";
import { fold, type Numbers, type Table } from "../../compiler/formula/traverse.ts";
import { SPAN_INDEX } from "../../compiler/program.ts";
import { TIME } from "../../models/clock.ts";
import { actionsOf, type Contract } from "../../products/contract.ts";
import { carriedOver } from "../../products/totals.ts";

/** An entry this many times another of its list stands for "never", as a cap of 1e9 does. */
const NEVER = 1e5;

function largestEntry(table: Table): number {
  const bySize = Array.from(table)
    .filter(Boolean)
    .sort((a, b) => Math.abs(a) - Math.abs(b));
  return bySize.findLast((entry) => Math.abs(entry / bySize[0]) < NEVER) ?? 0;
}

/**
 * For each line that pays, the most that it offers while the states keep to their `ranges`. Only conditions move: amounts
 * are as `now` gives them, and at the largest entry of each of the contract's `own` tables. Totals cannot be sized so.
 */
export function offersOf(
  contract: Contract,
  own: Numbers,
  numbers: Numbers,
  ranges: Map<Input, Interval>,
  now: (formula: Expr) => number,
): number[] {
  const initial = new Map<Expr, Expr>(contract.variables.map(({ input, initial }) => [input, initial]));
  // These leave out the first value, which may only stand for "none yet".
  const assigned = new Map<Expr, Expr>();
  const carried = carriedOver([...contract.events.map(({ actions }) => actions), contract.closing]);
  const free = [TIME, SPAN_INDEX, ...contract.variables.map(({ input }) => input)];
  const anything = free.map((): Interval => [-Infinity, Infinity]);
  const offers: number[] = [];
  for (const action of actionsOf(contract).filter((each) => !carried.get(each)?.length)) {
    const relaxed = fold<Expr>((node, args) => {
      if (!("args" in node)) return assigned.get(node) ?? expr(now(initial.get(node) ?? node));
      if (isFlag(node as Expr)) return node;
      const table = "table" in node && own.get(node.table);
      if (table) return expr(largestEntry(table as Table));
      // An option is taken to end as far in the money as it now is out of it, if the ranges allow as much.
      if (node.op === "positive") return min(abs(args[0]), node);
      const value = withArguments(node, args);
      return Number.isFinite(constantOf(value) ?? 0) ? value : ZERO;
    });
    const [value, when] = [action.value, action.when].map(relaxed);
    if (action.kind === "set")
      assigned.set(action.variable, ifLess(0, when, value, assigned.get(action.variable) ?? value));
    else if (action.kind !== "stop") {
      const { over } = bounding(abs(ifLess(0, when, value, 0)), numbers, ...ranges.keys(), ...free);
      offers.push(over(...ranges.values(), ...anything)[1]);
    }
  }
  return offers;
}

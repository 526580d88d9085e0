// A path adds thousands of small changes to a large state. In single precision that is right only if each change
// is formed whole and added once: a drift that is added by itself is rounded the same way on every step. WGSL lets
// a compiler reorder sums, and Metal's does. So such changes are marked, and the GPU back end hides them from it.

import type { OperationName } from "./formula/operations.ts";
import type { Statement, Value } from "./kernel.ts";

/** Operations whose result is one of their arguments, and which of them it may be. */
const CHOOSING: Partial<Record<OperationName, number[]>> = {
  ifLess: [2, 3],
  min: [0, 1],
  max: [0, 1],
  positive: [0],
  guard: [0],
};

/** The body of a loop, with every computed term that is added to one of its variables marked as `sealed`. */
export function withChangesSealed(body: Statement[], variables: string[]): Statement[] {
  /** For each running total, the operations between it and a variable. */
  const totals = new Map<Value, number>(variables.map((name) => [name, 0]));
  const computed = new Set<Value>();
  return body.map((statement) => {
    if (statement.kind === "loop") for (const { name } of statement.variables) totals.set(name, 0);
    if (statement.kind !== "operation") return statement;
    const { name, op, args } = statement;
    computed.add(name);
    const isSum = op === "add" || op === "sub";
    const distances = (isSum ? [0, 1] : (CHOOSING[op] ?? [])).map((i) => totals.get(args[i]) ?? Infinity);
    const nearest = Math.min(...distances);
    if (nearest === Infinity) return statement;
    totals.set(name, nearest + 1);
    const change = 1 - distances.indexOf(nearest);
    return isSum && computed.has(args[change]) ? { ...statement, sealed: change } : statement;
  });
}

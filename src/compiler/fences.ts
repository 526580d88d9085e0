// A path adds thousands of small increments to a large state. In single precision that is right only if each
// increment is formed whole and added once: a drift that is added by itself is rounded the same way on every step.
// WGSL lets a compiler reassociate sums, and Metal's does. So the GPU back end puts each increment behind an
// arithmetic fence, which the compiler cannot see through.

import type { OperationName } from "./formula/operations.ts";
import type { Statement, Variable } from "./kernel.ts";

/** Operations whose result is one of their arguments, and which of them it may be. */
const CHOOSING: Partial<Record<OperationName, number[]>> = {
  ifLess: [2, 3],
  min: [0, 1],
  max: [0, 1],
  positive: [0],
  guard: [0],
};

/** The body of a loop, with every computed term that is added to one of its variables marked as `fenced`. */
export function withIncrementsFenced(body: Statement[], variables: Variable[]): Statement[] {
  /** For each running total, the operations between it and a variable. */
  const totals = new Map(variables.map(({ name }) => [name, 0]));
  const computed = new Set<string>();
  return body.map((statement) => {
    if (statement.kind === "loop") for (const { name } of statement.variables) totals.set(name, 0);
    if (statement.kind !== "operation") return statement;
    const { result, op, args } = statement;
    const names = args.map((arg) => ("name" in arg ? arg.name : ""));
    computed.add(result.name);
    const isSum = op === "add" || op === "sub";
    const distances = (isSum ? [0, 1] : (CHOOSING[op] ?? [])).map((i) => totals.get(names[i]) ?? Infinity);
    const nearest = Math.min(...distances);
    if (nearest === Infinity) return statement;
    totals.set(result.name, nearest + 1);
    const increment = 1 - distances.indexOf(nearest);
    return isSum && computed.has(names[increment]) ? { ...statement, fenced: increment } : statement;
  });
}

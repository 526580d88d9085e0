// Formulas have no types. The arithmetic behind the index of an `entry` or a `pick` is done in integers where its
// form shows that every part is a whole number; `floor` says so of any other part. All else is done in floats.

import type { Expr } from "./formula/expression.ts";
import type { OperationName } from "./formula/operations.ts";
import { fold } from "./formula/traverse.ts";
import { INTEGER_OPERANDS, type Numeric } from "./kernel.ts";
import { SPAN_INDEX, STEP_INDEX } from "./program.ts";

export function operandType(op: OperationName, result: Numeric, operand: number): Numeric {
  return INTEGER_OPERANDS[op]?.includes(operand) ? result : "float";
}

/** `findIn` adds the integer operations of an expression to `found`. */
export function indexArithmetic(): { findIn(root: Expr): void; found: ReadonlySet<Expr> } {
  const integerOperands = <T>(node: Expr, args: readonly T[]) =>
    INTEGER_OPERANDS[node.op as OperationName]?.map((i) => args[i]);
  const isWhole = fold<boolean>((node, args) => {
    if (node.op === "constant") return node.value === (node.value | 0);
    if (node.op === "input") return node.name === STEP_INDEX.name || node.name === SPAN_INDEX.name;
    return node.op === "floor" || (integerOperands(node, args)?.every(Boolean) ?? false);
  });
  const found = new Set<Expr>();
  const findIn = fold<void>((node) => {
    if (node.op !== "entry" && node.op !== "pick") return;
    const pending = [node.args[0]];
    for (const part of pending) {
      const operands =
        "args" in part && !found.has(part) && isWhole(part) && integerOperands(part, part.args);
      if (!operands) continue;
      found.add(part);
      pending.push(...operands);
    }
  });
  return { findIn, found };
}

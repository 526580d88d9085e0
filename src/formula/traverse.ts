import { type Expr, expr, type Input, type Operand, operate } from "./expression.ts";
import { applyOperation } from "./operations.ts";

export type Numbers = ReadonlyMap<string, number>;

/**
 * A function of expressions, from its value on a node given its values on the arguments.
 * It visits a shared node once over all its calls, and needs no call stack.
 */
export function fold<T>(visit: (node: Expr, args: T[]) => T): (root: Expr) => T {
  const done = new Map<Expr, T>();
  return (root) => {
    const pending = [root];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      if (done.has(node)) {
        pending.pop();
        continue;
      }
      const args = "args" in node ? node.args : [];
      const waiting = pending.length;
      for (let i = args.length - 1; i >= 0; i--) if (!done.has(args[i])) pending.push(args[i]);
      if (pending.length > waiting) continue;
      const values = args.map((arg) => done.get(arg) as T);
      done.set(node, visit(node, values));
    }
    return done.get(root) as T;
  };
}

export type Bindings = ReadonlyMap<string, Expr>;

export function bind(inputs: readonly Input[], values: readonly Operand[]): Map<string, Expr> {
  return new Map(inputs.map(({ name }, i) => [name, expr(values[i])]));
}

export function substitution(bindings: Bindings): (node: Expr) => Expr {
  return fold<Expr>((node, args) => {
    if (node.op === "constant") return node;
    if (node.op === "input") return bindings.get(node.name) ?? node;
    return args.every((arg, i) => arg === node.args[i]) ? node : operate(node.op, ...args);
  });
}

export function evaluation(numbers: Pick<Numbers, "get">): (node: Expr) => number {
  return fold<number>((node, args) => {
    if (node.op === "constant") return node.value;
    if (node.op !== "input") return applyOperation(node.op, args);
    const value = numbers.get(node.name);
    if (value === undefined) throw new Error(`No number is given for ${node.name}`);
    return value;
  });
}

export function dependence(names: { has(name: string): boolean }): (node: Expr) => boolean {
  return fold<boolean>((node, args) => (node.op === "input" ? names.has(node.name) : args.includes(true)));
}

/** Text that is equal only for lists of expressions with the same structure. */
export function fingerprint(roots: readonly Expr[]): string {
  const lines: string[] = [];
  const numberOf = fold<number>((node, args) => {
    const leaf = node.op === "constant" ? node.value : node.op === "input" ? JSON.stringify(node.name) : "";
    return lines.push(`${node.op}${leaf}${args}`);
  });
  return `${roots.map(numberOf)}:${lines.join(";")}`;
}

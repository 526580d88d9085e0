import { type Expr, expr, type Input, labelOf, type Operand, withArguments } from "./expression.ts";
import { applyOperation } from "./operations.ts";

export type Table = ArrayLike<number>;
/** The values of inputs, and the tables that entries are read from, by name. */
export interface Numbers {
  get(name: string): number | Table | undefined;
}

export const NO_NUMBERS: Numbers = new Map();

export function named(byName: Record<string, number | Table>): Map<string, number | Table> {
  return new Map(Object.entries(byName));
}

/** Of two numbers with one name, the later holds. */
export function joined(...parts: (Numbers | undefined)[]): Numbers {
  return {
    get(name) {
      for (let i = parts.length - 1; i >= 0; i--) {
        const found = parts[i]?.get(name);
        if (found !== undefined) return found;
      }
    },
  };
}

const DEEPEST_RECURSION = 100;

/**
 * A function of expressions, from its value on a node given its values on the arguments.
 * It visits a shared node once over all its calls, and needs little call stack.
 */
export function fold<T>(visit: (node: Expr, args: T[]) => T): (root: Expr) => T {
  const done = new Map<Expr, T>();
  /** Recursion is much the quicker, so it takes the top of a graph. */
  function valueAt(node: Expr, depth: number): T {
    const known = done.get(node);
    if (known !== undefined || done.has(node)) return known as T;
    if (depth === DEEPEST_RECURSION) return withoutRecursion(node);
    const value = visit(node, "args" in node ? node.args.map((arg) => valueAt(arg, depth + 1)) : []);
    done.set(node, value);
    return value;
  }

  function withoutRecursion(root: Expr): T {
    const pending = [root];
    while (pending.length > 0) {
      const node = pending[pending.length - 1];
      const waiting = "args" in node && !done.has(node) ? node.args.filter((arg) => !done.has(arg)) : [];
      if (waiting.length > 0) pending.push(...waiting.reverse());
      else valueAt(pending.pop() as Expr, 0);
    }
    return done.get(root) as T;
  }
  return (root) => valueAt(root, 0);
}

export type Bindings = ReadonlyMap<string, Expr>;

export function bind(inputs: readonly Input[], values: readonly Operand[]): Map<string, Expr> {
  return inputs.reduce((bound, { name }, i) => bound.set(name, expr(values[i])), new Map<string, Expr>());
}

export function substitution(bindings: Bindings): (node: Expr) => Expr {
  return fold<Expr>((node, args) => {
    if (node.op === "constant") return node;
    if (node.op === "input") return bindings.get(node.name) ?? node;
    return args.every((arg, i) => arg === node.args[i]) ? node : withArguments(node, args);
  });
}

export function tableOf(numbers: Numbers, name: string): Table {
  const table = numbers.get(name);
  if (typeof table !== "object") throw new Error(`No table is given for ${name}`);
  return table;
}

export function numberOf(numbers: Numbers, name: string): number {
  const value = numbers.get(name);
  if (typeof value !== "number") throw new Error(`No number is given for ${name}`);
  return value;
}

export function evaluation(numbers: Numbers): (node: Expr) => number {
  return fold<number>((node, args) => {
    if (node.op === "constant") return node.value;
    if (node.op === "input") return numberOf(numbers, node.name);
    return node.op === "entry" ? tableOf(numbers, node.table)[args[0]] : applyOperation(node.op, args);
  });
}

/** Tells whether any node of a formula passes `test`. */
export function someNode(test: (node: Expr) => boolean): (root: Expr) => boolean {
  return fold<boolean>((node, args) => args.includes(true) || test(node));
}

export function dependence(names: { has(name: string): boolean }): (node: Expr) => boolean {
  return someNode((node) => node.op === "input" && names.has(node.name));
}

export function dependenceOn(...inputs: readonly Input[]): (node: Expr) => boolean {
  return dependence(new Set(inputs.map(({ name }) => name)));
}

/** A node that several expressions share counts once. */
export function nodeCount(roots: readonly Expr[]): number {
  let count = 0;
  roots.forEach(fold(() => count++));
  return count;
}

/** Text that is equal only for lists of expressions with the same structure. */
export function fingerprint(roots: readonly Expr[]): string {
  const lines: string[] = [];
  const lineOf = fold<number>((node, args) => {
    let line = labelOf(node);
    for (const arg of args) line += ` ${arg}`;
    return lines.push(line);
  });
  return `${roots.map(lineOf)}:${lines.join(";")}`;
}

import { applyOperation, type OperationName } from "./operations.ts";

export interface Input {
  readonly op: "input";
  readonly name: string;
}

/** The number at an index, from 0, in one of the job's tables. The index must be a whole number. */
export interface Entry {
  readonly op: "entry";
  readonly table: string;
  readonly args: readonly [index: Expr];
}

/** A node of an immutable graph. The constructors below fold constants, zeros and ones. */
export type Expr =
  | { readonly op: "constant"; readonly value: number }
  | Input
  | Entry
  | { readonly op: OperationName; readonly args: readonly Expr[] };

export type Operand = Expr | number;

/** Near the smallest normal f32. */
export const TINY = 1e-36;

export function expr(operand: Operand): Expr {
  return typeof operand === "number" ? { op: "constant", value: operand } : operand;
}

export const ZERO = expr(0);
export const ONE = expr(1);

export function input(name: string): Input {
  return { op: "input", name };
}

export function entry(table: string, index: Operand): Entry {
  return { op: "entry", table, args: [expr(index)] };
}

export function constantOf(node: Expr): number | undefined {
  return node.op === "constant" ? node.value : undefined;
}

export function isZero(node: Expr): boolean {
  return constantOf(node) === 0;
}

/** True where the form alone shows it. */
export function isNonNegative(node: Expr): boolean {
  if (node.op === "constant") return node.value >= 0;
  if (node.op === "input") return false;
  if (node.op === "guard") return isNonNegative(node.args[0]);
  if (node.op === "mul") return node.args[0] === node.args[1];
  return ["abs", "positive", "sqrt", "exp", "cdf"].includes(node.op);
}

function simplified(op: OperationName, args: readonly Expr[]): Expr | undefined {
  const [a, b] = args;
  const x = constantOf(a);
  const y = b && constantOf(b);
  switch (op) {
    case "add":
      return x === 0 ? b : y === 0 ? a : undefined;
    case "sub":
      return y === 0 ? a : x === 0 ? neg(b) : undefined;
    case "mul":
      if (x === 0 || y === 0) return ZERO;
      return x === 1 ? b : y === 1 ? a : x === -1 ? neg(b) : y === -1 ? neg(a) : undefined;
    case "div":
      return x === 0 ? ZERO : y === 1 ? a : undefined;
    case "neg":
      return a.op === "neg" ? a.args[0] : undefined;
    case "max":
      return x === 0 ? positive(b) : y === 0 ? positive(a) : undefined;
    case "abs":
    case "positive":
      return isNonNegative(a) ? a : undefined;
    case "sqrt":
      return a.op === "mul" && a.args[0] === a.args[1] ? abs(a.args[0]) : undefined;
    case "ifLess":
      if (x !== undefined && y !== undefined) return x < y ? args[2] : args[3];
      return isZero(args[2]) && isZero(args[3]) ? ZERO : undefined;
    default:
      return undefined;
  }
}

function nodeOf(op: OperationName, args: Expr[]): Expr {
  if (!args.every((arg) => arg.op === "constant")) return simplified(op, args) ?? { op, args };
  const values = args.map(({ value }) => value);
  return expr(applyOperation(op, values));
}

export function operate(op: OperationName, ...operands: Operand[]): Expr {
  return nodeOf(op, operands.map(expr));
}

/** The same kind of node on other arguments. */
export function withArguments(node: Extract<Expr, { args: unknown }>, args: Expr[]): Expr {
  return "table" in node ? { ...node, args: [args[0]] } : nodeOf(node.op, args);
}

/** What sets a node apart from others with the same arguments. */
export function labelOf(node: Expr): string {
  if (node.op === "constant") return String(node.value);
  return node.op === "input" ? `<${node.name}>` : "table" in node ? `${node.op}<${node.table}>` : node.op;
}

const unary = (op: OperationName) => (a: Operand) => nodeOf(op, [expr(a)]);
const binary = (op: OperationName) => (a: Operand, b: Operand) => nodeOf(op, [expr(a), expr(b)]);

export const neg = unary("neg");
export const abs = unary("abs");
export const positive = unary("positive");
export const floor = unary("floor");
export const sqrt = unary("sqrt");
export const exp = unary("exp");
export const log = unary("log");
export const sin = unary("sin");
export const cos = unary("cos");
export const tanh = unary("tanh");
export const cdf = unary("cdf");
export const sub = binary("sub");
export const div = binary("div");
export const min = binary("min");
export const max = binary("max");

export function add(...terms: Operand[]): Expr {
  return terms.reduce<Expr>((total, term) => nodeOf("add", [total, expr(term)]), ZERO);
}

export function mul(...factors: Operand[]): Expr {
  return factors.reduce<Expr>((product, factor) => nodeOf("mul", [product, expr(factor)]), ONE);
}

export function ifLess(a: Operand, b: Operand, then: Operand, otherwise: Operand): Expr {
  return operate("ifLess", a, b, then, otherwise);
}

export function square(a: Expr): Expr {
  return mul(a, a);
}

/** `value`, marked as blown up if any of `behind` has. */
export function guard(value: Expr, behind: readonly Expr[]): Expr {
  return behind.length > 0 ? operate("guard", value, add(...behind.map(abs))) : value;
}

export function dot(a: readonly Expr[], b: readonly Expr[]): Expr {
  return add(...a.map((term, i) => mul(term, b[i])));
}

export function average(terms: readonly Expr[]): Expr {
  return mul(1 / terms.length, add(...terms));
}

/** The square root, with 0 for a negative number. */
export function root(a: Operand): Expr {
  return sqrt(positive(a));
}

/** The logarithm, finite for every argument. */
export function safeLog(a: Operand): Expr {
  return log(max(a, TINY));
}

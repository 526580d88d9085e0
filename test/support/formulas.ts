import fc from "fast-check";
import { input } from "../../src/compiler/formula/expression.ts";
import { parseFormula } from "../../src/compiler/formula/parse.ts";
import { evaluation, fold } from "../../src/compiler/formula/traverse.ts";

export const [x, y] = [input("x"), input("y")];
export const parse = (text, names = { x, y }) =>
  parseFormula(text, "f", { names: new Map(Object.entries(names)) }).value;
export const at = (point) => evaluation(new Map(Object.entries(point)));

export function errorOf(text) {
  try {
    parse(text);
  } catch (error) {
    return error;
  }
}

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    fc.constantFrom("x", "y", "x", "y", "2", "0.5", "3"),
    fc
      .tuple(tie("formula"), fc.constantFrom("+", "-", "*", "/", "<", ">="), tie("formula"))
      .map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(fc.constantFrom("sqrt", "exp", "log", "abs", "sin", "cos", "tanh", "-"), tie("formula"))
      .map(([f, a]) => `${f}(${a})`),
    fc
      .tuple(fc.constantFrom("min", "max", "pow"), tie("formula"), tie("formula"))
      .map(([f, a, b]) => `${f}(${a}, ${b})`),
    fc.tuple(tie("formula"), fc.constantFrom("2", "3", "-1", "1.5")).map(([a, n]) => `(${a})^${n}`),
  ),
}));
export const soundFormula = formula.filter((text) => !errorOf(text));

/** The largest value anywhere inside the expression: rounding errors are relative to it. */
export function largestInside(node, point) {
  const value = at(point);
  return fold((each, args) => Math.max(each.op === "constant" ? 0 : Math.abs(value(each)), ...args))(node);
}

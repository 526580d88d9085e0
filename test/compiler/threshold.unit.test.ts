import fc from "fast-check";
import { expect, test } from "vitest";
import { input } from "../../src/compiler/formula/expression.ts";
import { parseFormula } from "../../src/compiler/formula/parse.ts";
import { thresholdOf } from "../../src/compiler/formula/threshold.ts";
import { evaluation } from "../../src/compiler/formula/traverse.ts";

const x = input("x");
const scope = { names: new Map(["x", "a", "b"].map((name) => [name, input(name)])), functions: new Map() };
const parsed = (text) => parseFormula(text, "test", scope).value;
const valueAt = (formula, numbers) => evaluation(new Map(Object.entries(numbers)))(formula);

test.each([
  ["x > a", 2],
  ["3 * exp(x + 1) / a >= 6", Math.log(4) - 1],
  ["min(x, a * x) > 5", 5],
  ["max(x, a * x) > 5", 2.5],
  ["x > 1 and x - a > 1", 3],
  ["x > 1 or x - a > 1", 1],
  ["not (a - x > 1)", 1],
  ["exp(-x) < a", -Math.log(2)],
  ["max(x - 1, 0) > a", 3],
  ["abs(1 - x) > a", 3],
  ["max(x, 115) / 100 > 1.15", 115],
])("%s holds from %d on", (text, due) =>
  expect(valueAt(thresholdOf(parsed(text), x), { a: 2 })).toBeCloseTo(due, 12),
);

test.each(["x < a", "a > 1", "x * x > a", "sin(x) > 0", "x == a", "x > 1 and x < 3", "a / x > 1"])(
  "%s has no threshold",
  (text) => expect(thresholdOf(parsed(text), x)).toBeUndefined(),
);

test("whatever the condition, it holds beyond its threshold", () => {
  const joined = (part, signs) =>
    fc.tuple(part, fc.constantFrom(...signs), part).map((pieces) => `(${pieces.join(" ")})`);
  const { condition } = fc.letrec((tie) => ({
    amount: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("x", "x", "a", "b", "1.5"),
      joined(tie("amount"), ["+", "-", "*"]),
      fc.tuple(tie("amount"), fc.constantFrom("x", "a", "3")).map(([top, bottom]) => `(${top} / ${bottom})`),
      fc.tuple(fc.constantFrom("exp", "abs", "-"), tie("amount")).map(([name, arg]) => `${name}(${arg})`),
      fc
        .tuple(fc.constantFrom("min", "max"), tie("amount"), fc.oneof(tie("amount"), fc.constant("0")))
        .map(([name, ...args]) => `${name}(${args})`),
    ),
    condition: fc.oneof(
      { maxDepth: 2 },
      joined(tie("amount"), ["<", "<=", ">", ">=", "==", "!="]),
      joined(tie("condition"), ["and", "or"]),
      tie("condition").map((inner) => `(not ${inner})`),
    ),
  }));
  let solved = 0;
  for (const [i, text] of fc.sample(condition, { seed: 1, numRuns: 3000 }).entries()) {
    const numbers = { a: 2 * Math.sin(i + 1), b: 2 * Math.cos(3 * i + 1) };
    const formula = parsed(text);
    const threshold = thresholdOf(formula, x);
    const from = threshold ? Math.max(valueAt(threshold, numbers), -3) : Infinity;
    if (!(from < 3)) continue;
    solved++;
    for (const past of [1e-6, 0.1, 1])
      expect(valueAt(formula, { ...numbers, x: from + past }), text).toBeGreaterThan(0);
  }
  expect(solved).toBeGreaterThan(200);
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MlmcError } from "../../src/base/errors.ts";
import { LIMITS } from "../../src/base/limits.ts";
import { derivative } from "../../src/compiler/formula/derivative.ts";
import { bind } from "../../src/compiler/formula/traverse.ts";
import { at, errorOf, parse, x } from "../support/formulas.ts";

describe("reading", () => {
  test.each([
    ["-x^2", -9],
    ["-x**2", -9],
    ["2^3^2", 512],
    ["2^-1", 0.5],
    ["x - y - 1", 4],
    ["x / y / 2", -0.75],
    ["y^3", -8],
    ["y^x", -8],
    ["pow(y, x + 1)", 16],
    ["y^-x", -0.125],
    ["(x - 3)^(y + 2)", 1],
    ["1 + x > y * 2", 1],
    ["(x <= 3) + (x < 3) + (x == 3) + (x != 3) + (y >= x)", 2],
    ["max(y, 1, x) + min(x, y) + .5e1", 6],
  ])("%s is %d at x = 3, y = -2", (text, due) =>
    expect(at({ x: 3, y: -2 })(parse(text))).toBeCloseTo(due, 12),
  );

  test.each([
    ["x + z", 5, 'unknown name "z"'],
    ["1 + sqr(x)", 5, 'Did you mean "sqrt"'],
    ["2 x", 3, "operator"],
    ["(x + 1", 7, 'missing ")"'],
    ["x + 1)", 6, '")"'],
    ["0 < x < 1", 7, "(a < b) and (b < c)"],
    ["x = 1", 3, '"=="'],
    ["", 1, "ends too soon"],
    ["exp(x, y)", 1, "takes 1"],
    ["x + log(-1)", 5, "not positive"],
    ["(-8)^0.5", 5, "root of a negative"],
    ["x / 0", 3, "division by 0"],
    ["1e39 * x", 1, "too large"],
    ["constructor", 1, "unknown name"],
    ["minimum(x)", 1, "belongs in a payoff"],
    [`${"(".repeat(100)}x${")".repeat(100)}`, LIMITS.formulaNesting + 2, "nesting"],
    ["x+".repeat(1e6), LIMITS.formulaLength + 1, "4000 characters"],
  ])("fault %# is located", (text, column, words) => {
    expect(errorOf(text)).toMatchObject({
      code: "invalid-formula",
      field: "f",
      column,
      message: expect.stringContaining(words),
    });
  });

  test("the longest sum is read and differentiated", () => {
    expect(at({ x: 1 })(derivative(bind([x], [1]))(parse(`${"x+".repeat(1999)}x`)))).toBe(2000);
  });

  test("random text gives a formula or a located error", () => {
    const pieces = fc.constantFrom(
      ...'x y 1 2.5 e + - * / ^ ** ( ) , < >= = sqrt( max( t . ; " é'.split(" "),
      " ",
    );
    const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: pieces, maxLength: 9 }));
    const isReadOrLocated = (each) => {
      const error = errorOf(each);
      return !error || (error instanceof MlmcError && error.column >= 1 && error.column <= each.length + 1);
    };
    fc.assert(fc.property(text, isReadOrLocated), { seed: 1, numRuns: 10_000 });
  });
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MlmcError } from "../../src/errors.ts";
import { derivative } from "../../src/formula/derivative.ts";
import { input } from "../../src/formula/expression.ts";
import { normalCdf } from "../../src/formula/normal-cdf.ts";
import { parseFormula } from "../../src/formula/parse.ts";
import { bind, evaluation, fold } from "../../src/formula/traverse.ts";
import { compile } from "../../src/kernel/compile.ts";
import { ProgramBuilder } from "../../src/kernel/program.ts";
import { LIMITS } from "../../src/limits.ts";
import { bareSource, cpuBackend, gpuBackend, valuesOn } from "../support/engines.ts";

const [x, y] = [input("x"), input("y")];
const parse = (text, names = { x, y }) =>
  parseFormula(text, "f", { names: new Map(Object.entries(names)) }).value;
const at = (point) => evaluation(new Map(Object.entries(point)));

function errorOf(text) {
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
const soundFormula = formula.filter((text) => !errorOf(text));

/** The largest value anywhere inside the expression: rounding errors are relative to it. */
function largestInside(node, point) {
  const value = at(point);
  return fold((each, args) => Math.max(each.op === "constant" ? 0 : Math.abs(value(each)), ...args))(node);
}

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
    ["0 < x < 1", 7, "(a < b) * (b < c)"],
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

test("symbolic derivatives match numerical ones", () => {
  const coordinate = fc.integer({ min: -2000, max: 2000 }).map((n) => n / 1000 + 0.000371);
  const matches = (text, a, b) => {
    const f = parse(text);
    const point = { x: a, y: b * Math.SQRT1_2 };
    const slope = (from, to) =>
      (at({ ...point, x: a + to })(f) - at({ ...point, x: a + from })(f)) / (to - from);
    const scale = 1 + Math.abs(slope(-1e-6, 1e-6));
    // Not at a kink, a jump or a pole.
    fc.pre(largestInside(f, point) < 1e3 && Math.abs(slope(0, 1e-6) - slope(-1e-6, 0)) < 1e-3 * scale);
    expect(Math.abs(at(point)(derivative(bind([x], [1]))(f)) - slope(-1e-6, 1e-6))).toBeLessThan(
      1e-5 * scale,
    );
  };
  fc.assert(fc.property(soundFormula, coordinate, coordinate, matches), { seed: 2, numRuns: 3000 });
});

describe("WGSL and JavaScript", () => {
  const gpu = gpuBackend();
  const cpu = cpuBackend();

  test.each([3, 4, 5])("agree on random formulas, seed %d", async (seed) => {
    const texts = fc.sample(
      soundFormula.filter((text) => /\(.*\(.*[xy]/.test(text)),
      { seed, numRuns: 30 },
    );
    const builder = new ProgramBuilder();
    const [a, b] = builder.draw("test", { normals: 4 }).normals;
    const kernel = compile(builder.finish([a, b, ...texts.map((text) => parse(text, { x: a, y: b }))]));
    const source = bareSource(kernel, {
      constants: Float64Array.from(kernel.constants, (node) => at({})(node)),
    });
    const [got, due] = await Promise.all([gpu, cpu].map((backend) => valuesOn(backend, source, 40)));

    let compared = 0;
    for (const [sample, [pointX, pointY, ...values]] of due.entries()) {
      for (const [i, text] of texts.entries()) {
        const f = parse(text);
        const size = largestInside(f, { x: pointX, y: pointY });
        if (!(size < 100)) continue;
        const conditioning = Math.abs(at({ x: pointX + 1e-5, y: pointY - 1e-5 })(f) - values[i]);
        expect(Math.abs(got[sample][2 + i] - values[i]), `${text} at ${pointX}, ${pointY}`).toBeLessThan(
          1e-5 * (1 + size) + conditioning,
        );
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(700);
  });
});

test.each([
  [0, 0.5],
  [1, 0.8413447460685429],
  [-3, 0.0013498980316300933],
  [-10, 7.619853024160527e-24],
])("the normal distribution function at %d", (z, due) => expect(normalCdf(z) / due).toBeCloseTo(1, 11));

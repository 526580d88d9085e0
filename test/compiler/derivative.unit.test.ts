import fc from "fast-check";
import { expect, test } from "vitest";
import { derivative } from "../../src/compiler/formula/derivative.ts";
import { bind } from "../../src/compiler/formula/traverse.ts";
import { at, largestInside, parse, soundFormula, x } from "../support/formulas.ts";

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

import { expect, test } from "vitest";
import { LeastSquares } from "../../../src/estimate/exercise/least-squares.ts";

function equationsOf(rows) {
  const halves = [0, 1].map(() => new LeastSquares(rows[0][0].length));
  for (const [i, [values, response]] of rows.entries())
    halves[i % 2].add(Float64Array.from(values), response);
  return halves[0].plus(halves[1]);
}
const near = (values) => values.map((value) => expect.closeTo(value, 10));
const POINTS = [-3, -2, -1, 0, 1, 2, 3];
const PARABOLA = POINTS.map((x) => [[1, x, x * x], 2 - x + 3 * x * x]);

test("finds a polynomial, and the best line from its first columns", () => {
  const solve = equationsOf(PARABOLA).solver();
  expect([...solve(3).coefficients]).toEqual(near([2, -1, 3]));
  expect([...solve(2).coefficients]).toEqual(near([2 + 3 * 4, -1, 0]));
});

test("gives what a fit leaves unexplained", () => {
  const equations = equationsOf(PARABOLA);
  const { coefficients, residual } = equations.solver()(2);
  const due = POINTS.reduce((sum, x) => sum + (3 * (x * x - 4)) ** 2, 0);
  expect([residual, equations.residualOf(coefficients)]).toEqual(near([due, due]));
});

test("drops a column that repeats the earlier ones but for rounding", () => {
  const rows = POINTS.map((x) => [[1, x, 1 + 2 * x + 1e-7 * x * x, 0], 5 + x + 1e-3 * (x * x - 4)]);
  const { coefficients, rank } = equationsOf(rows).solver()(4);
  expect([...coefficients]).toEqual(near([5, 1, 0, 0]));
  expect(rank).toBe(2);
});

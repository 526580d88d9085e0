import { expect, test } from "vitest";
import { LeastSquares } from "../../../src/estimate/exercise/least-squares.ts";

function fitted(rows, count) {
  const halves = [0, 1].map(() => new LeastSquares(rows[0][0].length));
  for (const [i, [values, response, weight = 1]] of rows.entries())
    halves[i % 2].add(Float64Array.from(values), response, weight);
  return [...halves[0].plus(halves[1]).solver()(count)];
}
const near = (values) => values.map((value) => expect.closeTo(value, 10));
const POINTS = [-3, -2, -1, 0, 1, 2, 3];

test("finds a polynomial, and the best line from its first columns", () => {
  const rows = POINTS.map((x) => [[1, x, x * x], 2 - x + 3 * x * x]);
  expect(fitted(rows, 3)).toEqual(near([2, -1, 3]));
  expect(fitted(rows, 2)).toEqual(near([2 + 3 * 4, -1, 0]));
});

test("drops a column that all but repeats the earlier ones", () => {
  const rows = POINTS.map((x) => [[1, x, 1 + 2 * x + 1e-3 * x * x, 0], 5 + x + 1e-3 * (x * x - 4)]);
  expect(fitted(rows, 4)).toEqual(near([5, 1, 0, 0]));
});

test("weighs its rows", () => {
  const rows = [
    [[1], 0, 1],
    [[1], 4, 3],
  ];
  expect(fitted(rows, 1)).toEqual(near([3]));
});

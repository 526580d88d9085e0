import { expect, test } from "vitest";
import { allocate, varianceOfPlan, workOf } from "../../../src/estimate/controller/allocate.ts";

const level = (variance, cost, more) => ({ variance, cost, growth: 0, least: 1, doubles: false, ...more });

test("independent samples go as the root of variance over cost", () => {
  const counts = allocate([level(16, 1), level(1, 4), level(0, 9, { least: 50 })], 0.01);
  for (const [i, due] of [2400, 300, 50].entries()) expect(counts[i]).toBeCloseTo(due, 4);
});

test("a level that has more than its share leaves the budget to the others", () =>
  expect(allocate([level(16, 1), level(1, 4, { least: 500 })], 0.01)).toEqual([
    expect.closeTo(2000, 4),
    500,
  ]));

test.each([false, true])(
  "with a growing gain, no other count on level 0 is cheaper; doubling: %s",
  (doubles) => {
    const levels = [level(5000, 3, { growth: 0.8, doubles }), level(0.02, 10)];
    const budget = 1e-5;
    const counts = allocate(levels, budget);
    expect(varianceOfPlan(levels, counts) / budget).toBeCloseTo(1, 6);
    expect(Number.isInteger(Math.log2(counts[0]))).toBe(doubles);

    for (let power = 10; power < 24; power += doubles ? 1 : 0.05) {
      const left = budget - varianceOfPlan(levels.slice(0, 1), [2 ** power]);
      if (left > 0)
        expect(workOf(levels, [2 ** power, 0.02 / left])).toBeGreaterThan(0.999999 * workOf(levels, counts));
    }
  },
);

import { expect, test } from "vitest";
import { merge, momentsOf } from "../../../src/base/moments.ts";
import { standardErrorOf } from "../../../src/estimate/controller/statistics.ts";

test("merging the moments of two parts gives those of the whole", () => {
  const values = Array.from({ length: 101 }, (_, i) => Math.exp(3 * Math.sin(i * i)));
  const merged = merge(momentsOf(values.slice(0, 7)), momentsOf(values.slice(7)));
  for (const [key, due] of Object.entries(momentsOf(values))) expect(merged[key] / due).toBeCloseTo(1, 12);
});

test("a variance that underflows gives a standard error of 0", () => {
  const replicates = { counts: [50, 50], sums: [1e-162, 3e-162] };
  expect(standardErrorOf({ count: 100, mean: 4e-164, m2: Number.MIN_VALUE, m3: 0, m4: 0, replicates })).toBe(
    0,
  );
});

import { expect, test } from "vitest";
import { merge, momentsOf } from "../../../src/base/moments.ts";

test("merging the moments of two parts gives those of the whole", () => {
  const values = Array.from({ length: 101 }, (_, i) => Math.exp(3 * Math.sin(i * i)));
  const merged = merge(momentsOf(values.slice(0, 7)), momentsOf(values.slice(7)));
  for (const [key, due] of Object.entries(momentsOf(values))) expect(merged[key] / due).toBeCloseTo(1, 12);
});

import { expect, test } from "vitest";
import { normalCdf } from "../../src/compiler/formula/normal-cdf.ts";

test.each([
  [0, 0.5],
  [1, 0.8413447460685429],
  [-3, 0.0013498980316300933],
  [-10, 7.619853024160527e-24],
])("the normal distribution function at %d", (z, due) => expect(normalCdf(z) / due).toBeCloseTo(1, 11));

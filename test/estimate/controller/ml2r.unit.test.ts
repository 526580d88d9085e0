import { describe, expect, test } from "vitest";
import { richardsonWeights } from "../../../src/estimate/controller/ml2r.ts";

describe("ML2R", () => {
  test.each([0.5, 1, 2])("its weights solve their Vandermonde system up to R = 8, for alpha %d", (alpha) => {
    for (let count = 1; count <= 8; count++) {
      const weights = richardsonWeights(count, alpha);
      for (let k = 0; k < count; k++) {
        expect(weights.reduce((sum, w, i) => sum + w * 2 ** (-alpha * i * k), 0)).toBeCloseTo(
          k === 0 ? 1 : 0,
          10,
        );
      }
    }
  });
});

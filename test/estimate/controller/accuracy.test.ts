import { expect, test } from "vitest";
import { STANDARD_CASES } from "../../../scripts/validation/cases.ts";
import { casesIn, expectValue } from "../../support/cases.ts";
import { denoEngine } from "../../support/deno.ts";

const engine = denoEngine();

// `npm run validate` runs these at their own epsilon.
test.each(STANDARD_CASES)(
  "the error over 100 seeds is at most 1.2 epsilon: $name",
  async ({ job, expected }) => {
    const epsilon = 2 * job.epsilon;
    const results = await engine.priceAll(
      Array.from({ length: 100 }, (_, seed) => ({ ...job, epsilon, seed })),
    );
    expect(results.every(({ converged }) => converged)).toBe(true);
    expect(
      Math.sqrt(results.reduce((sum, { value }) => sum + (value - expected) ** 2, 0) / 100),
    ).toBeLessThan(1.2 * epsilon);
  },
);

test("ML2R uses fewer levels and less work than MLMC on the best-of call at epsilon 2^-8", async () => {
  const { job, expected } = casesIn("terminal").find(({ name }) => name === "best-of call");
  const [ml2r, plain] = await engine.priceAll(
    ["ml2r", "mlmc"].map((estimator) => ({
      ...job,
      epsilon: 2 ** -8,
      method: { scheme: "milstein", sampling: "random", estimator },
    })),
  );
  for (const result of [ml2r, plain]) expectValue(result, expected);
  expect(ml2r.levels.length).toBeLessThan(plain.levels.length);
  expect(ml2r.cost).toBeLessThan(plain.cost);
});

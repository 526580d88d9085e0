import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createEngine, MlmcError } from "../../src/node.ts";
import { CASE_FILES, casesIn } from "../support/cases.ts";
import { forThisFile } from "../support/engines.ts";

// The time goes on compiling a kernel for each job, which every further thread would do again.
const cpu = forThisFile(() => createEngine({ backend: "cpu", threads: 1 }));

describe("malformed and extreme jobs give a finite result or a typed error", () => {
  const seeds = CASE_FILES.flatMap(casesIn).map(({ job }) => ({
    ...job,
    greeks: [],
    method: job.method ?? {},
  }));
  const extreme = fc.constantFrom(
    0,
    -0,
    1,
    -1,
    2,
    1e-300,
    1e-12,
    1e-6,
    0.999999,
    30,
    100,
    1e3,
    1e6,
    1e15,
    -1e15,
    1e300,
    Infinity,
    Number.NaN,
  );
  const methods = fc.record(
    {
      scheme: fc.constantFrom("auto", "euler", "milstein", "ninomiya-victoir", "exact", "qe"),
      antithetic: fc.boolean(),
      levyAreas: fc.constantFrom("none", "none", "subsampled"),
      estimator: fc.constantFrom("mlmc", "ml2r", "single-level"),
      allocation: fc.constantFrom("adaptive", "pilot"),
      maxLevel: fc.integer({ min: 0, max: 4 }),
    },
    { requiredKeys: [] },
  );
  const greeks = fc.subarray(["delta", "gamma", "vega", "rho", "theta"], { maxLength: 2 });
  const placesIn = (value) =>
    Object.keys(value).flatMap((key) => [
      [value, key],
      ...(value[key] && typeof value[key] === "object" ? placesIn(value[key]) : []),
    ]);

  function mutants(replacement, isPlace) {
    const changes = fc.array(fc.tuple(fc.nat(), replacement), { minLength: 1, maxLength: 3 });
    return fc
      .tuple(fc.constantFrom(...seeds), methods, greeks, changes)
      .map(([seed, method, greeks, changes]) => {
        const job = structuredClone({ ...seed, method, greeks });
        for (const [n, value] of changes) {
          const places = placesIn(job).filter(([holder, key]) => isPlace(holder[key]));
          const [holder, key] = places[n % places.length];
          holder[key] = value;
        }
        return { ...job, maxSeconds: 0.002 };
      });
  }

  async function isSound(job) {
    const outcome = await cpu.price(job).catch((error) => error);
    if (outcome instanceof MlmcError) return;
    if (outcome instanceof Error) throw outcome;
    JSON.stringify(outcome, (key, value) => {
      if (typeof value === "number" && key !== "id") expect(value, key).toSatisfy(Number.isFinite);
      return value;
    });
    expect(outcome.converged || outcome.warnings.length > 0).toBe(true);
  }

  test("with anything in any place", () =>
    fc.assert(
      fc.asyncProperty(
        mutants(fc.oneof(fc.anything({ maxDepth: 2 }), extreme), () => true),
        isSound,
      ),
      { seed: 1, numRuns: 1500 },
    ));

  test("with extreme numbers", () =>
    fc.assert(
      fc.asyncProperty(
        mutants(extreme, (value) => typeof value === "number"),
        isSound,
      ),
      { seed: 2, numRuns: 800 },
    ));
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CATALOGUE } from "../../src/job/catalogue.ts";
import { createEngine, MlmcError } from "../../src/node.ts";
import { CASE_FILES, casesIn } from "../support/cases.ts";
import { forThisFile } from "../support/engines.ts";

// The time goes on compiling a kernel for each job, which every further thread would do again.
const cpu = forThisFile(() => createEngine({ backend: "cpu", threads: 1 }));

function valuesOf({ kind, choices, slider }) {
  if (kind === "choice") return Object.keys(choices);
  return kind === "flag" ? [false, true] : [slider.min, slider.min + 2];
}

// Early exercise overstays maxSeconds by a round of training, which is long on a thousand dates.
describe("malformed and extreme jobs give a finite result or a typed error", { timeout: 600_000 }, () => {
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
  const settings = [...CATALOGUE.method].flatMap(([key, description]) =>
    valuesOf(description).map((value) => [key, value]),
  );
  // A few keys at a time: many together seldom suit a job, and it would be refused unpriced.
  const methods = fc.array(fc.constantFrom(...settings), { maxLength: 3 }).map(Object.fromEntries);
  const greeks = fc.subarray([...CATALOGUE.top.get("greeks").usual], { maxLength: 2 });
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
        return job;
      });
  }

  /** Gives whether the job was priced. */
  async function expectSound(job) {
    const outcome = await cpu.price({ ...job, maxSeconds: 0.002 }).catch((error) => error);
    if (outcome instanceof MlmcError) return false;
    if (outcome instanceof Error) throw outcome;
    JSON.stringify(outcome, (key, value) => {
      if (typeof value === "number" && key !== "id") expect(value, key).toSatisfy(Number.isFinite);
      return value;
    });
    expect(outcome.converged || outcome.warnings.length > 0).toBe(true);
    return true;
  }

  const isSound = async (job) => void (await expectSound(job));

  test.each(settings)("with the method's %s set to %s, which some of them take", async (key, value) => {
    const jobs = mutants(extreme, (each) => typeof each === "number");
    for (const job of fc.sample(jobs, { seed: 3, numRuns: 1000 })) {
      if (await expectSound({ ...job, method: { ...job.method, [key]: value } })) return;
    }
    expect.unreachable("every job was refused");
  });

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

import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { mlmc } from "../../../src/node.ts";
import { codesOf, expectValue } from "../../support/cases.ts";

/** Levels with the given means and deviations, and uniform noise. */
function levelsOf(meanAt, deviationAt, seed = "levels") {
  const random = seedrandom(seed);
  return (level, count) =>
    Array.from(
      { length: count },
      () => meanAt(level) + deviationAt(level) * Math.sqrt(12) * (random() - 0.5),
    );
}

const halving = (level) => 2 ** -level;

describe("mlmc over the caller's own levels", () => {
  test.each([
    ["mlmc", "adaptive"],
    ["mlmc", "pilot"],
    ["ml2r", "adaptive"],
    ["ml2r", "pilot"],
  ])("%s, %s, keeps the error within epsilon over 100 seeds", async (estimator, allocation) => {
    let squares = 0;
    for (let seed = 0; seed < 100; seed++) {
      const { value, converged } = await mlmc(levelsOf(halving, halving, `${seed}`), {
        epsilon: 0.01,
        estimator,
        allocation,
      });
      expect(converged).toBe(true);
      squares += (value - 2) ** 2;
    }
    expect(Math.sqrt(squares / 100)).toBeLessThan(1.2 * 0.01);
  });

  test("is not fooled by a mean that passes through 0", async () => {
    const meanAt = (level) => (level === 0 ? 1 : 2 ** -level - 4 * 4 ** -level);
    expectValue(await mlmc(levelsOf(meanAt, halving), { epsilon: 0.003 }), 1 + 1 - 4 / 3);
  });

  test("takes moments in place of values, and asks for each sample once", async () => {
    const asked = [];
    const sampler = async (level, count, first) => {
      expect(first).toBe(asked[level] ?? 0);
      asked[level] = first + count;
      return { mean: halving(level), variance: 4 ** -level };
    };
    const result = await mlmc(sampler, { epsilon: 0.002, cost: (level) => 3 * 2 ** level });
    expectValue(result, 2);
    expect(result.levels.map(({ samples }) => samples)).toEqual(asked);
    for (const [name, rate] of Object.entries({ alpha: 1, beta: 2, gamma: 1 }))
      expect(result.rates[name]).toBeCloseTo(rate, 2);
  });

  test("warns when the bias does not fall", async () => {
    const result = await mlmc(
      levelsOf(() => 1, halving),
      { epsilon: 0.01 },
    );
    expect([result.converged, codesOf(result)]).toEqual([false, ["bias-not-falling"]]);
  });

  test.each([
    [() => [1], {}, "sampler"],
    [(_, count) => Array(count).fill(Number.NaN), {}, "sampler"],
    [() => {}, { epsilon: -1 }, "epsilon"],
    [() => {}, { epsilom: 1 }, "epsilom"],
  ])("refuses bad input %#", (sampler, options, field) =>
    expect(mlmc(sampler, options)).rejects.toMatchObject({ code: "invalid-option", field }),
  );
});

test("a timer can abort a sampler that never waits", async () => {
  const signal = AbortSignal.timeout(1);
  const endless = mlmc(levelsOf(halving, halving), { epsilon: 1e-6, signal });
  await expect(endless).rejects.toMatchObject({ name: "TimeoutError" });
});

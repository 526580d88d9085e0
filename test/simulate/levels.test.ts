import { describe, expect, test } from "vitest";
import { casesIn, varianceError } from "../support/cases.ts";
import { denoEngine } from "../support/deno.ts";
import { CLARK_CAMERON, formula, HESTON, HESTON_WRITTEN_OUT, jobOf, PUT, scalar } from "../support/jobs.ts";

const engine = denoEngine();

describe("Giles' five options", () => {
  test.each(casesIn("levels-giles"))(
    "$name has the published levels",
    async ({ name, job, samples, mean, variance }) => {
      const { levels } = await engine.convergence(job, { levels: 8, samples: 4e5 });
      for (const [l, level] of levels.entries()) {
        const error = Math.sqrt(level.variance * (1 / samples + 1 / level.samples));
        // The published means have five digits.
        expect(Math.abs(level.mean - mean[l]), `mean ${l}`).toBeLessThanOrEqual(
          4 * error + 5e-5 * Math.abs(mean[l]),
        );
        const share = name === "barrier call" ? 1 : 0.1 + 2 * varianceError(level, samples);
        expect(level.variance, `variance ${l}`).toBeLessThanOrEqual(variance[l] * (1 + share));
        expect(level.variance, `variance ${l}`).toBeGreaterThanOrEqual(variance[l] / (1 + share));
      }
    },
  );

  test("cost no more than published at epsilon 0.01, over 20 seeds", async () => {
    for (const { name, job, costAtEpsilon001 } of casesIn("levels-giles")) {
      const results = await engine.priceAll(
        Array.from({ length: 20 }, (_, seed) => ({
          ...job,
          epsilon: 0.01,
          seed,
          method: { ...job.method, sampling: "random" },
        })),
      );
      const costs = results.flatMap(({ levels, method }) =>
        levels.map(({ level, samples }) => samples * method.baseSteps * 2 ** level),
      );
      expect(costs.reduce((a, b) => a + b) / 20, name).toBeLessThanOrEqual(costAtEpsilon001);
    }
  });
});

describe("Clark–Cameron", () => {
  test.each(casesIn("levels-clark-cameron"))(
    "has the level variances of: $name",
    async ({ name, job, variances }) => {
      const samples = name.startsWith("call") ? 4e5 : 5e4;
      const { levels } = await engine.convergence(job, { levels: 8, samples });
      for (const [i, due] of variances.entries()) {
        // A barrier's variance rests on few samples, in the table as here.
        const noise = name.startsWith("barrier")
          ? 3 * varianceError(levels[i + 1], 1 / (1 / samples + 1e-5))
          : 0;
        const share = (name.startsWith("call") ? 0.1 : 0.15) + noise;
        expect(Math.abs(levels[i + 1].variance / due - 1), `level ${i + 1}`).toBeLessThan(share);
      }
    },
  );

  test.each([
    ["none", 0.5],
    ["subsampled", 0.75],
  ])(
    "with areas %s: the twins' mean is the coarse path, and the strong order is %d",
    async (levyAreas, order) => {
      const job = jobOf(CLARK_CAMERON, formula("x2"), { method: { levyAreas } });
      const { levels } = await engine.convergence(job, { levels: 7, samples: 4e4 });
      for (const { variance, strongError } of levels.slice(1))
        expect(Math.sqrt(variance)).toBeLessThan(1e-4 * strongError);
      // Two levels apart, as the subsampling doubles on every other level.
      expect(Math.log2(levels[3].strongError / levels[7].strongError) / 4).toBeCloseTo(order, 1);
    },
  );
});

describe("Ninomiya–Victoir", () => {
  test("has the measured levels of the Heston put, with alpha and beta near 2", async () => {
    const job = jobOf(HESTON, PUT, { method: { scheme: "ninomiya-victoir" } });
    const { levels, rates } = await engine.convergence(job, { levels: 4, samples: 8e6 });
    // Each level's mean and variance over 10⁷ samples, from a separate program in double precision.
    const reference = [
      [5.406356, 104.403],
      [0.096554, 2.40655],
      [0.017797, 0.66445],
      [0.004347, 0.15203],
      [0.001021, 0.03666],
    ];
    const jointSamples = 1 / (1 / 8e6 + 1 / 1e7);
    for (const [l, [mean, variance]] of reference.entries()) {
      const tolerance = 4 * Math.sqrt(variance / jointSamples);
      expect(tolerance, `the tolerance on level ${l} tells its mean from 0`).toBeLessThan(mean / 2);
      expect(Math.abs(levels[l].mean - mean), `mean ${l}`).toBeLessThan(tolerance);
      expect(Math.abs(levels[l].variance / variance - 1), `variance ${l}`).toBeLessThan(
        4 * varianceError(levels[l], jointSamples),
      );
    }
    expect(Math.abs(rates.alpha - 2)).toBeLessThan(0.35);
    expect(Math.abs(rates.beta - 2)).toBeLessThan(0.15);
  });

  test("keeps weak order 2 with numerical flows and a drift that changes with time", async () => {
    const model = scalar(1, "4 * cos(3 * t) - x", "0.5 * sqrt(1 + x^2)");
    const job = jobOf(model, formula("x^2"), { method: { scheme: "ninomiya-victoir", baseSteps: 2 } });
    const { rates } = await engine.convergence(job, { levels: 4, samples: 4e6 });
    expect(Math.abs(rates.alpha - 2)).toBeLessThan(0.35);
  });
});

test.each(["milstein", "euler", "ninomiya-victoir"])(
  "Heston written out gives the built-in value under %s",
  async (scheme) => {
    const [written, builtIn] = await engine.priceAll(
      [HESTON_WRITTEN_OUT, HESTON].map((model) => jobOf(model, PUT, { epsilon: 0.01, method: { scheme } })),
    );
    expect(written.converged).toBe(true);
    expect(Math.abs(written.value - builtIn.value)).toBeLessThan(3.5 * Math.SQRT2 * 0.01);
  },
);

// Payments that few paths make.
import { describe, expect, test } from "vitest";
import { codesOf, expectValue } from "../../support/cases.ts";
import { blackScholesCall, digitalCall } from "../../support/closed-forms.ts";
import { denoEngine } from "../../support/deno.ts";
import { BLACK_SCHOLES, CALL, formula, jobOf } from "../../support/jobs.ts";

const engine = denoEngine();
const digital = (strike, cash) => ({ ...CALL, type: "digital", strike, cash });
const seeded = (job, length) => engine.priceAll(Array.from({ length }, (_, seed) => ({ ...job, seed })));

describe("a strike that Euler's long steps hardly reach", () => {
  // One step reaches 216 once in 70 million times, and the true path once in 9,000.
  const rare = 1e4 * digitalCall(BLACK_SCHOLES, 216);
  const call = blackScholesCall(BLACK_SCHOLES, 100);

  test.each([
    ["by Sobol points", digital(216, 1e4), { sampling: "sobol" }, rare],
    ["by random numbers", digital(216, 1e4), { sampling: "random" }, rare],
    ["from one step", digital(216, 1e4), { sampling: "random", baseSteps: 1 }, rare],
    ["as a formula", formula("1e4 * (S > 216)"), { sampling: "random" }, rare],
    ["behind a call", formula("max(S - 100, 0) + 1e4 * (S > 216)"), { sampling: "random" }, call + rare],
  ])("is found %s", async (_, payoff, method, due) =>
    expectValue(
      await engine.price(
        jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.2, method: { scheme: "euler", ...method } }),
      ),
      due,
    ),
  );

  test("is not ruled out by grids that are all too coarse", async () => {
    const method = { scheme: "euler", baseSteps: 1, maxLevel: 2 };
    const result = await engine.price(jobOf(BLACK_SCHOLES, digital(266.63, 1e6), { epsilon: 25, method }));
    expect([result.converged, codesOf(result)]).toEqual([false, ["few-paths-paid"]]);
  });

  test("does not converge where the search would be too long", async () => {
    const job = jobOf(BLACK_SCHOLES, digital(330, 1e9), { epsilon: 0.25, method: { scheme: "euler" } });
    const result = await engine.price(job);
    expect(codesOf(result)).toContain("few-paths-paid");
    expect(result.converged).toBe(false);
  });
});

test("the search for a large payment is as long by Sobol points as by random numbers", async () => {
  const payoff = formula("max(S - 100, 0) + 2000 * (S > 280)");
  const { levels } = await engine.price(
    jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.02, method: { sampling: "sobol" } }),
  );
  expect(levels[0].samples).toBeGreaterThanOrEqual((10 * 2000) / 0.02);
});

test("a formula that is worth far less than epsilon converges, though a few paths pay", async () => {
  const model = { ...BLACK_SCHOLES, volatility: 0.15, rate: 0.1 };
  const knockIn = formula("max(S - 100, 0) * (1 - (minimum(S) > 50) * (maximum(S) < 144))");
  const results = await seeded(jobOf(model, knockIn, { maturity: 0.25, epsilon: 0.02 }), 2);
  for (const result of results) {
    expectValue(result, 0);
    expect(codesOf(result)).toEqual(["few-paths-paid"]);
  }
  expect(results.some(({ value }) => value > 0)).toBe(true);
});

test("a level that has seen no path cross a jump is not taken to be exact", async () => {
  const seeds = 100;
  const method = { scheme: "milstein", sampling: "sobol" };
  const results = await seeded(jobOf(BLACK_SCHOLES, formula("S > 100"), { epsilon: 6e-4, method }), seeds);
  const ratios = results.map(({ value, rmse }) => (value - digitalCall(BLACK_SCHOLES, 100)) / rmse);
  expect(Math.hypot(...ratios) / Math.sqrt(seeds)).toBeLessThan(1 + 3 / Math.sqrt(2 * seeds));
});

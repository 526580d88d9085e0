import { describe, expect, test } from "vitest";
import { codesOf, expectValue } from "../../support/cases.ts";
import { denoEngine } from "../../support/deno.ts";
import { engineOn } from "../../support/engines.ts";
import { BLACK_SCHOLES, CALL, formula, HESTON, jobOf, pathPayoffs, scalar } from "../../support/jobs.ts";

const gpu = engineOn("gpu");
const milstein = { scheme: "milstein" };

test.each([
  ["barrier", BLACK_SCHOLES, milstein],
  ["lookback", BLACK_SCHOLES, { ...milstein, estimator: "ml2r" }],
  ["european", HESTON, { allocation: "pilot" }],
])("the unit of the payoff does not matter: %s", async (name, model, method) => {
  const [unit, ...scaled] = await gpu.priceAll(
    [1, 1e-4, 1e6].map((k) =>
      jobOf({ ...model, spot: 100 * k }, pathPayoffs(100 * k, 85 * k)[name], { epsilon: 0.02 * k, method }),
    ),
  );
  for (const [i, k] of [1e-4, 1e6].entries()) {
    expectValue(scaled[i], unit.value * k);
    expect(scaled[i].cost / unit.cost).toBeCloseTo(1, 1);
  }
});

test("the default epsilon is a thousandth of the payoff's standard deviation", async () => {
  const result = await gpu.price(jobOf(BLACK_SCHOLES, CALL));
  expect(result.epsilon / 0.01472).toBeCloseTo(1, 1);
  expect(result.rmse).toBeLessThanOrEqual(result.epsilon);
});

describe("a digital that pays 1e6 with probability 1e-6", () => {
  // These take 10⁸ samples, which Deno's adapter draws soonest.
  const deno = denoEngine();
  const strike = 100 * Math.exp(0.03 + 0.2 * 4.753424);
  const rare = { type: "digital", option: "call", strike, cash: 1e6 };

  test.each([
    ["built in", rare],
    ["as a formula", formula(`1e6 * (S > ${strike})`)],
  ])("is priced %s", async (_, payoff) => {
    const result = await deno.price(
      jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.1, method: { sampling: "sobol" } }),
    );
    expect(result.warnings).toEqual([]);
    expectValue(result, Math.exp(-0.05));
  });
});

describe("a doubtful error bar is warned of", () => {
  test.each([
    ["few-paths-paid", true, jobOf(BLACK_SCHOLES, { ...CALL, strike: 1000 }, { epsilon: 0.01 })],
    ["max-level", false, jobOf(BLACK_SCHOLES, CALL, { epsilon: 0.02, method: { ...milstein, maxLevel: 2 } })],
    ["max-level", false, jobOf(BLACK_SCHOLES, CALL, { epsilon: 0.1, method: { ...milstein, maxLevel: 0 } })],
    ["max-seconds", false, jobOf(BLACK_SCHOLES, CALL, { epsilon: 1e-4, maxSeconds: 0.05 })],
    ["precision", false, jobOf({ ...BLACK_SCHOLES, volatility: 0 }, CALL, { epsilon: 1e-7 })],
    ["precision", false, jobOf(scalar(1e7, "0.1", "0.1"), formula("x - 1e7"), { epsilon: 0.01 })],
    [
      "precision",
      false,
      jobOf(scalar(1000, "0.01", "0"), formula("x"), { epsilon: 0.001, method: { baseSteps: 1024 } }),
    ],
    [
      "looks-like-percent",
      true,
      jobOf({ ...BLACK_SCHOLES, volatility: 20 }, { ...CALL, option: "put" }, { epsilon: 0.01 }),
    ],
    ["heavy-tails", true, jobOf({ ...BLACK_SCHOLES, volatility: 2 }, CALL, { maturity: 4, epsilon: 50 })],
  ])("%s", async (code, converged, job) => {
    const result = await gpu.price(job);
    expect(codesOf(result)).toContain(code);
    expect(result.converged).toBe(converged);
  });
});

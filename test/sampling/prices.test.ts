import { describe, expect, test } from "vitest";
import { validateJob } from "../../src/node.ts";
import { expectPrecise, expectValue } from "../support/cases.ts";
import { blackScholesCall, slope } from "../support/closed-forms.ts";
import { denoEngine } from "../support/deno.ts";
import { BLACK_SCHOLES, CALL, HESTON, jobOf, PUT, withJumps } from "../support/jobs.ts";

const engine = denoEngine();
const bySampling = (job) =>
  engine.priceAll(["sobol", "random"].map((sampling) => ({ ...job, method: { ...job.method, sampling } })));
const seeded = (job, length) => engine.priceAll(Array.from({ length }, (_, seed) => ({ ...job, seed })));

/** Errors over their error bars have a root mean square of 1, give or take its own noise. */
function expectHonest(ratios) {
  const { length } = ratios;
  expect(Math.hypot(...ratios) / Math.sqrt(length)).toBeLessThan(1 + 3 / Math.sqrt(2 * length));
}

describe("level 0 under Sobol points has the mean and the Greeks of a plain path", () => {
  const barrier = (option, kind, level, more) => ({
    ...option,
    type: "barrier",
    kind,
    barrier: level,
    fixings: 5,
    ...more,
  });
  const all = ["delta", "gamma", "vega", "rho", "theta"];

  test.each([
    // One step, so that the value is far from the true one, and the two signs far from each other.
    [
      "both signs",
      { ...HESTON, sigma: 0.5 },
      PUT,
      ["delta", "model.rho"],
      { method: { baseSteps: 1, maxLevel: 0 } },
    ],
    ["survival below a barrier", BLACK_SCHOLES, barrier(CALL, "up-and-out", 120), all, { epsilon: 0.003 }],
    [
      "survival above one, with a rebate",
      BLACK_SCHOLES,
      barrier(PUT, "down-and-out", 90, { rebate: 3 }),
      all,
      { epsilon: 0.008 },
    ],
    [
      "survival, with a rebate at the hit",
      BLACK_SCHOLES,
      barrier(CALL, "down-and-out", 95, { rebate: 9, rebateAt: "hit", fixings: [0.1, 0.25, 0.7] }),
      ["delta"],
    ],
    ["the geometric control", BLACK_SCHOLES, { ...CALL, type: "asian", fixings: 5 }, all],
    [
      "the control on uneven dates",
      BLACK_SCHOLES,
      { ...PUT, type: "asian", fixings: [0.1, 0.25, 0.7] },
      ["vega", "theta"],
    ],
  ])("%s", async (_, model, payoff, greeks, more) => {
    const [sobol, random] = await bySampling(jobOf(model, payoff, { epsilon: 0.015, greeks, ...more }));
    const expectClose = (name, a, b) =>
      expect(Math.abs(a.value - b.value), name).toBeLessThan(
        4 * Math.hypot(a.standardError, b.standardError) + a.bias + b.bias,
      );
    expectClose("value", sobol, random);
    for (const name of greeks) {
      expectClose(name, sobol.greeks[name], random.greeks[name]);
      for (const result of [sobol, random]) expectPrecise(result, name, random.greeks[name].value);
    }
  });
});

test("gain is 1 under random numbers, and Sobol points save most of the work", async () => {
  const [sobol, random] = await bySampling(
    jobOf(BLACK_SCHOLES, CALL, { epsilon: 0.008, method: { scheme: "milstein" } }),
  );
  expectValue(sobol, blackScholesCall(BLACK_SCHOLES, 100));
  expect(new Set(random.levels.map(({ gain }) => gain))).toEqual(new Set([1]));
  expect(sobol.levels[0].gain).toBeGreaterThan(100);
  expect(sobol.cost).toBeLessThan(random.cost / 10);
});

describe("a formula starts on random numbers", () => {
  const formulaAt = (expression, epsilon) =>
    jobOf(BLACK_SCHOLES, { type: "custom", expression }, { epsilon });

  test("and moves to Sobol points once it is seen to need many", async () => {
    const result = await engine.price(formulaAt("max(S - 100, 0)", 0.002));
    expectValue(result, blackScholesCall(BLACK_SCHOLES, 100));
    expect(result.method.sampling).toBe("sobol");
  });

  test.each([
    ["it needs few", "max(S - 100, 0)", 0.1],
    ["the search for a rare payment needs as many", "max(S - 100, 0) + 4000 * (S > 250)", 0.01],
  ])("and stays on them, with no sample lost, if %s", async (_, expression, epsilon) => {
    const job = formulaAt(expression, epsilon);
    const [auto, random] = await engine.priceAll([job, { ...job, method: { sampling: "random" } }]);
    expect(auto).toEqual({ ...random, seconds: auto.seconds });
  });
});

describe("a long run on Sobol points", () => {
  // The points do not settle the jumps, and a path that is steered clear of the barrier costs more.
  const knockOut = { ...CALL, type: "barrier", kind: "up-and-out", barrier: 130, fixings: 12 };
  const job = jobOf(withJumps(BLACK_SCHOLES, 3), knockOut, { epsilon: 0.004 });

  test("moves to random numbers if they are clearly cheaper, unless the job asks for the points", async () => {
    expect(validateJob(job).method.sampling).toBe("sobol");
    const [auto, [sobol, random]] = [await engine.price(job), await bySampling(job)];
    expect([auto, sobol].map(({ method }) => method.sampling)).toEqual(["random", "sobol"]);
    expect(auto.cost).toBeLessThan(sobol.cost);
    expect(Math.abs(auto.value - random.value)).toBeLessThan(4 * Math.hypot(auto.rmse, random.rmse));
  });

  test.each([
    ["the variance comes in rare bursts", { ...HESTON, v0: 0.01, theta: 0.01, sigma: 2 }, CALL, 0.01],
    ["too few paths have paid to show a gain", BLACK_SCHOLES, { ...CALL, strike: 200 }, 1e-4],
  ])("stays on them where they pay, though %s", async (_, model, payoff, epsilon) => {
    const job = jobOf(model, payoff, { epsilon });
    const [auto, random] = await engine.priceAll([job, { ...job, method: { sampling: "random" } }]);
    expect(auto.method.sampling).toBe("sobol");
    expect(auto.cost).toBeLessThan(random.cost);
  });
});

test("the error bar allows for a heavy tail that the points have missed", async () => {
  const model = { ...BLACK_SCHOLES, volatility: 1 };
  const due = blackScholesCall(model, 100, 4);
  const results = await seeded(
    jobOf(model, CALL, { maturity: 4, epsilon: due / 100, method: { sampling: "sobol" } }),
    100,
  );
  expectHonest(results.map(({ value, rmse }) => (value - due) / rmse));
});

test("a Greek's standard error allows for corrections that have seen no path cross the strike", async () => {
  const job = jobOf(BLACK_SCHOLES, CALL, {
    epsilon: 0.02,
    greeks: ["delta"],
    method: { scheme: "milstein", sampling: "sobol" },
  });
  const deltas = (await seeded(job, 100)).map(({ greeks }) => greeks.delta);
  const due = slope((spot) => blackScholesCall({ ...BLACK_SCHOLES, spot }, 100), 100);
  expectHonest(
    deltas.map(({ value, standardError, bias }) => (value - due) / Math.hypot(standardError, bias)),
  );
});

test.each([
  [
    "the number of steps is random",
    { ...BLACK_SCHOLES, jumps: { intensity: 1, mean: -0.1, volatility: 0.1 } },
    { type: "lookback", option: "call" },
    {},
  ],
  [
    "Its one step is smoothed",
    BLACK_SCHOLES,
    { ...CALL, type: "digital" },
    { scheme: "milstein", baseSteps: 1 },
  ],
])("a job that asks for Sobol points and gets none is told: %s", async (reason, model, payoff, method) => {
  const [sobol, random] = await bySampling(jobOf(model, payoff, { epsilon: 0.2, method }));
  expect(sobol.warnings).toEqual([{ code: "sobol-not-used", message: expect.stringContaining(reason) }]);
  expect(random.warnings).toEqual([]);
});

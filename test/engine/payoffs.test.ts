import { describe, expect, test } from "vitest";
import { normalCdf } from "../../src/formula/normal-cdf.ts";
import { codesOf, expectValue } from "../support/cases.ts";
import { blackScholesCall, exchangeOption } from "../support/closed-forms.ts";
import { engineOn } from "../support/engines.ts";
import {
  BLACK_SCHOLES,
  CALL,
  CLARK_CAMERON,
  formula,
  HESTON,
  jobOf,
  pathPayoffs,
  scalar,
} from "../support/jobs.ts";

const gpu = engineOn("gpu");
const cpu = engineOn("cpu");
const knock = (kind, barrier, more = {}) => ({ ...CALL, type: "barrier", kind, barrier, ...more });
const VANILLA = blackScholesCall(BLACK_SCHOLES, 100);

test.each([
  ["down", 90, undefined],
  ["up", 130, 2],
])("%s-and-in plus out is the vanilla on the same paths", async (side, barrier, fixings) => {
  const payoffs = [
    knock(`${side}-and-in`, barrier, { fixings }),
    knock(`${side}-and-out`, barrier, { fixings }),
    CALL,
  ];
  const method = { scheme: "milstein", baseSteps: 2 };
  const [knockIn, knockOut, vanilla] = await Promise.all(
    payoffs.map((payoff) =>
      gpu.convergence(jobOf(BLACK_SCHOLES, payoff, { method }), { levels: 2, samples: 1001 }),
    ),
  );
  for (const [l, { mean }] of vanilla.levels.entries())
    expect(knockIn.levels[l].mean + knockOut.levels[l].mean).toBeCloseTo(mean, 4);
});

describe.each(["exact", "milstein"])("edges under %s", (scheme) => {
  const price = (model, payoff, epsilon = 0.02) =>
    gpu.price(jobOf(model, payoff, { epsilon, method: { scheme } }));

  test.each([100, 110])("a spot on or past a barrier at %d has touched it", async (barrier) => {
    const out = await price(BLACK_SCHOLES, knock("down-and-out", barrier, { rebate: 3 }));
    expect(out.value).toBeCloseTo(3 * Math.exp(-0.05), 5);
    expect(out.warnings).toEqual([]);
    expectValue(await price(BLACK_SCHOLES, knock("down-and-in", barrier)), VANILLA);
  });

  test("with no diffusion the path is the forward", async () => {
    const still = { ...BLACK_SCHOLES, volatility: 0 };
    const forwardLessSpot = 100 - 100 * Math.exp(-0.05);
    expectValue(await price(still, knock("down-and-out", 99), 0.001), forwardLessSpot);
    expectValue(await price(still, knock("down-and-in", 99), 0.001), 0);
    expectValue(await price(still, { type: "lookback", option: "call" }, 0.001), forwardLessSpot);
    expectValue(await price(still, { ...CALL, type: "digital" }, 0.001), Math.exp(-0.05));
    expectValue(await price({ ...still, rate: 0 }, { ...CALL, type: "digital" }, 0.001), 0);
  });

  test("a running minimum far below the spot is the strike", async () => {
    expectValue(
      await price(BLACK_SCHOLES, { type: "lookback", option: "call", runningMin: 1e-3 }),
      100 - 1e-3 * Math.exp(-0.05),
    );
  });

  test("a barrier that cannot be reached changes nothing", async () => {
    expectValue(await price(BLACK_SCHOLES, knock("down-and-out", -5)), VANILLA);
  });
});

test("a first step with no diffusion gives the right barrier", async () => {
  const model = { ...CLARK_CAMERON, initial: [0, 1] };
  const [knockOut, knockIn, vanilla] = await gpu.priceAll(
    [knock("down-and-out", 0.5), knock("down-and-in", 0.5), CALL].map((payoff) =>
      jobOf(model, { ...payoff, strike: 0.5 }, { epsilon: 0.003 }),
    ),
  );
  // A martingale that is stopped at the strike keeps its distance from it.
  expectValue(knockOut, 0.5);
  expect(Math.abs(knockOut.value + knockIn.value - vanilla.value)).toBeLessThan(3.5 * Math.sqrt(3) * 0.003);
});

describe("Asians", () => {
  test("one fixing is the European", async () => {
    expectValue(
      await gpu.price(jobOf(BLACK_SCHOLES, { ...CALL, type: "asian", fixings: 1 }, { epsilon: 0.02 })),
      VANILLA,
    );
  });

  test("a floating strike obeys parity with the forward average", async () => {
    const [call, put] = await gpu.priceAll(
      ["call", "put"].map((option) => jobOf(HESTON, { type: "asian", option }, { epsilon: 0.02 })),
    );
    expect(Math.abs(call.value - put.value - (100 - (100 * (1 - Math.exp(-0.05))) / 0.05))).toBeLessThan(
      7 * 0.02,
    );
  });

  test("a geometric average of fixings leaves the spot out", async () => {
    const n = 4;
    const variance = (0.04 * (n + 1) * (2 * n + 1)) / (6 * n * n);
    const mean = (0.03 * (n + 1)) / (2 * n);
    const due =
      Math.exp(-0.05) *
      100 *
      (Math.exp(mean + variance / 2) * normalCdf((mean + variance) / Math.sqrt(variance)) -
        normalCdf(mean / Math.sqrt(variance)));
    expectValue(
      await gpu.price(
        jobOf(BLACK_SCHOLES, { ...CALL, type: "asian", average: "geometric", fixings: n }, { epsilon: 0.01 }),
      ),
      due,
    );
  });
});

test("the range of Brownian motion needs two bridges", async () => {
  const job = jobOf(scalar(0, "0", "1"), formula("(maximum(x) - minimum(x))^2"), { epsilon: 0.01 });
  expectValue(await gpu.price(job), 4 * Math.LN2);
});

describe("several assets", () => {
  test.each([1, -1])("a correlation of %d, which is singular", async (c) => {
    const model = {
      ...BLACK_SCHOLES,
      spot: [110, 100],
      volatility: [0.3, 0.2],
      correlation: [
        [1, c],
        [c, 1],
      ],
    };
    const result = await gpu.price(
      jobOf(model, { type: "basket", option: "call", strike: 0, weights: [1, -1] }, { epsilon: 0.02 }),
    );
    expectValue(result, exchangeOption([110, 100], [0.3, 0.2], c));
  });

  test.each([
    [16, "milstein", gpu],
    [64, "exact", cpu],
  ])("%d assets that move as one are one asset, under %s", async (count, scheme, engine) => {
    const model = { ...BLACK_SCHOLES, correlation: Array(count).fill(Array(count).fill(1)) };
    expectValue(
      await engine.price(jobOf(model, { ...CALL, type: "basket" }, { epsilon: 0.1, method: { scheme } })),
      VANILLA,
    );
  });
});

test("level 12 with subsampled areas runs with every sample and step accounted for", async () => {
  const job = jobOf(CLARK_CAMERON, pathPayoffs(1, 0.1).lookback, { method: { levyAreas: "subsampled" } });
  const { levels } = await gpu.convergence(job, { levels: 12, samples: 32 });
  expect(levels[12].samples).toBe(32);
  expect(levels[12].variance).toBeGreaterThan(0);
  expect(levels[12].variance).toBeLessThan(levels[6].variance / 20);
});

describe("users' formulas", () => {
  test("an odd power of a negative number is right, with the exponent as a parameter too", async () => {
    const job = jobOf(scalar(-2, "0", "1", { n: 3 }), formula("x^3 + x^n"), { epsilon: 0.05 });
    expectValue(await gpu.price(job), 2 * (-8 - 6));
  });

  test("the log of a negative number is an error that names the place", async () => {
    const outcome = gpu.price(jobOf(scalar(1, "0", "1"), formula("1 + log(x)")));
    await expect(outcome).rejects.toMatchObject({
      code: "invalid-operation",
      field: "payoff.expression",
      column: 5,
    });
  });

  test("the root of a negative number is warned of, and counts as 0", async () => {
    const result = await gpu.price(
      jobOf(scalar(0.04, "2 * (0.04 - x)", "0.5 * sqrt(x)"), formula("x"), { epsilon: 5e-4 }),
    );
    expect(result.warnings).toEqual([
      { code: "negative-root", message: expect.stringContaining("model.diffusion.x[0] (column 7)") },
    ]);
    expectValue(result, 0.04);
  });

  test.each([
    ["explodes", scalar(1, "x^2", "0.1"), "min(x, 1)"],
    ["overflows inside a min", scalar(100, "0", "1"), "min(x^20 / (x + 1)^20, 2)"],
    ["divides by 0", scalar(1, "0", "1", { a: 0 }), "x / a"],
  ])("an equation that %s is not converged", async (_, model, expression) => {
    const result = await gpu.price(jobOf(model, formula(expression), { maturity: 3 }));
    expect([result.converged, codesOf(result)]).toEqual([false, ["blow-up"]]);
    expect(result.value).toSatisfy(Number.isFinite);
  });

  test("a factor that keeps a power in range stays inside it", async () => {
    const [got, due] = await Promise.all(
      [gpu, cpu].map((engine) =>
        engine.price(jobOf(scalar(100, "0", "0.1 * x"), formula("min((0.01 * x)^20, 2)"), { epsilon: 0.01 })),
      ),
    );
    expectValue(got, due.value);
  });

  test("a stiff drift converges", async () => {
    const result = await gpu.price(
      jobOf(scalar(3, "-200 * (x - 1)", "10"), formula("x^2"), { epsilon: 0.01 }),
    );
    expectValue(result, 1 + 100 / 400);
    expect(result.method.baseSteps).toBeGreaterThanOrEqual(200);
  });

  test("a drift that is stiff only far from the start converges", async () => {
    // The stationary density is exp(-x^4 / 32), so x^4 has the mean 8.
    expectValue(
      await gpu.price(jobOf(scalar(0, "-x^3", "4"), formula("x^4"), { maturity: 4, epsilon: 0.1 })),
      8,
    );
  });

  test("names that are words of WGSL or JavaScript are only names", async () => {
    const model = {
      type: "custom",
      state: { var: 1 },
      parameters: { loop: 2, σ: 0, toString: 3 },
      drift: { var: "loop + toString" },
      diffusion: { var: ["σ"] },
    };
    expectValue(await gpu.price(jobOf(model, formula("var"), { epsilon: 1e-3 })), 6);
  });
});

import { describe, expect, test } from "vitest";
import { normalCdf } from "../../src/compiler/formula/normal-cdf.ts";
import { expectValue } from "../support/cases.ts";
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

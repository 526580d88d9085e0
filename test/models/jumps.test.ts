import { describe, expect, test } from "vitest";
import { normalCdf } from "../../src/compiler/formula/normal-cdf.ts";
import { validateJob } from "../../src/node.ts";
import { codesOf, expectGreek, expectValue, varianceError } from "../support/cases.ts";
import { blackScholesCall, curvature, downAndOutCall, slope } from "../support/closed-forms.ts";
import { atMaturity, contract, on, oneThread } from "../support/contracts.ts";
import { denoEngine } from "../support/deno.ts";
import { fourierValue } from "../support/fourier.ts";
import {
  BLACK_SCHOLES,
  CALIBRATED,
  CALL,
  formula,
  HESTON,
  jobOf,
  PUT,
  pathPayoffs,
  TWO_ASSETS,
  withJumps,
} from "../support/jobs.ts";

const gpu = denoEngine();
const cpu = oneThread();

const MERTON = withJumps(BLACK_SCHOLES);
const { digital: DIGITAL, barrier: KNOCK_OUT } = pathPayoffs(100, 85);
const GEOMETRIC = { ...PUT, type: "asian", average: "geometric" };

describe.each([
  ["only the end matters", "log(S / 100)", [0.02, 1, 60, 100, 1e4]],
  ["the path is watched", "minimum(log(S / 100))", [0.02, 1, 100]],
])("where %s", (_, expression, intensities) => {
  test.each(intensities)("%d jumps a year have a Poisson count on the GPU", async (intensity) => {
    // The dividend cancels the drift, so that log S is the count times the size of a jump.
    const size = -0.05 / Math.max(1, intensity);
    const still = { ...BLACK_SCHOLES, volatility: 0, rate: 0, dividend: -intensity * Math.expm1(size) };
    const job = jobOf(withJumps(still, intensity, size, 0), formula(expression));
    const samples = Math.round(2e5 / Math.max(1, intensity) ** 0.3);
    const [{ mean, variance }] = (await gpu.convergence(job, { levels: 2, samples })).levels;
    expect(Math.abs(mean / size - intensity)).toBeLessThan(4 * Math.sqrt(intensity / samples));
    const error = varianceError({ kurtosis: 3 + 1 / intensity }, samples);
    expect(Math.abs(variance / size ** 2 / intensity - 1)).toBeLessThan(4 * error);
  });
});

describe.each([
  ["exact", MERTON],
  ["euler", MERTON],
  ["milstein", MERTON],
  ["ninomiya-victoir", withJumps(HESTON)],
  ["qe", withJumps(HESTON)],
  ["exact-variance", withJumps({ ...HESTON, sigma: 0.6 })],
])("under %s", (scheme, model) => {
  test.each([
    ["a digital", DIGITAL, 0.003],
    ["an average of fixings", { ...GEOMETRIC, fixings: 4 }, 0.06],
    ["a continuous average", GEOMETRIC, 0.06],
  ])("%s has its Fourier value", async (_, payoff, epsilon) => {
    const job = jobOf(model, payoff, { epsilon, method: { scheme } });
    expectValue(await cpu.price(job), fourierValue(job));
  });
});

test.each(["euler", "milstein"])("%s follows many jumps that a steep drift offsets", async (scheme) => {
  const job = jobOf(withJumps(BLACK_SCHOLES, 1000, -0.02, 0), PUT, { epsilon: 0.2, method: { scheme } });
  expectValue(await cpu.price(job), fourierValue(job));
});

test.each([0.02, 0.001])("a crash of intensity %d is found where nothing else pays", async (intensity) => {
  const model = withJumps({ ...BLACK_SCHOLES, volatility: 0.05 }, intensity, -0.5, 0);
  // One crash leaves the put in the money for certain, and none leaves it out.
  const forward = 100 * Math.exp(0.05 - intensity * Math.expm1(-0.5));
  const expected =
    Math.exp(-0.05) *
    (80 * -Math.expm1(-intensity) - (100 * Math.exp(0.05) - forward * Math.exp(-intensity)));
  expectValue(await cpu.price(jobOf(model, { ...PUT, strike: 80 }, { epsilon: expected / 5 })), expected);
});

describe("with intensity 0", () => {
  const none = (model) => withJumps(model, 0, -0.5, 0.3);
  test.each([
    ["a call", none(BLACK_SCHOLES), CALL, 0.002, blackScholesCall(BLACK_SCHOLES, 100)],
    ["a barrier", none(BLACK_SCHOLES), KNOCK_OUT, 0.02, downAndOutCall(BLACK_SCHOLES, 100, 85)],
    ["a Heston put", none(CALIBRATED), PUT, 0.02, fourierValue(jobOf(CALIBRATED, PUT))],
  ])("%s has its value without jumps", async (_, model, payoff, epsilon, expected) => {
    expectValue(await cpu.price(jobOf(model, payoff, { epsilon })), expected);
  });
});

describe("between the dates", () => {
  test.each(["exact", "milstein"])("a jump to ruin knocks out, under %s", async (scheme) => {
    // Until it comes, the asset grows faster by the intensity; and the chance that it never does is a discount.
    const expected = downAndOutCall({ ...BLACK_SCHOLES, rate: 0.35 }, 100, 85);
    const job = jobOf(withJumps(BLACK_SCHOLES, 0.3, -10, 0), KNOCK_OUT, { epsilon: 0.1, method: { scheme } });
    expectValue(await cpu.price(job), expected);
  });

  test("a rebate is paid at the jump", async () => {
    const model = withJumps({ ...BLACK_SCHOLES, volatility: 0, rate: 0.4 }, 0.8, -1.5, 0);
    const payoff = { ...KNOCK_OUT, strike: 1000, rebate: 10, rebateAt: "hit" };
    const expected = 10 * (0.8 / 1.2) * (1 - Math.exp(-1.2));
    expectValue(await cpu.price(jobOf(model, payoff, { epsilon: 0.03 })), expected);
  });

  // By Kac's formula, the mean maximum of log S is the integral of E[max(log S, 0)] / t.
  test.each([MERTON, withJumps(BLACK_SCHOLES, 30, 0.01, 0.04)])(
    "a lookback sees the maximum %#",
    async (model) => {
      const { intensity, mean, volatility } = model.jumps;
      const drift = 0.05 - 0.02 - intensity * Math.expm1(mean + volatility ** 2 / 2);
      function positivePart(t) {
        let sum = 0;
        for (let n = 0, chance = Math.exp(-intensity * t); n < 100; chance *= (intensity * t) / ++n) {
          const [m, s] = [drift * t + n * mean, Math.sqrt(0.04 * t + n * volatility ** 2)];
          sum +=
            chance * (m * normalCdf(m / s) + (s * Math.exp(-0.5 * (m / s) ** 2)) / Math.sqrt(2 * Math.PI));
        }
        return sum;
      }
      const roots = Array.from({ length: 200 }, (_, i) => (i + 0.5) / 200);
      const integral = roots.reduce((sum, u) => sum + (2 * positivePart(u * u)) / u / 200, 0);
      const result = await cpu.price(jobOf(model, formula("maximum(log(S / 100))"), { epsilon: 0.001 }));
      expectValue(result, Math.exp(-0.05) * integral);
    },
  );
});

describe("with dates", () => {
  test("curves count by their values at the maturity", async () => {
    const rate = { times: [0.3, 1], values: [0.01, 0.05] };
    const volatility = { times: [0.6, 1], values: [0.1, 0.2] };
    const result = await cpu.price(jobOf({ ...MERTON, rate, volatility }, DIGITAL, { epsilon: 0.001 }));
    expectValue(result, fourierValue(jobOf(MERTON, DIGITAL)));
  });

  test("a cash dividend comes after the jumps before it", async () => {
    const model = { ...MERTON, cashDividends: [{ time: 1, amount: 10 }] };
    const result = await cpu.price(jobOf(model, CALL, { epsilon: 0.04 }));
    expectValue(result, fourierValue(jobOf(MERTON, { ...CALL, strike: 110 })));
  });

  test("a contract's spans each have their own jumps", async () => {
    const events = [on([0.2], "first = S"), atMaturity("pay 100 * max(1 - S / first, 0)")];
    const result = await cpu.price(
      jobOf(MERTON, contract(events, { variables: { first: 1 } }), { epsilon: 0.04 }),
    );
    expectValue(result, Math.exp(-0.05 * 0.2) * fourierValue(jobOf(MERTON, PUT, { maturity: 0.8 })));
  });
});

test.each([
  ["a put", PUT, 0.01],
  ["a digital", DIGITAL, 5e-4],
  ["a continuous average", GEOMETRIC, 0.015],
])("%s has the Greeks of its Fourier value", async (_, payoff, epsilon) => {
  const job = jobOf(MERTON, payoff, { epsilon });
  const by = (key) => (value) => fourierValue({ ...job, model: { ...MERTON, [key]: value } });
  const byJumps = (key) => (value) => by("jumps")({ ...MERTON.jumps, [key]: value });
  const due = {
    delta: slope(by("spot"), 100),
    gamma: curvature(by("spot"), 100, 0.1),
    vega: slope(by("volatility"), 0.2),
    theta: -slope((maturity) => fourierValue({ ...job, maturity }), 1),
    ...Object.fromEntries(
      Object.entries(MERTON.jumps).map(([key, value]) => [`model.jumps.${key}`, slope(byJumps(key), value)]),
    ),
  };
  const result = await gpu.price({ ...job, greeks: Object.keys(due) });
  for (const [name, value] of Object.entries(due)) expectGreek(result, name, value);
  expect(result.greeks["model.jumps.volatility"].standardError).toBeLessThan(
    0.1 * Math.abs(due["model.jumps.volatility"]),
  );
});

test("the first jumps have a Greek at intensity 0", async () => {
  const valueAt = (intensity) => fourierValue(jobOf(withJumps(BLACK_SCHOLES, intensity), PUT));
  const job = jobOf(withJumps(BLACK_SCHOLES, 0), PUT, { epsilon: 0.002, greeks: ["model.jumps.intensity"] });
  const result = await cpu.price(job);
  expectGreek(result, "model.jumps.intensity", slope(valueAt, 0));
  expect(result.greeks["model.jumps.intensity"].standardError).toBeLessThan(0.25);
});

test("jumps that make the tails heavy are warned of", async () => {
  const result = await cpu.price(jobOf(withJumps(BLACK_SCHOLES, 1, 0, 1.5), CALL, { epsilon: 50 }));
  expect(codesOf(result)).toContain("heavy-tails");
});

test.each([
  [withJumps(TWO_ASSETS), /model\.jumps.*one asset/],
  [withJumps(BLACK_SCHOLES, -1), /model\.jumps\.intensity/],
  [withJumps(BLACK_SCHOLES, 1e4), /model\.jumps\.intensity.*100000 jumps/],
  [withJumps(BLACK_SCHOLES, 1, -0.1, 15), /model\.jumps\.volatility.*fraction/],
])("bad jumps are refused %#", (model, message) => {
  expect(() => validateJob(jobOf(model, { ...CALL, type: "basket" }, { maturity: 20 }))).toThrow(message);
});

import { describe, expect, test } from "vitest";
import { validateJob } from "../../src/node.ts";
import { casesIn, expectGreek, expectValue, varianceError } from "../support/cases.ts";
import { blackScholesCall, curvature, slope } from "../support/closed-forms.ts";
import { atMaturity, contract, oneThread } from "../support/contracts.ts";
import { denoEngine } from "../support/deno.ts";
import { fourierValue } from "../support/fourier.ts";
import { BLACK_SCHOLES, CALIBRATED, CALL, jobOf, PUT } from "../support/jobs.ts";

const engine = denoEngine();
const cpu = oneThread();

const method = { scheme: "exact-variance" };

/** By Stirling's series, ten places further on. */
function logGamma(a) {
  if (a < 10) return logGamma(a + 1) - Math.log(a);
  return (a - 0.5) * Math.log(a) - a + Math.log(2 * Math.PI) / 2 + 1 / (12 * a) - 1 / (360 * a ** 3);
}

const sumOf = (length, term) => Array.from({ length }, (_, i) => term(i)).reduce((a, b) => a + b);

/** A Poisson mixture of central laws, each by the series of the incomplete gamma function. */
function noncentralChiSquareCdf(x, d, noncentrality) {
  const weight = (mean, k) =>
    k === 0 ? Math.exp(-mean) : Math.exp(k * Math.log(mean) - mean - logGamma(k + 1));
  return sumOf(60, (j) => weight(noncentrality / 2, j) * sumOf(200, (k) => weight(x / 2, d / 2 + j + k)));
}

describe.each([0.01, 0.1, 0.5, 1, 4, 100])("the variance with %d degrees of freedom", (d) => {
  const SAMPLES = 2e5;
  const { kappa, theta } = CALIBRATED;
  const sigma = Math.sqrt((4 * kappa * theta) / d);
  const scale = (sigma ** 2 * (1 - Math.exp(-kappa))) / (4 * kappa);

  /** Over a year in one step, in two and in four. */
  async function momentsOf(v0, parameters) {
    const payoff = contract([atMaturity("pay weight * v + (v < cut)")], { parameters });
    const job = jobOf({ ...CALIBRATED, rate: 0, v0, sigma }, payoff, { method: { ...method, baseSteps: 1 } });
    return (await engine.convergence(job, { levels: 2, samples: SAMPLES })).levels;
  }

  test.each([0, 3])("has the noncentral chi-square law of noncentrality %d", async (noncentrality) => {
    const v0 = noncentrality * scale * Math.exp(kappa);
    const [mean, variance] = [d + noncentrality, 2 * (d + 2 * noncentrality)];
    const kurtosis = 3 + (48 * (d + 4 * noncentrality)) / variance ** 2;
    for (const { fineMean, fineVariance } of await momentsOf(v0, { weight: 1 / scale, cut: -1 })) {
      expect(Math.abs(fineMean - mean)).toBeLessThan(4.5 * Math.sqrt(variance / SAMPLES));
      expect(Math.abs(fineVariance / variance - 1)).toBeLessThan(4.5 * varianceError({ kurtosis }, SAMPLES));
    }
    for (const cut of d <= 1 ? [1e-6, 0.01, 1] : [0.8 * d]) {
      const mass = noncentralChiSquareCdf(cut, d, noncentrality);
      for (const { fineMean } of await momentsOf(v0, { weight: 0, cut: cut * scale }))
        expect(Math.abs(fineMean - mass), `below ${cut}`).toBeLessThan(
          4.5 * Math.sqrt((mass * (1 - mass)) / SAMPLES),
        );
    }
  });
});

// Measured by a separate program in double precision, from level 1 on 2^level steps.
test.each([
  ["one-year call", {}, [6.5, 3.8, 1.6, 0.51, 0.14, 0.037, 0.0094]],
  ["Andersen I", {}, [28, 41, 38, 23, 10, 3.3, 0.92]],
  ["five-year put, low variance", { strike: 99.06 }, [7.7, 5.2, 2.5, 0.75, 0.21, 0.05, 0.012]],
])("the level variances of %s are within 15 per cent of the known ones", async (name, terms, variances) => {
  const { job } = casesIn("market").find((known) => known.name === name);
  const { levels } = await engine.convergence(
    { ...job, payoff: { ...job.payoff, ...terms }, method: { ...method, baseSteps: 1 } },
    { levels: 7, samples: 1e5 },
  );
  for (const [i, due] of variances.entries())
    expect(Math.abs(levels[i + 1].variance / due - 1), `level ${i + 1}`).toBeLessThan(
      0.15 + 3 * varianceError(levels[i + 1], 1e5),
    );
});

test.each([
  { v0: 0 },
  { kappa: 0 },
  { theta: 0 },
  { kappa: 0.1, theta: 0.025, sigma: 1 },
  { sigma: 1.5, rho: 0.9 },
  { sigma: 0.01 },
])("prices a put at %o", async (change) => {
  const job = jobOf({ ...CALIBRATED, ...change }, PUT, { epsilon: 0.01, method });
  expectValue(await engine.price(job), fourierValue(job));
});

test.each([0, 1e-6])("is Black–Scholes in single precision at sigma %d", async (sigma) => {
  const model = { ...CALIBRATED, dividend: 0, v0: 0.09, sigma };
  const { rate, v0, kappa, theta } = model;
  const volatility = Math.sqrt(theta + ((v0 - theta) * (1 - Math.exp(-kappa))) / kappa);
  const result = await engine.price(jobOf(model, PUT, { epsilon: 0.01, method }));
  expectValue(result, blackScholesCall({ spot: 100, rate, volatility }, 100) - 100 * (1 - Math.exp(-rate)));
});

test("has the Greeks of the Fourier integral", async () => {
  const job = jobOf(CALIBRATED, PUT, { epsilon: 0.02, method });
  const by = (key) => (value) => fourierValue({ ...job, model: { ...CALIBRATED, [key]: value } });
  const due = {
    delta: slope(by("spot"), 100),
    gamma: curvature(by("spot"), 100),
    vega: 2 * Math.sqrt(CALIBRATED.v0) * slope(by("v0"), CALIBRATED.v0),
    theta: -slope((maturity) => fourierValue({ ...job, maturity }), 1),
    ...Object.fromEntries(
      ["kappa", "sigma", "rho"].map((key) => [`model.${key}`, slope(by(key), CALIBRATED[key])]),
    ),
  };
  const result = await cpu.price({ ...job, greeks: Object.keys(due) });
  for (const [name, value] of Object.entries(due)) {
    expectGreek(result, name, value);
    expect(result.greeks[name].standardError, name).toBeLessThan(0.2 * Math.abs(value));
  }
});

test.each([
  [BLACK_SCHOLES, method, /method\.scheme.*cannot step this model.*one of: exact,/],
  [CALIBRATED, { ...method, antithetic: true }, /method\.antithetic.*Leave this out/],
])("is refused where it cannot work %#", (model, given, message) => {
  expect(() => validateJob(jobOf(model, CALL, { method: given }))).toThrow(message);
});

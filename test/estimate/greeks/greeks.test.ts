import { describe, expect, test } from "vitest";
import { expectGreek } from "../../support/cases.ts";
import {
  blackScholesCall,
  curvature,
  digitalCall,
  downAndOutCall,
  exchangeOption,
  slope,
} from "../../support/closed-forms.ts";
import { denoEngine } from "../../support/deno.ts";
import {
  BLACK_SCHOLES,
  CALL,
  CLARK_CAMERON,
  formula,
  HESTON,
  HESTON_WRITTEN_OUT,
  jobOf,
  PUT,
  pathPayoffs,
  scalar,
  TWO_ASSETS,
} from "../../support/jobs.ts";

const engine = denoEngine();

/** Each Greek of a closed form `valueOf(model, maturity)` at BLACK_SCHOLES. */
function greeksOf(valueAt, model = BLACK_SCHOLES) {
  const by = (key) => (value) => valueAt({ ...model, [key]: value }, 1);
  return {
    delta: slope(by("spot"), model.spot),
    gamma: curvature(by("spot"), model.spot),
    vega: slope(by("volatility"), model.volatility),
    rho: slope(by("rate"), model.rate),
    theta: -slope((maturity) => valueAt(model, maturity), 1),
  };
}

const callGreeks = greeksOf((model, maturity) => blackScholesCall(model, 100, maturity));
const digitalGreeks = greeksOf((model, maturity) => digitalCall(model, 100, maturity));
const { barrier, digital } = pathPayoffs(100, 85);

describe("the bias of a Greek is within half a per cent", () => {
  test.each([
    ["call", CALL, "exact", 0.002, callGreeks],
    ["call", CALL, "milstein", 0.002, callGreeks],
    ["digital", digital, "exact", 1e-4, digitalGreeks],
    ["digital", digital, "milstein", 2e-4, digitalGreeks],
    ["digital as a formula", formula("S > 100"), "exact", 1e-4, digitalGreeks],
    [
      "barrier",
      barrier,
      "exact",
      0.003,
      greeksOf((model, maturity) => downAndOutCall(model, 100, 85, maturity)),
    ],
  ])("for the %s %#", async (_, payoff, scheme, epsilon, due) => {
    const result = await engine.price(
      jobOf(BLACK_SCHOLES, payoff, { epsilon, greeks: Object.keys(due), method: { scheme } }),
    );
    for (const name of Object.keys(due)) expectGreek(result, name, due[name], 0.005);
    expect(result.greeks.delta.method).toBe(payoff.type === "custom" ? "finite-difference" : "pathwise");
    expect(result.greeks.delta.standardError).toBeLessThan(0.005 * due.delta);
  });
});

test("a step does not cross a barrier that is close by", async () => {
  const model = { ...BLACK_SCHOLES, spot: 85.2 };
  const due = greeksOf((each) => downAndOutCall(each, 100, 85), model);
  const result = await engine.price(jobOf(model, barrier, { epsilon: 1e-4, greeks: ["delta", "gamma"] }));
  expectGreek(result, "delta", due.delta);
  expectGreek(result, "gamma", due.gamma, 0.05);
});

test("there is one for each asset, and one for the correlation", async () => {
  const payoff = { type: "basket", option: "call", strike: 0, weights: [1, -1] };
  const result = await engine.price(
    jobOf(TWO_ASSETS, payoff, { epsilon: 0.01, greeks: ["delta", "vega.S2", "model.correlation"] }),
  );
  const due = {
    "delta.S1": slope((spot) => exchangeOption([spot, 100], [0.3, 0.2], 0.6), 110),
    "delta.S2": slope((spot) => exchangeOption([110, spot], [0.3, 0.2], 0.6), 100),
    "vega.S2": slope((volatility) => exchangeOption([110, 100], [0.3, volatility], 0.6), 0.2),
    "model.correlation": slope((c) => exchangeOption([110, 100], [0.3, 0.2], c), 0.6),
  };
  expect(Object.keys(result.greeks)).toEqual(Object.keys(due));
  for (const name of Object.keys(due)) expectGreek(result, name, due[name]);
});

test("a parameter on the edge of its domain takes a one-sided step", async () => {
  const model = {
    ...TWO_ASSETS,
    correlation: [
      [1, -1],
      [-1, 1],
    ],
  };
  const payoff = { type: "basket", option: "call", strike: 0, weights: [1, -1] };
  const result = await engine.price(jobOf(model, payoff, { epsilon: 0.005, greeks: ["model.correlation"] }));
  expectGreek(
    result,
    "model.correlation",
    slope((c) => exchangeOption([110, 100], [0.3, 0.2], c), -1),
  );
});

test("Heston's vega is per unit of the initial volatility", async () => {
  const model = { ...HESTON, kappa: 0, sigma: 0 };
  const result = await engine.price(jobOf(model, CALL, { epsilon: 0.01, greeks: Object.keys(callGreeks) }));
  for (const name of Object.keys(callGreeks)) expectGreek(result, name, callGreeks[name]);
});

test.each([
  ["qe", HESTON, "model.v0"],
  ["milstein", HESTON_WRITTEN_OUT, "model.v"],
])("the Heston put's Greeks hold under %s", async (scheme, model, variance) => {
  const result = await engine.price(
    jobOf(model, PUT, { epsilon: 0.02, greeks: ["delta", variance], method: { scheme } }),
  );
  expectGreek(result, "delta", -0.328614);
  expectGreek(result, variance, 39.7158);
});

test("a user's parameter and initial state are differentiated along the path", async () => {
  const job = jobOf(scalar(2, "-k * x", "1", { k: 0.5 }), formula("integral(x)"), {
    epsilon: 0.001,
    greeks: ["delta", "model.k"],
  });
  const valueAt = (x, k) => (x * (1 - Math.exp(-k))) / k;
  const result = await engine.price(job);
  expectGreek(result, "delta", valueAt(1, 0.5));
  expectGreek(
    result,
    "model.k",
    slope((k) => valueAt(2, k), 0.5),
  );
});

test("Greeks pass through Lévy areas and bridges", async () => {
  // A martingale that is stopped at the strike is worth its distance from it.
  const payoff = { ...pathPayoffs(1, 0.1).barrier, strike: 0.1 };
  const result = await engine.price(
    jobOf(CLARK_CAMERON, payoff, { epsilon: 0.004, greeks: ["delta"], method: { levyAreas: "subsampled" } }),
  );
  expectGreek(result, "delta", 1);
});

test("standard errors match the spread over seeds", async () => {
  const job = jobOf(BLACK_SCHOLES, CALL, {
    epsilon: 0.05,
    greeks: ["gamma"],
    method: { scheme: "milstein" },
  });
  const results = await engine.priceAll(Array.from({ length: 200 }, (_, seed) => ({ ...job, seed })));
  const squares = results.map(
    ({ greeks: { gamma } }) => ((gamma.value - callGreeks.gamma) / gamma.standardError) ** 2,
  );
  expect(Math.abs(squares.reduce((a, b) => a + b) / 200 - 1)).toBeLessThan(4 * Math.sqrt(2 / 200));
});

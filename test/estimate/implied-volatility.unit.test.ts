import { expect, test } from "vitest";
import { impliedVolatilityOf } from "../../src/estimate/price.ts";
import { prepare } from "../../src/job/prepare.ts";
import { blackScholesCall } from "../support/closed-forms.ts";
import { engineOn } from "../support/engines.ts";

const engine = engineOn("cpu");
const MODEL = { type: "black-scholes", spot: 100, volatility: 0.25, rate: 0.05, dividend: 0.02 };
const jobOf = (payoff, model = {}) => ({
  model: { ...MODEL, ...model },
  payoff: { type: "european", option: "call", strike: 100, ...payoff },
  maturity: 2,
  epsilon: 0.005,
});

test.each([60, 100, 180])("the formula's value at the strike %i gives its volatility back", (strike) => {
  const value = blackScholesCall(MODEL, strike, 2);
  expect(impliedVolatilityOf(prepare(jobOf({ strike })), value, 0)).toBeCloseTo(0.25, 6);
});

// Vega is over 40 in these cases, which turns an error in the value into one in the volatility.
const TOLERANCE = (3.5 * 0.005) / 40;

test("a put under curves has the curve's volatility", async () => {
  const curves = {
    rate: { times: ["6M", 1], values: [0.01, 0.04] },
    dividend: { times: [1, 3], values: [0, 0.03] },
  };
  const { impliedVolatility } = await engine.price(jobOf({ option: "put" }, curves));
  expect(Math.abs(impliedVolatility - 0.25)).toBeLessThan(TOLERANCE);
});

test("a call and a put agree beside a cash dividend, so the forward is right", async () => {
  const model = { cashDividends: [{ time: 1, amount: 5 }] };
  const [call, put] = await engine.priceAll(["call", "put"].map((option) => jobOf({ option }, model)));
  expect(Math.abs(call.impliedVolatility - put.impliedVolatility)).toBeLessThan(2 * TOLERANCE);
});

test.each([[{ strike: 1 }], [{ strike: -5 }], [{ strike: 1e4 }], [{ type: "digital" }]])(
  "%j has none",
  async (payoff) => {
    expect(await engine.price(jobOf(payoff))).not.toHaveProperty("impliedVolatility");
  },
);

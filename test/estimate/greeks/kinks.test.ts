// Jobs that start on a kink of their payoff, or next to one, where the slope of a path depends on the side it is taken from.
import { describe, test } from "vitest";
import { normalCdf } from "../../../src/compiler/formula/normal-cdf.ts";
import { expectGreek } from "../../support/cases.ts";
import {
  blackScholesCall,
  curvature,
  digitalCall,
  downAndOutCall,
  exchangeOption,
  slope,
} from "../../support/closed-forms.ts";
import { atMaturity, contract, on } from "../../support/contracts.ts";
import { engineOn } from "../../support/engines.ts";
import { BLACK_SCHOLES, CALL, formula, jobOf, TWO_ASSETS } from "../../support/jobs.ts";

const DAY = 1 / 365;

/** Of `priceOf(model, maturity)`, by differences that are short beside every distance in these jobs. */
function greeksOf(priceOf, maturity = 1) {
  const by = (key) => (value) => priceOf({ ...BLACK_SCHOLES, [key]: value }, maturity);
  return {
    delta: slope(by("spot"), BLACK_SCHOLES.spot),
    gamma: curvature(by("spot"), BLACK_SCHOLES.spot),
    vega: slope(by("volatility"), BLACK_SCHOLES.volatility),
    rho: slope(by("rate"), BLACK_SCHOLES.rate),
    theta: -slope((time) => priceOf(BLACK_SCHOLES, time), maturity, maturity / 1000),
  };
}

/** The first derivatives by the model's keys, for a value that is proportional to the spot and so has no gamma. */
function slopesOf(priceOf) {
  const { delta, vega, rho } = greeksOf(priceOf);
  return { delta, vega, rho };
}

/** Goldman, Sosin and Gatto's call on the final price less the minimum. */
function lookbackCall({ spot, volatility, rate }, least, maturity) {
  const deviation = volatility * Math.sqrt(maturity);
  const power = (2 * rate) / volatility ** 2;
  const d1 = (Math.log(spot / least) + rate * maturity) / deviation + deviation / 2;
  const image = (least / spot) ** power * normalCdf(power * deviation - d1) * Math.exp(-rate * maturity);
  return (
    blackScholesCall({ spot, volatility, rate }, least, maturity) + (spot / power) * (image - normalCdf(-d1))
  );
}

const call = (model, maturity) => blackScholesCall(model, 100, maturity);
const straddle = (model, strike, maturity) =>
  2 * blackScholesCall(model, strike, maturity) - model.spot + strike * Math.exp(-model.rate * maturity);
const LOOKBACK = { type: "lookback", option: "call" };
const STILL = { ...BLACK_SCHOLES, volatility: 0, rate: 0 };
const TWINS = {
  ...TWO_ASSETS,
  spot: [100, 100],
  volatility: [0.2, 0.3],
  dividend: 0,
  correlation: [
    [1, 0.5],
    [0.5, 1],
  ],
};
const exchange = (spot) => exchangeOption([spot, 100], TWINS.volatility, 0.5);

const KINKS = [
  ...[
    ["a day", DAY],
    ["an hour", DAY / 24],
  ].flatMap(([span, maturity]) => [
    [
      `a call at the money with ${span} left`,
      jobOf(BLACK_SCHOLES, CALL, { maturity }),
      greeksOf(call, maturity),
    ],
    [
      `a digital at the money with ${span} left`,
      jobOf(BLACK_SCHOLES, { ...CALL, type: "digital" }, { maturity }),
      greeksOf((model, time) => digitalCall(model, 100, time), maturity),
    ],
  ]),
  [
    "a straddle at the money with a day left, as a formula",
    jobOf(BLACK_SCHOLES, formula("abs(S - 100)"), { maturity: DAY }),
    greeksOf((model, time) => straddle(model, 100, time), DAY),
  ],
  [
    "a call at the forward with no volatility, as a formula",
    jobOf(STILL, formula("max(S - 100, 0)")),
    { vega: 100 / Math.sqrt(2 * Math.PI) },
  ],
  ...["call", "put"].map((option) => [
    `a ${option} at the forward with no volatility`,
    jobOf(STILL, { ...CALL, option }),
    { vega: 100 / Math.sqrt(2 * Math.PI) },
  ]),
  ["a lookback with no volatility", jobOf(STILL, LOOKBACK), { vega: 100 * Math.sqrt(2 / Math.PI) }],
  [
    "a call at the forward with next to no volatility",
    jobOf({ ...STILL, volatility: 1e-4 }, CALL),
    { delta: 0.5, gamma: 100 / Math.sqrt(2 * Math.PI), vega: 100 / Math.sqrt(2 * Math.PI) },
  ],
  [
    "a lookback whose minimum moves with the spot",
    jobOf(BLACK_SCHOLES, LOOKBACK),
    slopesOf((model) => lookbackCall(model, model.spot, 1)),
  ],
  ...[100, 99.9].map((runningMin) => [
    `a lookback whose minimum so far is ${runningMin}`,
    jobOf(BLACK_SCHOLES, { ...LOOKBACK, runningMin }),
    greeksOf((model, time) => lookbackCall(model, runningMin, time)),
  ]),
  [
    "the better of two equal spots",
    jobOf(TWINS, { type: "best-of", option: "call", strike: 0 }),
    { "delta.S1": slope(exchange, 100), "gamma.S1": curvature(exchange, 100) },
  ],
  [
    "the worse of two equal spots",
    jobOf(TWINS, { type: "worst-of", option: "call", strike: 0 }),
    { "delta.S1": 1 - slope(exchange, 100), "gamma.S1": -curvature(exchange, 100) },
  ],
  ...[99, 99.9].map((barrier) => [
    `a knock-out next to its barrier at ${barrier}`,
    jobOf(BLACK_SCHOLES, { ...CALL, type: "barrier", kind: "down-and-out", barrier }),
    greeksOf((model, time) => downAndOutCall(model, 100, barrier, time)),
  ]),
  [
    "a contract that starts from two kinks that cancel",
    jobOf(
      BLACK_SCHOLES,
      contract([atMaturity("pay max(S - 100, 0) + cash")], {
        variables: { cash: "max(S, 100) + min(100, S)" },
      }),
      { epsilon: 0.02 },
    ),
    greeksOf((model, time) => call(model, time) + (model.spot + 100) * Math.exp(-model.rate * time)),
  ],
  ...[
    ["max(S, 100) + min(S, 100)", 1],
    ["2 * max(S - 100, 0) - abs(S - 100)", 1],
    ["max(S - 100, 0) - max(100 - S, 0)", 1],
    ["abs(S - 100) - abs(100 - S)", 0],
    ["min(max(S, 100), 100)", 0],
  ].map(([cash, delta]) => [
    `a contract that starts from ${cash}`,
    jobOf(BLACK_SCHOLES, contract([atMaturity("pay max(S - 100, 0) + cash")], { variables: { cash } }), {
      epsilon: 0.02,
    }),
    { delta: greeksOf(call).delta + delta * Math.exp(-BLACK_SCHOLES.rate) },
  ]),
  [
    "a contract whose first date, a day ahead, compares the spot with its start",
    jobOf(BLACK_SCHOLES, contract([on([DAY], "pay abs(S - start)")], { variables: { start: "S" } })),
    slopesOf((model) => straddle(model, model.spot, DAY)),
  ],
  [
    "a contract whose parameter puts it on a kink in its first line",
    jobOf(
      BLACK_SCHOLES,
      contract([on([0.5], "owed = max(owed, floor) + min(owed, floor)"), atMaturity("pay owed * S")], {
        variables: { owed: 1 },
        parameters: { floor: 1 },
      }),
      { epsilon: 0.02 },
    ),
    { "payoff.floor": 100, delta: 2 },
  ],
  [
    "a contract whose strike is set on the date that it first pays",
    jobOf(
      BLACK_SCHOLES,
      contract([on([0.5], "strike = S"), on([0.5, 1], "pay max(S - strike, 0)")], {
        variables: { strike: 0 },
      }),
      { epsilon: 0.02 },
    ),
    slopesOf((model) => blackScholesCall(model, model.spot, 0.5)),
  ],
];

describe.each(["gpu", "cpu"])("on the %s back end", (backend) => {
  const engine = engineOn(backend);

  test.each(KINKS)("%s", async (_, job, due) => {
    const result = await engine.price({ epsilon: 0.002, ...job, greeks: Object.keys(due) });
    for (const [name, value] of Object.entries(due)) expectGreek(result, name, value);
  });
});

import { expect, test } from "vitest";
import { stressedPaymentOf } from "../../../src/estimate/rare/stress.ts";
import { prepare } from "../../../src/job/prepare.ts";
import { atMaturity, contract, on } from "../../support/contracts.ts";
import { BLACK_SCHOLES, formula, HESTON, jobOf, scalar } from "../../support/jobs.ts";

const MONTHLY = { every: "1M" };
const sizeOf = (payoff, model = BLACK_SCHOLES, more = {}) =>
  stressedPaymentOf(prepare(jobOf(model, payoff, more)));

// Each would otherwise set off a long search, and a warning, for a payment that it never makes.
test.each([
  [
    "an average",
    contract([on(MONTHLY, "sum = sum + S"), atMaturity("pay max(sum / 12 - 100, 0)")], {
      variables: { sum: 0 },
    }),
    100,
  ],
  [
    "an average that passes through another variable",
    contract([on(MONTHLY, "next = sum + S", "sum = next"), atMaturity("pay sum / 12 - 100 if sum > 1200")], {
      variables: { sum: 0, next: 0 },
    }),
    100,
  ],
  [
    "a cap that is switched off",
    contract([
      { ...on([0.5, 1], "pay min(max(S - 100, floor), cap)"), with: { floor: [0, -1e9], cap: [5, 1e9] } },
    ]),
    300,
  ],
  [
    "a time that starts at never",
    contract([on(MONTHLY, "hit = min(hit, t + 1e9 * (S < 110))"), atMaturity("pay 10 * hit if hit <= 1")], {
      variables: { hit: 1e9 },
    }),
    10,
  ],
  [
    "a strike that stands for never",
    contract([on([0.5], "start = S"), atMaturity("pay 1 + max(S / start - cap, 0)")], {
      variables: { start: 1 },
      parameters: { cap: 1e9 },
    }),
    1,
  ],
  [
    "a strike that is not yet set",
    contract(
      [
        on(MONTHLY, "strike = S if S > 110 and not isSet", "isSet = 1 if S > 110"),
        atMaturity("pay max(strike - S, 0) if isSet"),
      ],
      { variables: { strike: 1e9, isSet: 0 } },
    ),
    100,
  ],
  [
    "an average over the dates that count",
    contract(
      [
        on(MONTHLY, "count = count + (S > 90)", "sum = sum + S * (S > 90)"),
        atMaturity("pay sum / max(count, 1e-9)"),
      ],
      { variables: { count: 0, sum: 0 } },
    ),
    300,
  ],
  [
    "a sum that is repaid on any one date",
    contract([on(MONTHLY, "pay 100 if S > 110", "stop if S > 110")]),
    100,
  ],
  ["a condition that no path meets", formula("1 + 1e6 * (S > 1e4)"), 1],
])("no large payment is read into %s", (_, payoff, most) => expect(sizeOf(payoff)).toBeLessThanOrEqual(most));

test("nor into a state that its drift holds close", () => {
  // Its deviation settles at 0.1, and its diffusion alone would give 1.
  expect(sizeOf(formula("x"), scalar(0, "-50 * x", "1"))).toBeCloseTo(2 * 5.5 * 0.1);
});

test.each([
  [
    "beyond the forward",
    1e5,
    formula("1e5 * (S > 178)"),
    { ...BLACK_SCHOLES, volatility: 0.03, rate: 0.06 },
    { maturity: 5 },
  ],
  [
    "beside a line that has no bound",
    1e5,
    contract(
      [
        on([0.5], "start = S if t < 0.75"),
        atMaturity("pay 1 / (S > 0.9 * start)", "pay 1e5 * S / start if S / start > 2.1"),
      ],
      { variables: { start: 0 } },
    ),
  ],
  ["in a smooth narrow peak", 1e4, formula("1e4 * exp(-1e6 * (S - 90)^2)")],
  ["in a fat tail", 2e5, formula("1e4 * max(20 - S, 0)"), HESTON],
  [
    "after a path that turns on every date",
    1e5,
    contract(
      [
        on(MONTHLY, "up = S > last", "turns = turns + (up != was)", "was = up", "last = S"),
        atMaturity("pay 1e5 * max(turns - 11, 0)"),
      ],
      { variables: { up: 0, was: 0, turns: 0, last: "S" } },
    ),
  ],
  [
    "in many small payments that one rare date sets off",
    6e3,
    contract([on([0.01], "isOn = S > 110"), on({ every: 1 / 60 }, "pay 100 * isOn")], {
      variables: { isOn: 0 },
    }),
  ],
])("a large payment is seen %s", (_, size, payoff, model = BLACK_SCHOLES, more = {}) =>
  expect(Math.abs(Math.log2(sizeOf(payoff, model, more) / size))).toBeLessThan(1),
);

test.each(["max(S - K, 0)", "max(S, K)", "-min(S, K)"])(
  "the peak of a narrow butterfly deep in the money is not missed, with legs of %s",
  (leg) => {
    const [low, middle, high] = [59.9999, 60, 60.0001].map((strike) => `(${leg.replace("K", strike)})`);
    expect(sizeOf(formula(`1e10 * (${low} - 2 * ${middle} + ${high})`))).toBeGreaterThanOrEqual(1e6);
  },
);

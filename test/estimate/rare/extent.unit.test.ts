import { expect, test } from "vitest";
import { extentOf } from "../../../src/estimate/rare/extent.ts";
import { prepare } from "../../../src/job/prepare.ts";
import { atMaturity, contract, on } from "../../support/contracts.ts";
import { BLACK_SCHOLES, formula, jobOf } from "../../support/jobs.ts";

const MONTHLY = { every: "1M" };
const largestPaymentOf = (payoff) => extentOf(prepare(jobOf(BLACK_SCHOLES, payoff)));

// Each would otherwise set off a long search, and a warning, for a payment that it never makes.
test.each([
  [
    "an average",
    contract([on(MONTHLY, "sum = sum + S"), atMaturity("pay max(sum / 12 - 100, 0)")], {
      variables: { sum: 0 },
    }),
    1,
  ],
  [
    "an average that passes through another variable",
    contract([on(MONTHLY, "next = sum + S", "sum = next"), atMaturity("pay sum / 12 - 100 if sum > 1200")], {
      variables: { sum: 0, next: 0 },
    }),
    1,
  ],
  [
    "a cap that is switched off",
    contract([
      { ...on([0.5, 1], "pay min(max(S - 100, floor), cap)"), with: { floor: [0, -1e9], cap: [5, 1e9] } },
    ]),
    220,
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
  ["a condition that no path meets", formula("1 + 1e6 * (S > 1e4)"), 1],
])("no large payment is read into %s", (_, payoff, most) =>
  expect(largestPaymentOf(payoff)).toBeLessThanOrEqual(most),
);

test("a large payment is seen from the forward, and beside a line that has no bound", () => {
  const calm = { ...BLACK_SCHOLES, volatility: 0.03, rate: 0.06 };
  expect(extentOf(prepare(jobOf(calm, formula("1e5 * (S > 178)"), { maturity: 5 })))).toBe(1e5);
  const events = [
    on([0.5], "start = S if t < 0.75"),
    atMaturity("pay 1 / (S > 0.9 * start)", "pay 1e5 * S / start if S / start > 2.1"),
  ];
  expect(largestPaymentOf(contract(events, { variables: { start: 0 } }))).toBe(1e5);
});

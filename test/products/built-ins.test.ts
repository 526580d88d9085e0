// Each built-in payoff, beside the contract that says the same.
import { describe, expect, test } from "vitest";
import { atMaturity, contract, ON_CURVES, on, oneThread } from "../support/contracts.ts";
import { CALL, formula, HESTON, jobOf, PUT, TWO_ASSETS } from "../support/jobs.ts";

const cpu = oneThread();

const DATES = [0.1, 0.35, 0.4, 0.9];
const [ASIAN, LOOKBACK] = ["asian", "lookback"].map((type) => ({ ...CALL, type }));
const BARRIER = { ...CALL, type: "barrier", barrier: 90, kind: "down-and-out", rebate: 2 };
const CORRIDOR = { ...CALL, type: "double-barrier", lower: 80, upper: 135, kind: "knock-out", rebate: 2 };
const PAY_CALL = "pay max(S - 100, 0)";

const paying = (...lines) => contract([atMaturity(...lines)]);
/** `x` starts at `start`, and `line` runs on each date. */
const fixing = (at, start, line, ...closing) =>
  contract([on(at, line), atMaturity(...closing)], { variables: { x: start } });
const endedIf = (condition) =>
  contract([on(DATES, `pay 2 if ${condition}`, `stop if ${condition}`), atMaturity(PAY_CALL)]);

const ON_ONE_ASSET = [
  ["european", CALL, paying(PAY_CALL)],
  ["formula", formula("maximum(S) - average(S)"), paying("pay maximum(S) - average(S)")],
  ["continuous asian", ASIAN, paying("pay max(average(S) - 100, 0)")],
  [
    "asian with counted fixings",
    { ...ASIAN, fixings: 4 },
    fixing({ every: "3M" }, 0, "x = x + S", "pay max(x / 4 - 100, 0)"),
  ],
  [
    "seasoned asian with a floating strike",
    { type: "asian", option: "put", fixings: DATES, pastFixings: [90, 120] },
    fixing(DATES, 210, "x = x + S", "pay max(x / 6 - S, 0)"),
  ],
  [
    "seasoned geometric asian",
    { ...ASIAN, average: "geometric", fixings: DATES, pastFixings: [90] },
    fixing(DATES, 90, "x = x * S", "pay max(x^0.2 - 100, 0)"),
  ],
  ["continuous lookback", { ...LOOKBACK, runningMax: 110 }, paying("pay max(maximum(S), 110) - 100")],
  [
    "lookback on dates",
    { type: "lookback", option: "call", fixings: DATES },
    fixing(DATES, "S", "x = min(x, S)", "pay max(S - x, 0)"),
  ],
  [
    "knock-out on dates",
    { ...BARRIER, fixings: DATES },
    fixing(DATES, 0, "x = 1 if S <= 90", "pay 2 if x", "stop if x", PAY_CALL),
  ],
  [
    "knock-in on dates",
    { ...BARRIER, barrier: 110, kind: "up-and-in", fixings: DATES },
    fixing(DATES, 0, "x = x or S >= 110", "pay 2 if not x", `${PAY_CALL} if x`),
  ],
  ["rebate at the hit", { ...BARRIER, fixings: DATES, rebateAt: "hit" }, endedIf("S <= 90")],
  [
    "double barrier on dates",
    { ...CORRIDOR, fixings: DATES, rebateAt: "hit" },
    endedIf("S <= 80 or S >= 135"),
  ],
];

const ON_TWO_ASSETS = [
  ["best-of", { ...CALL, type: "best-of" }, paying("pay max(S1, S2, 100) - 100")],
  ["worst-of", { ...PUT, type: "worst-of" }, paying("pay 100 - min(S1, S2, 100)")],
  ["basket", { ...CALL, type: "basket", weights: [2, -1] }, paying("pay max(2 * S1 - S2 - 100, 0)")],
];

const WITH_DIVIDENDS = { ...ON_CURVES, cashDividends: [0.35, 0.6].map((time) => ({ time, amount: 2 })) };

describe.each([
  ["curves and dividends", WITH_DIVIDENDS, ON_ONE_ASSET],
  ["heston", HESTON, ON_ONE_ASSET],
  ["two assets", TWO_ASSETS, ON_TWO_ASSETS],
])("on the same random numbers, under %s", (_, model, rows) => {
  test.each(rows)("%s", async (_, builtIn, written) => {
    const [due, got] = await Promise.all(
      [builtIn, written].map((payoff) =>
        cpu.convergence(jobOf(model, payoff, { method: { baseSteps: 12 } }), { levels: 1, samples: 200 }),
      ),
    );
    expect(due.levels[0].fineVariance).toBeGreaterThan(1);
    for (const [l, { mean, fineMean }] of due.levels.entries())
      expect(got.levels[l]).toMatchObject({
        mean: expect.closeTo(mean, 9),
        fineMean: expect.closeTo(fineMean, 9),
      });
  });
});

// These take the chance of an event where the contract draws it, so only the means agree.
test.each([
  ["digital", { ...CALL, type: "digital", cash: 10 }, paying("pay 10 if S > 100")],
  ["continuous barrier", BARRIER, paying("pay 2 if minimum(S) <= 90", `${PAY_CALL} if minimum(S) > 90`)],
  [
    "continuous double barrier",
    CORRIDOR,
    paying("pay 2", `${PAY_CALL} - 2 if minimum(S) > 80 and maximum(S) < 135`),
  ],
])("a %s has the value of its contract", async (_, builtIn, written) => {
  const epsilon = 0.04;
  const results = await Promise.all(
    [builtIn, written].map((payoff, seed) => cpu.price(jobOf(WITH_DIVIDENDS, payoff, { epsilon, seed }))),
  );
  expect(results.map(({ converged }) => converged)).toEqual([true, true]);
  expect(Math.abs(results[0].value - results[1].value)).toBeLessThan(3.5 * Math.SQRT2 * epsilon);
});

import { expect, test } from "vitest";
import { validateJob } from "../../src/node.ts";
import { codesOf } from "../support/cases.ts";
import { atMaturity, contract, on } from "../support/contracts.ts";
import { BLACK_SCHOLES, CALL, formula, jobOf, scalar, TWO_ASSETS } from "../support/jobs.ts";

const PAY = atMaturity("pay S");
const events = (list, more) => jobOf(BLACK_SCHOLES, contract(list, more));
const dated = (at, more) => events([{ ...on(at, "pay S"), ...more }]);
const asian = (keys) => jobOf(BLACK_SCHOLES, { ...CALL, type: "asian", ...keys });
const market = (keys) => jobOf({ ...BLACK_SCHOLES, ...keys }, CALL);
const ending = (maturity, valuationDate) => jobOf(BLACK_SCHOLES, CALL, { maturity, valuationDate });
const table = (f) => jobOf({ ...scalar(1, "0", "1"), tables: { f } }, formula("x"));
const drifting = (drift) => jobOf(scalar(0, drift, "1"), formula("x"));
const listOf = (length, item = (i) => i + 1) => Array.from({ length }, (_, i) => item(i));
const named = (count, value) => Object.fromEntries(listOf(count, (i) => [`x${i}`, value]));
const SQUARE = { x: [0, 1], y: [0, 1] };

function errorOf(job) {
  try {
    validateJob(job);
  } catch (error) {
    return error;
  }
}

function expectRefusal(field, words, job) {
  const error = errorOf(job);
  expect(error).toMatchObject({ field, isBadInput: true, message: expect.stringContaining(words) });
  expect(error.message.startsWith(`${field}: `)).toBe(true);
}

test.each([
  ["payoff.fixings[2]", "in order", asian({ fixings: [0.1, "6M", 0.3] })],
  ["payoff.events[0].at[1]", "after the maturity", dated([0.5, "13M"])],
  ["payoff.events[0].at.until", "after the maturity", dated({ every: "1M", until: 2 })],
  ["payoff.events[0].at", "no date", dated({ every: "2Y" })],
  ["payoff.events[0].at", "a list of times such as [0.5]", dated(4)],
  ["payoff.events[0].at.evry", 'Did you mean "every"', dated({ evry: "1M" })],
  ["maturity", "not a day of the calendar", ending("2027-02-30", "2026-12-18")],
  ["valuationDate", "not a day of the calendar", ending(1, "2027-02-29")],
  ["maturity", "no valuationDate", ending("2027-06-18")],
  ["maturity", "after the valuationDate", ending("2026-12-18", "2026-12-18")],
  ["maturity", 'a tenor such as "90D"', ending("6 months")],
  ["payoff.events[0].lag", "a length of time", dated([0.5], { lag: -1 })],
  ["payoff.events[0].lag", "at most 1e4 years", dated([0.5], { lag: "99999Y" })],
  ["payoff.events[0].with.k", "Give 4, one for each date", dated({ every: "3M" }, { with: { k: [1, 2] } })],
  ["payoff.events[0].with.k", "past ones too", dated([-0.5, 0.5], { with: { k: [1] } })],
  ["payoff.events", "never pays", events([atMaturity("stop")])],
  ["payoff.events", "never pays", dated([-1, 0])],
  ["payoff.variables.S", "already a name", events([PAY], { variables: { S: 1 } })],
  [
    "payoff.report[0]",
    'Did you mean "called"',
    events([PAY], { variables: { called: 0 }, report: ["caled"] }),
  ],
  [
    "payoff.events[0].do[0]",
    "between the dates",
    events([atMaturity("pay minimum(a)")], { variables: { a: 0 } }),
  ],
  ["payoff.pastFixings", "Give the value of each", asian({ fixings: [-0.1, 0, 0.5], pastFixings: [100] })],
  ["payoff.pastFixings", "payoff.fixings too", asian({ pastFixings: [100] })],
  [
    "model.volatility.values[1]",
    "more than 0.2121",
    market({ volatility: { times: [0.5, 1], values: [0.3, 0.2] } }),
  ],
  ["model.rate.values", "one for each time", market({ rate: { times: [0.5, 1], values: [0.03] } })],
  ["model.rate.times[1]", "given twice", market({ rate: { times: [0.5, "6M"], values: [0, 0] } })],
  [
    "model.cashDividends",
    "one asset",
    jobOf({ ...TWO_ASSETS, cashDividends: [{ time: 1, amount: 1 }] }, formula("S1")),
  ],
  ["model.tables.f.values[1]", "a list of 2 numbers", table({ ...SQUARE, values: [[1, 2], [3]] })],
  ["model.tables.f.x[1]", "rising order", table({ x: [1, 1], values: [1, 2] })],
  [
    "payoff.upper",
    "above payoff.lower",
    jobOf(BLACK_SCHOLES, { ...CALL, type: "double-barrier", kind: "knock-out", lower: 120, upper: 80 }),
  ],
  [
    "payoff.rebateAt",
    "knock-in",
    jobOf(BLACK_SCHOLES, { ...CALL, type: "barrier", kind: "up-and-in", barrier: 120, rebateAt: "hit" }),
  ],
])("%s: %s", expectRefusal);

test.each([
  ["totl = 1", 1, 'undeclared variable "totl" at column 1. Did you mean "total"'],
  ["pay 2 * totl", 9, 'Did you mean "total"'],
  ["S = 1", 1, "Only the names in payoff.variables"],
  ["Pay 1", 1, 'Did you mean "pay"'],
  ["total += 1", 1, '"total = total + …"'],
  ["if S > 1 pay 1", 1, "The condition comes last"],
  ["pay if S > 1", 5, "The amount comes before"],
  ["pay 1 if S > 1 else 2", 16, "a line of its own"],
  ["pay 1 if S > 1 && S < 2", 16, '"and"'],
  ["pay 5%", 6, "0.05"],
  ["stop 1", 6, '"stop if …"'],
  ["pay min(S)", 5, "2 or more"],
  ["pay process.exit(1)", 12, 'unexpected "."'],
])("the line %s is refused with its event, line and column", (line, column, words) => {
  const job = events([PAY, atMaturity("pay 1", "pay 2", line)], { variables: { total: 0 } });
  expectRefusal("payoff.events[1].do[2]", words, job);
  expect(errorOf(job).column).toBe(column);
});

test("a spot past a barrier whose schedule has not begun is warned of", () => {
  const codesWith = (fixings) => {
    const barrier = { ...CALL, type: "barrier", kind: "down-and-out", barrier: 101, fixings };
    return codesOf(validateJob(jobOf(BLACK_SCHOLES, barrier)));
  };
  expect([["6M", "1Y"], 2].map(codesWith)).toEqual([["already-touched"], []]);
});

test("S among several assets is asked for its number", () =>
  expectRefusal(
    "payoff.expression",
    "as in S1",
    jobOf({ ...BLACK_SCHOLES, spot: [1, 2] }, { type: "custom", expression: "S" }),
  ));

test.each([
  ["2027-06-18", { every: "1M" }, ["short-schedule"]],
  ["2028-01-01", { every: "3M", until: "2027-03-18", from: "0D" }, ["short-schedule", "past-dates"]],
  ["2027-03-22", { every: "1M", from: "2026-09-18" }, ["short-schedule", "past-dates"]],
  ["2027-03-22", { every: "1M", from: "2026-10-01" }, ["past-dates"]],
  ["2027-12-18", { every: "1M" }, []],
  ["2027-06-19", { every: "1M" }, []],
  ["2027-06-17", { every: "1W" }, []],
  ["1Y", ["2026-12-18", "6M"], ["past-dates"]],
])("up to %s, the schedule %j has the warnings %j", (maturity, at, codes) => {
  const barrier = { ...CALL, type: "barrier", kind: "up-and-in", barrier: 120, fixings: at };
  for (const payoff of [
    contract([on(at, "pay S"), PAY]),
    barrier,
    { type: "lookback", option: "put", fixings: at },
  ])
    expect(codesOf(validateJob({ ...ending(maturity, "2026-12-18"), payoff }))).toEqual(codes);
});

// With no device and no kernel. Some of these would take hours to work through.
test.each([
  ["payoff.events", "1 to 64", events(listOf(65, () => PAY))],
  ["payoff.events", "at most 256", events(listOf(3, () => atMaturity(...listOf(86, () => "pay 1"))))],
  ["payoff.events", "40000 characters", events(listOf(11, () => atMaturity(`pay ${"S+".repeat(1900)}S`)))],
  ["payoff.variables", "at most 64", events([PAY], { variables: named(65, 0) })],
  ["payoff.events[0].with", "at most 64", dated([0.5], { with: named(65, [0]) })],
  ["payoff.events[0].at", "1 to 20000", dated(listOf(20_001, (i) => i / 30_000))],
  ["payoff.events[0].at.every", "more than 20000", dated({ every: 1e-12 })],
  ["payoff.events[1]", "at most 20000", events([10_007, 10_009].map((n) => on({ every: 1 / n }, "pay S")))],
  ["model.rate.times", "1 to 1024", market({ rate: { times: listOf(1025), values: [0] } })],
  ["model.tables.f.x", "1 to 256", table({ x: listOf(257), values: [0] })],
  [
    "model.tables",
    "at most 16",
    jobOf({ ...scalar(1, "0", "1"), tables: named(17, { x: [0], values: [0] }) }, CALL),
  ],
  ["model.drift.x", "more than 20000 times", drifting("sin(1e12 * t) > 0")],
  [
    "model.drift.x",
    "more than 20000 times",
    drifting(listOf(99, (i) => `(sin(${5e4 + i} * t) > 0)`).join("+")),
  ],
])("%s is refused past its limit: %s", expectRefusal);

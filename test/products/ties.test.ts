import { describe, expect, test } from "vitest";
import { codesOf } from "../support/cases.ts";
import { contract, on, oneThread } from "../support/contracts.ts";
import { denoEngine } from "../support/deno.ts";
import { BLACK_SCHOLES, formula, jobOf } from "../support/jobs.ts";

const ENGINES = { CPU: oneThread(), GPU: denoEngine() };
const NO_DISCOUNT = { ...BLACK_SCHOLES, rate: 0 };

describe.each(["CPU", "GPU"])("on the %s", (backend) => {
  /** On how many of the dates each condition holds. */
  async function datesOnWhich(conditions, { dates, parameters, variables }, ...lines) {
    const report = conditions.map((_, i) => `held${i}`);
    const counts = report.map((name, i) => `${name} = ${name} + 1 if ${conditions[i]}`);
    const payoff = contract([on({ every: 1 / dates }, ...lines, ...counts, "pay 1")], {
      parameters,
      variables: { ...variables, ...Object.fromEntries(report.map((name) => [name, 0])) },
      report,
    });
    const result = await ENGINES[backend].price(jobOf(NO_DISCOUNT, payoff, { epsilon: 0.1 }));
    return report.map((name) => Math.round(result.report[name].value));
  }

  const STEPS = [
    [0.1, 3, 12],
    [0.1, 7, 12],
    [0.1, 8, 12],
    [0.0125, 10, 12],
    [0.07, 37, 52],
    [1234.56, 51, 52],
    [0.004, 249, 250],
    [1, 2499, 2500],
  ];

  test.each(STEPS)("a total in steps of %d meets its target after %d", async (step, steps, dates) => {
    const target = Number((step * steps).toPrecision(12));
    const signs = ["<", "<=", "==", ">=", ">"].map((sign) => `total ${sign} target`);
    const held = await datesOnWhich(
      [...signs, "100 * (total - target) == 0", "shown == target", "step * count == target", "left > 0"],
      { dates, parameters: { step, target }, variables: { total: 0, shown: 0, count: 0, left: "target" } },
      ...["shown = total + step", "total = shown", "count = count + 1", "left = max(left - step, 0)"],
    );
    expect(held).toEqual([steps - 1, steps, 1, dates - steps + 1, dates - steps, 1, 1, 1, steps - 1]);
  });

  test("amounts that follow the asset alike meet as on paper", async () => {
    const model = { ...NO_DISCOUNT, spot: [90, 70], volatility: [0.2, 0.3] };
    const conditions = {
      totals: "total == 0.8 * start",
      left: "left <= 0",
      best: "S1 == 90 * best or S2 == 70 * best",
      times: "S1 * t == S1 * 0.3",
    };
    const report = Object.keys(conditions).map((name) => `${name}Held`);
    const counts = Object.values(conditions).map((holds, i) => `${report[i]} = ${report[i]} + (${holds})`);
    const lines = [
      "total = total + 0.1 * start",
      "left = left - 0.1 * start",
      "best = max(S1 / 90, S2 / 70)",
    ];
    const variables = Object.fromEntries(
      ["start", "total", "left", "best", ...report].map((name) => [name, 0]),
    );
    const events = [
      on([0.05], "start = S1", "left = 0.7 * start"),
      on({ every: 0.1 }, ...lines, ...counts, "pay 1"),
    ];
    const result = await ENGINES[backend].price(
      jobOf(model, contract(events, { variables, report }), { epsilon: 0.1 }),
    );
    expect(report.map((name) => result.report[name].value)).toEqual([1, 4, 10, 1]);
  });

  test.each([
    ["0.1", 366, false],
    ["0.1", 500, true],
    ["0.1 * (S > 100)", 500, true],
    ["(S > 100)", 500, false],
    ["max(S - 100, 0)", 500, false],
  ])("a total of %s over %d dates is in doubt on a GPU: %s", async (amount, dates, isInDoubt) => {
    const days = on(
      { every: 1 / dates },
      `total = total + ${amount}`,
      "left = 40 - total",
      "pay 1 if left <= 0",
    );
    const job = jobOf(NO_DISCOUNT, contract([days], { variables: { total: 0, left: 0 } }), { epsilon: 50 });
    const codes = codesOf(await ENGINES[backend].price(job));
    expect(codes.includes("rounded-total")).toBe(isInDoubt && backend === "GPU");
  });

  test("a time that a variable keeps meets a date", async () => {
    const held = await datesOnWhich(
      ["last <= 0.3", "last == 0.7", "before >= 0.6", "last - before == 0.1"],
      { dates: 10, variables: { last: 0, before: 0 } },
      ...["before = last", "last = t"],
    );
    expect(held).toEqual([3, 1, 4, 10]);
  });

  test("capped amounts and given numbers add up as on paper", async () => {
    const held = await datesOnWhich(
      [
        "low + high >= 0.8",
        "min(S, 0.1) + min(S, 0.2) > 0.3",
        "3 * step <= target",
        "1 + high == 1.7",
        "max(low, 115) / 100 > 1.15",
      ],
      { dates: 2, parameters: { step: 0.1, target: 0.3 }, variables: { low: 0, high: 0 } },
      ...["low = min(S, 0.1)", "high = S", "high = 0.7 if S > 0.7"],
    );
    expect(held).toEqual([2, 0, 2, 2, 0]);
  });

  test("a total that comes back to 0 is 0, and so is what is left of a target", async () => {
    const held = await datesOnWhich(
      ["swing > 0", "swing == 0", "left <= 0", "mixed >= 0.8"],
      { dates: 12, variables: { swing: 0, total: 0, left: 0, mixed: 0 } },
      ...["swing = swing + 0.1 * (t < 0.55) - 0.1 * (t > 0.55)", "total = total + 0.1", "left = 0.8 - total"],
      "mixed = mixed + 0.1 * (S > 0) + S * (S < 0)",
    );
    expect(held).toEqual([11, 1, 5, 5]);
  });

  test("the small moves of a pegged rate are not taken for ties", async () => {
    const conditions = ["max(S - last, 0) > 0", "max(S / last - 1, 0)^2 > 1e-20", "move > 0"];
    const report = conditions.map((_, i) => `rises${i}`);
    const counts = report.map((name, i) => `${name} = ${name} + (${conditions[i]}) - (S > last)`);
    const days = on(
      { every: 1 / 250 },
      "move = min(S / last, 1.02)",
      "move = move - 1",
      ...counts,
      "last = S",
      "pay 1",
    );
    const variables = { last: "S", move: 0, rises0: 0, rises1: 0, rises2: 0 };
    const model = { ...NO_DISCOUNT, spot: 7.8, volatility: 0.02 };
    const result = await ENGINES[backend].price(
      jobOf(model, contract([days], { variables, report }), { epsilon: 0.1 }),
    );
    // A day's deviation is 0.00126, so 0.03 of the 250 moves are within four last digits of single precision.
    for (const name of report)
      expect(Math.abs(result.report[name].value)).toBeLessThan(backend === "CPU" ? 1e-6 : 0.03);
  });

  test("a formula's integral of a condition reaches the whole maturity", async () => {
    const job = jobOf(NO_DISCOUNT, formula("1 + (integral(S > 0) >= 0.7)"), { maturity: 0.7, epsilon: 0.1 });
    expect((await ENGINES[backend].price(job)).value).toBe(2);
  });

  test("amounts that differ stay apart", async () => {
    const held = await datesOnWhich(
      [
        "total >= 1e6",
        "wait <= 0",
        "least < 0.2",
        "total + 1e15 * (1 - on) > 0",
        "day < 20270620",
        "balance < 1e7",
      ],
      {
        dates: 3,
        parameters: { on: 1, day: 20270618 },
        variables: { total: 0, wait: 1e9, least: 1e9, balance: 1e7 },
      },
      ...[
        "total = total + 333333",
        "wait = min(wait - 1, 2)",
        "least = min(least, t)",
        "balance = balance - 1",
      ],
    );
    expect(held).toEqual([0, 1, 0, 3, 3, 3]);
  });
});

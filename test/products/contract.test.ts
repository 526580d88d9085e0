import { describe, expect, test } from "vitest";
import { kernelJavaScript } from "../../src/backends/cpu/javascript.ts";
import { writeResults } from "../../src/book/index.ts";
import { KernelCache } from "../../src/estimate/kernels.ts";
import { levelsOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import { codesOf, expectGreek, expectPass, expectValue } from "../support/cases.ts";
import { blackScholesCall, digitalCall, slope } from "../support/closed-forms.ts";
import { atMaturity, contract, noteOn, ON_CURVES, on, oneThread, PHOENIX } from "../support/contracts.ts";
import { denoEngine } from "../support/deno.ts";
import {
  BLACK_SCHOLES,
  CALL,
  CLARK_CAMERON,
  formula,
  HESTON,
  HESTON_WRITTEN_OUT,
  jobOf,
  scalar,
} from "../support/jobs.ts";

const cpu = oneThread();
const gpu = denoEngine();

const STILL = { ...BLACK_SCHOLES, rate: 0, volatility: 0 };
const priced = (payoff, more) => cpu.price(jobOf(BLACK_SCHOLES, payoff, more));
const paidBy = async (events, keys, more) =>
  (await cpu.price(jobOf(STILL, contract(events, keys), more))).value;

test("a report states the bias of the steps", async () => {
  const model = {
    type: "custom",
    state: { r: 0.1 },
    drift: { r: "1.5 * (0.02 - r)" },
    diffusion: { r: ["0.002"] },
  };
  const payoff = contract([atMaturity("last = r", "pay 1")], { variables: { last: 0 }, report: ["last"] });
  const known = {
    job: jobOf(model, payoff, { epsilon: 0.0002 }),
    expected: 1,
    expectedReport: { last: 0.0378504128 },
    source: "the mean of a linear equation",
  };
  for (const engine of [cpu, gpu]) {
    const result = await engine.price(known.job);
    expectPass(known, result);
    expect(result.report.last.bias).toBeLessThan(0.02 * known.expectedReport.last);
    expect(writeResults([result])).toContain(",report.last.standardError,report.last.bias,");
  }
});

describe("events", () => {
  test("run by date, and on one date in the order listed", async () => {
    const digit = (at, n) => on(at, `x = 10 * x + ${n}`);
    const events = [
      digit("maturity", 4),
      digit(["6M", 1], 2),
      digit([0.25, 0.5 + 1e-10], 1),
      atMaturity("pay x"),
    ];
    expect(await paidBy(events, { variables: { x: 0 } })).toBe(12142);
  });

  test("end at a stop, with the lines after it", async () => {
    const events = [on({ every: "3M" }, "pay 1", "stop if t > 0.6", "pay 10"), atMaturity("pay 100")];
    expect(await paidBy(events)).toBe(23);
  });

  test("that are over are counted in a notice, and keep their places in a with list", async () => {
    const at = ["2026-06-18", "2026-12-18", "2027-06-18", "2027-12-18"];
    const payoff = contract([{ at, with: { coupon: [1, 2, 4, 8] }, do: ["pay coupon"] }]);
    const result = await priced(payoff, { valuationDate: "2026-12-18", maturity: "2027-12-18" });
    expect(result.value).toBeCloseTo(4 * Math.exp((-0.05 * 182) / 365) + 8 * Math.exp(-0.05), 12);
    expect(result.warnings).toEqual([{ code: "past-dates", message: expect.stringContaining("2 dates") }]);
  });

  test.each([
    [{ every: "2W", until: "30D" }, 42 / 365],
    [{ every: "3M", from: "1M" }, (1 + 4 + 7 + 10) / 12],
    [{ every: 0.1 }, 5.5],
    [["1D", "1W", "1M", "1Y"], 8 / 365 + 13 / 12],
  ])("on %j have those times", async (at, sum) =>
    expect(await paidBy([on(at, "pay t")])).toBeCloseTo(sum, 12),
  );

  test("pay after their lag, even once the contract has ended", async () => {
    const payoff = contract([{ ...on([0.5], "pay 100", "stop"), lag: "18M" }]);
    expect((await priced(payoff)).value).toBeCloseTo(100 * Math.exp(-0.05 * 2), 12);
  });

  test("see the path up to their own date", async () => {
    const payoff = contract([on([0.25, 1], "pay average(x) + 10 * maximum(x)")]);
    expect((await cpu.price(jobOf(scalar(0, "1", "0"), payoff))).value).toBeCloseTo(1.25 * 10.5, 9);
  });

  test("take no log where a line's condition fails", async () => {
    const withLine = (line) => priced(contract([atMaturity(line)]), { epsilon: 0.1 });
    expect(codesOf(await withLine("pay log(S - 100) if S > 101"))).toEqual([]);
    await expect(withLine("pay log(S - 100) if S > 99")).rejects.toMatchObject({ code: "invalid-operation" });
  });
});

describe("the words of formulas", () => {
  test.each([
    ["2 and -3", 1],
    ["1 or 0 and 0", 1],
    ["not 0 and 0", 0],
    ["not S > 1e9", 1],
    ["not not 5", 1],
    ["(S > 0 or S > 1) + (0 or 0)", 1],
    ["cos(pi)", -1],
    ["min(3, 2, 4, S + 9) + max(-1, -S - 9, -3)", 1],
  ])("%s is %d", async (text, due) => expect(await paidBy([atMaturity(`pay 5 + (${text})`)])).toBe(5 + due));

  test("give way to a user's own names", async () => {
    const parameters = { pi: 3, and: 5, or: 7, not: 11, if: 13 };
    const lines = ["stop = pi * and + or - not", "pay = stop + if if or and and", "pay pay"];
    expect(await paidBy([atMaturity(...lines)], { parameters, variables: { pay: 0, stop: 0 } })).toBe(24);
    const model = scalar(0, "not * pi - or * and", "0", parameters);
    expect((await cpu.price(jobOf(model, formula("x + if")))).value).toBeCloseTo(11, 9);
  });
});

test.each(["exact", "euler"])(
  "report gives the chance of a call and the expected life, under %s",
  async (scheme) => {
    const payoff = contract(
      [
        on([0.25], "called = S > 105", "life = t", "pay 1", "stop if called"),
        atMaturity("life = t", "pay 2"),
      ],
      { variables: { called: 0, life: 0 }, report: ["called", "life"] },
    );
    const { report } = await priced(payoff, { epsilon: 0.004, method: { scheme } });
    const chance = digitalCall(BLACK_SCHOLES, 105, 0.25) * Math.exp(0.05 * 0.25);
    expect(Object.keys(report)).toEqual(["called", "life"]);
    for (const [name, due] of [
      ["called", chance],
      ["life", 1 - 0.75 * chance],
    ]) {
      // The value moves by 1.9 times the chance, so its bias of at most epsilon bounds theirs.
      expect(Math.abs(report[name].value - due)).toBeLessThan(4 * report[name].standardError + 0.002);
      expect(report[name].standardError).toBeLessThan(0.004);
    }
  },
);

describe("Greeks by a contract's parameters", () => {
  test("see a window that is far narrower than the parameter is large", async () => {
    const [model, maturity] = [{ ...BLACK_SCHOLES, volatility: 0.1 }, 2 / 365];
    const payoff = contract([atMaturity("pay 100 if abs(S - middle) < 1")], { parameters: { middle: 101 } });
    const result = await cpu.price(
      jobOf(model, payoff, { maturity, epsilon: 0.1, greeks: ["payoff.middle"] }),
    );
    const value = (middle) =>
      100 * (digitalCall(model, middle - 1, maturity) - digitalCall(model, middle + 1, maturity));
    expectGreek(result, "payoff.middle", slope(value, 101));
  });

  const terms = { parameters: { strike: 105, cash: 10 } };
  const greeks = ["payoff.strike", "payoff.cash"];

  test("are pathwise where it is continuous", async () => {
    const result = await priced(contract([on([0.5], "pay cash * max(S - strike, 0)")], terms), {
      epsilon: 0.05,
      greeks,
    });
    expectGreek(result, "payoff.strike", -10 * digitalCall(BLACK_SCHOLES, 105, 0.5), 0);
    expectGreek(result, "payoff.cash", blackScholesCall(BLACK_SCHOLES, 105, 0.5), 0);
    expect(result.greeks["payoff.strike"].method).toBe("pathwise");
  });

  test("are differences where it jumps", async () => {
    const result = await priced(contract([on([0.5], "pay cash if S > strike")], terms), {
      epsilon: 0.005,
      greeks,
    });
    const digital = (strike) => digitalCall(BLACK_SCHOLES, strike, 0.5);
    expectGreek(result, "payoff.strike", 10 * slope(digital, 105));
    expectGreek(result, "payoff.cash", digital(105));
    expect(result.greeks["payoff.strike"].method).toBe("finite-difference");
  });
});

test("the Phoenix's deltas and vegas are right, with standard errors under 3 %", async () => {
  // Central differences, of 1 % of a spot and 0.005 of a volatility, over 4e7 paths of a separate program in C++.
  // Their own standard errors are under 0.31 %.
  const due = {
    "delta.S1": 0.16394,
    "delta.S2": 0.51962,
    "delta.S3": 0.54999,
    "vega.S1": -30.537,
    "vega.S2": -45.017,
    "vega.S3": -22.039,
  };
  const result = await gpu.price({ ...PHOENIX.job, greeks: ["delta", "vega"] });
  expect(codesOf(result)).toEqual([]);
  for (const [name, value] of Object.entries(due)) {
    expectGreek(result, name, value);
    expect(result.greeks[name].standardError, name).toBeLessThan(0.03 * Math.abs(value));
  }
});

describe("a contract has its value under", () => {
  const AREAS = { scheme: "milstein", levyAreas: "subsampled" };
  /** Whatever the model, an asset that is sold when it passes a level is worth its spot. */
  const soldAbove = (asset, level) =>
    contract([
      on(
        [0.1, 0.45, 0.5],
        `pay ${asset} if maximum(${asset}) > ${level}`,
        `stop if maximum(${asset}) > ${level}`,
      ),
      atMaturity(`pay ${asset}`),
    ]);
  const [S, X2] = [
    [soldAbove("S", 105), 100],
    [soldAbove("x2", 1.3), 1],
  ];
  const under = (model, [payoff, spot], ...methods) =>
    methods.map((method) => [model.type, method, model, payoff, spot]);
  const schemes = (...names) => names.map((scheme) => ({ scheme }));

  test.each([
    ...under({ ...ON_CURVES, dividend: 0 }, S, ...schemes("exact", "euler", "milstein", "ninomiya-victoir")),
    ...under(HESTON, S, ...schemes("euler", "milstein", "ninomiya-victoir", "qe", "exact-variance"), AREAS),
    ...under(HESTON_WRITTEN_OUT, S, ...schemes("auto")),
    ...under(
      CLARK_CAMERON,
      X2,
      ...schemes("milstein", "ninomiya-victoir"),
      AREAS,
      { estimator: "ml2r" },
      { estimator: "single-level" },
    ),
  ])("%s with %j", async (_, method, model, payoff, spot) => {
    expectValue(await cpu.price(jobOf(model, payoff, { method, epsilon: spot === 1 ? 0.01 : 0.2 })), spot);
  });
});

describe("numbers and dates", () => {
  const curve = (count, value) => ({
    times: Array.from({ length: count }, (_, i) => (i + 1) / 7),
    values: Array(count).fill(value),
  });
  /** Everything in it changes with `n`. */
  function jobFor(model, n, dates = n) {
    const { events, variables } = noteOn("S", 100);
    const at = Array.from({ length: dates }, (_, i) => ((i + 1) / dates) ** 2);
    const event = { ...events[0], at, lag: n / 100, with: { trigger: at.map((time) => 1.2 + time) } };
    const cashDividends = [0.3, 0.6, 0.7].slice(0, n).map((time) => ({ time, amount: n / 10 }));
    const payoff = contract([event, atMaturity("pay k * S")], {
      parameters: { k: n },
      variables: { ...variables, total: n },
    });
    return jobOf({ ...model, rate: curve(n, n / 1000), cashDividends }, payoff, { maturity: 1 + n / 10 });
  }

  test.each([
    ["black-scholes", (n) => jobFor({ ...BLACK_SCHOLES, volatility: curve(n, 0.2) }, n)],
    ["heston", (n) => jobFor(HESTON, n)],
    [
      "a table",
      (n) => {
        const { times: x, values } = curve(n + 1, 0.2);
        return jobOf({ ...scalar(100, "0", "x * f(t)"), tables: { f: { x, values } } }, CALL);
      },
    ],
    [
      "fixings",
      (n) =>
        jobOf(HESTON, { ...CALL, type: "asian", fixings: { every: 1 / n }, pastFixings: Array(n).fill(99) }),
    ],
  ])("compile nothing when they change, under %s", async (_, jobAt) => {
    const compiledAfter = async (n) => {
      await cpu.convergence(jobAt(n), { levels: 1, samples: 8 });
      return cpu.statistics.pipelines;
    };
    const before = cpu.statistics.pipelines;
    const first = await compiledAfter(1);
    expect(first).toBeGreaterThan(before);
    for (const n of [2, 3, 40]) expect(await compiledAfter(n), `at ${n}`).toBe(first);
  });

  test("compile nothing under Sobol points either", async () => {
    const counts = [];
    for (const [every, coupon] of [
      ["3M", 2],
      ["6M", 3],
      ["1M", 1],
      ["1Y", 9],
      ["1W", 1],
    ]) {
      const payoff = contract([on({ every }, "pay coupon if S > 100")], { parameters: { coupon } });
      await cpu.price(
        jobOf(BLACK_SCHOLES, payoff, { maturity: 3, epsilon: 0.5, method: { sampling: "sobol" } }),
      );
      counts.push(cpu.statistics.pipelines);
    }
    expect(counts).toEqual(Array(5).fill(counts[0]));
  });

  test("do not make a kernel longer", () => {
    const [few, many] = [250, 19_000].map((dates) => {
      const prepared = planRun(jobFor(BLACK_SCHOLES, 2, dates));
      return kernelJavaScript(levelsOf(prepared, new KernelCache())(0).kernel());
    });
    expect(many).toBe(few);
  });

  test("may be 20,000", async () => {
    const payoff = contract([on({ every: 1 / 20_000 }, "pay S / 20000")]);
    expectValue(await gpu.price(jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.5 })), 100);
  });
});

test("paths have a point on every date, and halve uneven steps", async () => {
  const model = { ...BLACK_SCHOLES, volatility: 0, rate: 0, cashDividends: [{ time: 0.7, amount: 10 }] };
  const job = jobOf(model, contract([on([0.1], "pay S")]), { method: { baseSteps: 1 } });
  const [{ fine, coarse }] = await cpu.paths(job, { level: 1 });
  const near = (values) => values.map((value) => expect.closeTo(value, 9));
  expect(coarse).toMatchObject({ times: near([0, 0.1, 0.7, 1]), values: near([100, 100, 100, 90]) });
  expect(fine.times).toEqual(near([0, 0.05, 0.1, 0.4, 0.7, 0.85, 1]));
});

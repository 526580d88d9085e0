// Curves, cash dividends and tables, and the built-in payoffs on dates: values and Greeks against closed forms.
import { describe, expect, test } from "vitest";
import { codesOf, expectGreek, expectValue } from "../support/cases.ts";
import { blackScholesCall, digitalCall, slope } from "../support/closed-forms.ts";
import { atMaturity, contract, ON_CURVES, on, oneThread, RATES, YIELDS } from "../support/contracts.ts";
import {
  black,
  chanceAbove,
  doubleKnockOutCall,
  geometricAsianCall,
  knownFrom,
  marketOf,
  meanFrom,
} from "../support/dated-forms.ts";
import { denoEngine } from "../support/deno.ts";
import { BLACK_SCHOLES, CALL, formula, HESTON, jobOf, PUT, scalar } from "../support/jobs.ts";

const engine = denoEngine();
const cpu = oneThread();

const DAY = 1 / 365;
const DIGITAL = { ...CALL, type: "digital", cash: 10 };
const ASIAN = { ...CALL, type: "asian" };
const GEOMETRIC = { ...ASIAN, average: "geometric" };
const paying = (model, ...dividends) => ({
  ...model,
  cashDividends: dividends.map(([time, amount]) => ({ time, amount })),
});

const callIn = (market) => market.discount(1) * black(market.forward(1), market.variance(1), 100);
const digitalIn = (market, level = 100) =>
  10 * market.discount(1) * chanceAbove(market.forward(1), market.variance(1), level);
const afterDividend = (formulaOf) => (market) =>
  market.discount(1) * meanFrom(market, 0.4, 1, (forward, variance) => formulaOf(forward, variance, 100), 6);

/** Three of five fixings are past. Given the fourth, it is a call on the last. */
function seasoned(past) {
  const payoff = { ...ASIAN, fixings: [-0.1, 0, 0.4, 0.9], pastFixings: [past, past, past] };
  const call = (forward, variance, fourth) => black(forward, variance, 500 - 3 * past - fourth) / 5;
  return [BLACK_SCHOLES, payoff, (market) => market.discount(1) * meanFrom(market, 0.4, 0.9, call)];
}

function corridor(lower, upper, kind = "knock-out") {
  const out = (market) => doubleKnockOutCall(market, 100, lower, upper);
  const valueIn = kind === "knock-out" ? out : (market) => callIn(market) - out(market);
  return [BLACK_SCHOLES, { ...CALL, type: "double-barrier", lower, upper, kind }, valueIn];
}

describe("the value and five Greeks", () => {
  test.each([
    ["a call on curves", ON_CURVES, CALL, callIn],
    ["a digital on curves", ON_CURVES, DIGITAL, digitalIn],
    ["a call with a cash dividend", paying(ON_CURVES, [0.4, 6]), CALL, afterDividend(black)],
    [
      "a digital with a cash dividend",
      paying(ON_CURVES, [0.4, 6]),
      DIGITAL,
      afterDividend((...law) => 10 * chanceAbove(...law)),
    ],
    [
      "a digital with a dividend at its maturity",
      paying(ON_CURVES, [1, 6]),
      DIGITAL,
      (market) => digitalIn(market, 106),
      0.002,
    ],
    [
      "an Asian on curves whose first date is a day ahead",
      ON_CURVES,
      { ...GEOMETRIC, fixings: ["1D", 0.5, 0.6] },
      (market) => geometricAsianCall(market, [DAY, 0.5, 0.6], 100),
    ],
    [
      "an Asian whose counted fixings stretch, but for the one on a curve's time",
      { ...BLACK_SCHOLES, volatility: { times: [0.5, 1], values: [0.4, 0.3] } },
      { ...GEOMETRIC, fixings: 4 },
      (market) => {
        const stretched = (share) => market.passed + share * (1 - market.passed);
        return geometricAsianCall(market, [stretched(0.25), 0.5, stretched(0.75), 1], 100);
      },
    ],
    [
      "a contract on curves that pays after its maturity",
      ON_CURVES,
      contract([{ ...on([0.6], "pay max(S - 100, 0)"), lag: "1Y" }, on(["1D"], "pay 50")]),
      (market) =>
        market.discount(1.6) * black(market.forward(0.6), market.variance(0.6), 100) +
        50 * market.discount(DAY),
    ],
    ["a seasoned Asian at the money", ...seasoned(100)],
    ["a seasoned Asian out of the money", ...seasoned(85)],
    ["a seasoned Asian that is sure to pay", ...seasoned(170)],
    ["a double knock-out", ...corridor(75, 140)],
    ["a double knock-in", ...corridor(75, 140, "knock-in")],
  ])("of %s", async (_, model, payoff, valueIn, epsilon = 0.01) => {
    const { value, ...greeks } = knownFrom(model, valueIn);
    const result = await cpu.price(jobOf(model, payoff, { epsilon, greeks: Object.keys(greeks) }));
    expect(codesOf(result)).toEqual([]);
    expectValue(result, value);
    for (const [name, due] of Object.entries(greeks)) {
      // Sure to pay, an Asian has neither gamma nor vega, and differences of its formula give only their rounding.
      if (Math.abs(due) > 1e-6) expectGreek(result, name, due, 0.005);
    }
  });

  // All of the year's variance falls in its first quarter, as a week's does before the weekend.
  test.each([
    ["a call", CALL, (model) => blackScholesCall(model, 100)],
    ["a digital", DIGITAL, (model) => 10 * digitalCall(model, 100)],
    ["a formula that jumps", formula("10 * (S > 100)"), (model) => 10 * digitalCall(model, 100)],
  ])("the Greeks of %s, where a volatility curve ends with no variance", async (_, payoff, valueIn) => {
    const model = { ...BLACK_SCHOLES, volatility: { times: [0.25, 1], values: [0.4, 0.2] } };
    const result = await cpu.price(
      jobOf(model, payoff, { epsilon: 0.005, greeks: ["delta", "vega", "rho"] }),
    );
    expectGreek(
      result,
      "delta",
      slope((spot) => valueIn({ ...BLACK_SCHOLES, spot }), 100),
    );
    expectGreek(
      result,
      "vega",
      slope((volatility) => valueIn({ ...BLACK_SCHOLES, volatility }), 0.2),
    );
    expectGreek(
      result,
      "rho",
      slope((rate) => valueIn({ ...BLACK_SCHOLES, rate }), 0.05),
    );
  });

  test("theta of a contract that jumps on a date a day ahead", async () => {
    const payoff = contract([on(["1D"], "pay 10 if S > 101"), atMaturity("pay 1")]);
    const { theta } = knownFrom(
      BLACK_SCHOLES,
      ({ discount, forward, variance }) =>
        10 * discount(DAY) * chanceAbove(forward(DAY), variance(DAY), 101) + discount(1),
    );
    const result = await cpu.price(jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.002, greeks: ["theta"] }));
    expectGreek(result, "theta", theta);
    expect(result.greeks.theta.standardError).toBeLessThan(0.05 * Math.abs(theta));
  });
});

test.each([
  [85, 120],
  [90, 112],
  [94, 107],
])("a double barrier from %d to %d is right to a small share of its value", async (lower, upper) => {
  const [model, payoff, valueIn] = corridor(lower, upper);
  const due = valueIn(marketOf(model));
  for (const baseSteps of [1, 3])
    expectValue(await cpu.price(jobOf(model, payoff, { epsilon: due / 50, method: { baseSteps } })), due);
});

describe("flat curves give the value of plain numbers", () => {
  const flat = (value) => ({ times: [0.25, 0.5, 2], values: [value, value, value] });
  const knockOut = {
    ...CALL,
    type: "barrier",
    barrier: 90,
    kind: "down-and-out",
    rebate: 2,
    rebateAt: "hit",
  };

  test.each([
    ["black-scholes", BLACK_SCHOLES, { volatility: flat(0.2) }],
    ["heston", HESTON, {}],
  ])("under %s, on the same random numbers", async (_, model, more) => {
    const curves = { rate: flat(0.05), dividend: flat(0.02), ...more };
    for (const payoff of [CALL, DIGITAL, knockOut, { ...ASIAN, fixings: 4 }]) {
      const [plain, curved] = await Promise.all(
        [{ dividend: 0.02 }, curves].map((keys) => {
          const job = jobOf({ ...model, ...keys }, payoff, { method: { baseSteps: 4 } });
          return cpu.convergence(job, { levels: 1, samples: 500 });
        }),
      );
      for (const [l, { fineMean }] of plain.levels.entries())
        expect(curved.levels[l].fineMean, payoff.type).toBeCloseTo(fineMean, 9);
    }
  });
});

describe("cash dividends", () => {
  const priced = (model, payoff, more) => cpu.price(jobOf(model, payoff, { epsilon: 0.05, ...more }));

  test.each([
    ["exact", BLACK_SCHOLES],
    ["milstein", BLACK_SCHOLES],
    ["ninomiya-victoir", HESTON],
    ["qe", HESTON],
  ])("come off the forward before a fixing, on curves, under %s", async (scheme, plain) => {
    const model = paying({ ...plain, rate: RATES, dividend: YIELDS }, [0.2, 1], [0.2, 2], [0.7, 4]);
    const { discount, forward } = marketOf(model);
    const due = discount(0.7) * (forward(0.7) * (1 - 3 / forward(0.2)) - 4);
    expectValue(await priced(model, contract([on([0.7], "pay S")]), { method: { scheme } }), due);
  });

  test("that are past or after the maturity play no part", async () => {
    const result = await priced(paying(BLACK_SCHOLES, [-0.5, 9], [0, 9], [1.01, 9]), CALL);
    expectValue(result, callIn(marketOf(BLACK_SCHOLES)));
  });

  test.each(["exact", "euler"])("larger than the spot leave 0, under %s", async (scheme) => {
    const model = paying(BLACK_SCHOLES, [0.4, 110], [0.6, 1]);
    const market = marketOf(BLACK_SCHOLES);
    const wipedOut = 1 - chanceAbove(market.forward(0.4), market.variance(0.4), 110);
    const payoff = contract([on([0.5], "pay 1 if S == 0")]);
    const result = await priced(model, payoff, { epsilon: 0.004, method: { scheme } });
    expectValue(result, market.discount(0.5) * wipedOut);
  });

  test("that leave nothing give a put its strike, in single precision too", async () => {
    const job = jobOf(paying(BLACK_SCHOLES, [0.995, 1000]), {
      ...GEOMETRIC,
      ...PUT,
      type: "asian",
      fixings: 100,
    });
    expect((await engine.price({ ...job, epsilon: 0.5 })).value).toBeCloseTo(100 * Math.exp(-0.05), 3);
  });

  test("can take the path across a barrier, whose rebate is then paid", async () => {
    const payoff = {
      ...CALL,
      type: "barrier",
      barrier: 30,
      kind: "down-and-out",
      rebate: 5,
      rebateAt: "hit",
    };
    const model = paying({ ...BLACK_SCHOLES, volatility: 0.02 }, [0.4, 85]);
    expect((await priced(model, payoff)).value).toBeCloseTo(5 * Math.exp(-0.05 * 0.4), 9);
  });
});

test("an Asian whose fixings are all past is worth what it will pay", async () => {
  const payoff = { ...ASIAN, fixings: [-0.5, -0.25], pastFixings: [110, 104] };
  const result = await cpu.price(jobOf(BLACK_SCHOLES, payoff));
  expect(result).toMatchObject({ converged: true, warnings: [] });
  expect(result.value).toBeCloseTo(7 * Math.exp(-0.05), 9);
});

describe("tables", () => {
  const tables = {
    line: { x: [1, 2, 4], values: [10, 30, 20] },
    sheet: {
      x: [0, 1],
      y: [0, 10, 30],
      values: [
        [1, 2, 4],
        [5, 7, 13],
      ],
    },
  };

  test.each([
    [-3, 10, 1],
    [1.5, 20, 5.3],
    [2, 30, 5.4],
    [3, 25, 5.6],
    [20, 20, 10],
    [99, 20, 13],
  ])("are linear between their points and flat outside: at %d", async (x, line, sheet) => {
    const lines = ["a = line(x)", "b = sheet(x, x)", "c = sheet(0.25, 20 + 0 * x)", "pay 1"];
    const payoff = contract([atMaturity(...lines)], {
      variables: { a: 0, b: 0, c: 0 },
      report: ["a", "b", "c"],
    });
    for (const each of [cpu, engine]) {
      const { report } = await each.price(jobOf({ ...scalar(x, "0", "0"), tables }, payoff));
      const due = [line, sheet, 4.75].map((value) => expect.closeTo(value, 4));
      expect([report.a.value, report.b.value, report.c.value]).toEqual(due);
    }
  });

  test("give a Hull–White bond its price", async () => {
    const [k, s, maturity] = [0.5, 0.02, 4];
    const level = { x: [0, 0.7, 3], values: [0.01, 0.04, 0.02] };
    const levelAt = (t) => (t < 0.7 ? 0.01 + (0.03 * t) / 0.7 : 0.04 - (0.02 * Math.min(t - 0.7, 2.3)) / 2.3);
    const duration = (t) => (1 - Math.exp(-k * (maturity - t))) / k;
    let exponent = -0.03 * duration(0);
    for (let t = 0.0005; t < maturity; t += 0.001)
      exponent += 0.001 * ((s * duration(t)) ** 2 / 2 - levelAt(t) * duration(t));

    const model = { ...scalar(0.03, "level(t) - k * x", "s", { k, s }), tables: { level } };
    const result = await engine.price(
      jobOf(model, formula("exp(-integral(x))"), { maturity, epsilon: 1e-4 }),
    );
    expectValue(result, Math.exp(exponent));
  });
});

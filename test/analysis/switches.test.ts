import { describe, expect, test } from "vitest";
import { prepare } from "../../src/job/prepare.ts";
import { codesOf, expectGreek, expectValue } from "../support/cases.ts";
import { blackScholesCall, digitalCall } from "../support/closed-forms.ts";
import { atMaturity, contract, on, oneThread } from "../support/contracts.ts";
import { engineOn } from "../support/engines.ts";
import { BLACK_SCHOLES, formula, jobOf, scalar, TWO_ASSETS } from "../support/jobs.ts";

const cpu = oneThread();
const gpu = engineOn("gpu");

const PULSE = { tables: { pulse: { x: [0.3, 0.301, 0.302], values: [0, 1, 0] } } };
/** x starts at 1 and hardly moves, so that a condition may hold it as a factor. */
const integralOf = (drift, parameters, more) =>
  jobOf({ ...scalar(1, drift, "1e-4", parameters), ...PULSE }, formula("x - 1"), { epsilon: 1e-5, ...more });

describe("a window in a drift counts in full on the first few levels", () => {
  async function expectIntegral(engine, drift, due) {
    expectValue(await engine.price(integralOf(drift, {}, { method: { maxLevel: 6 } })), due);
  }
  const RATIOS = [
    ["abs(t - 0.3) / (t - 0.3)", 0.4],
    ["max(t - 0.3, 0) / (t - 0.3)", 0.7],
    ["(x * (t - 0.3) > 0) * (x * t < x * 0.302)", 0.002],
  ];

  test.each([
    ["t > 0.3 and t < 0.302", 0.002],
    ["not (t < 0.3 or t > 0.302)", 0.002],
    ["abs(t - 0.3) < 0.001", 0.002],
    ["(t - 0.3)^2 < 1e-6", 0.002],
    ["t * t - 0.6 * t + 0.09 < 1e-4", 0.02],
    ["sin(10 * pi * t) > 0.9999", Math.acos(0.9999) / Math.PI],
    ["exp(t) > 1.5", 1 - Math.log(1.5)],
    ["t^1.5 > 0.5", 1 - 0.5 ** (2 / 3)],
    ["1 / (t + 1) > 0.8", 0.25],
    ["t != 0.3", 1],
    ["min(t, 0.3) == t", 0.3],
    ["max(0, t - 0.3) > t - 0.3", 0.3],
    ["max(0, 1 - 1000 * abs(t - 0.3))", 0.001],
    ["pulse(t)", 0.001],
    ["pulse(t) > 0.5", 0.001],
    ["(t - 0.3) / sqrt((t - 0.3)^2)", 0.4],
    ...RATIOS,
  ])("%s", (drift, due) => expectIntegral(cpu, drift, due));

  test("in single precision too, where t is rounded", () =>
    expectIntegral(gpu, RATIOS.map(([drift]) => drift).join(" + "), 1.102));
});

test("a smooth bump, which is no switch, is not passed over", async () => {
  expectValue(await cpu.price(integralOf("exp(-(1000 * (t - 0.3))^2)")), Math.sqrt(Math.PI) / 1000);
});

async function expectForwardStart(engine, condition) {
  const forwardStart = formula(`max(S - maximum(S * (${condition})), 0)`);
  const result = await engine.price(jobOf(BLACK_SCHOLES, forwardStart, { epsilon: 0.15 }));
  expectValue(result, blackScholesCall(BLACK_SCHOLES, 100, 0.7));
  expect(codesOf(result)).not.toContain("brief-condition");
}

test.each([
  "t == 0.3",
  "t == 0.1 + 0.2",
  "t >= 0.3 and t <= 0.3",
  "not (t - 0.3)",
  "abs(t - 0.3) < 1e-9",
  "abs(t - 0.3) < 1e-12",
  "(t - 0.3)^2 <= 0",
  "sin(pi * (t - 0.3)) == 0",
  "S * t == S * 0.3",
  "t / S == 0.3 / S",
  "S + t == S + 0.3",
  "S * t >= S * 0.3 and S * t <= S * 0.3",
  "abs(S * t - S * 0.3) < 1e-15",
  "not (S^t - S^0.3)",
])("%s picks out one date", (condition) => expectForwardStart(cpu, condition));

test("a condition with the state on both sides picks out its date in single precision too", () =>
  expectForwardStart(gpu, "S * t == S * 0.3"));

test("a line's condition on t is decided by the date, however its sum was rounded", async () => {
  const lines = ["pay 1 if t == 0.3", "pay 10 if t > 0.3", "pay 100 if t >= 0.7", "pay 1000 if t < 0.3"];
  const job = jobOf({ ...BLACK_SCHOLES, rate: 0 }, contract([on({ every: 0.1 }, ...lines)]));
  for (const engine of [cpu, gpu]) expect((await engine.price(job)).value).toBe(1 + 70 + 400 + 2000);
});

test("so is one that holds the state or a variable too, and theta does not break the tie", async () => {
  const lines = [
    "pay 1 if S * t == S * 0.3",
    "pay 10 if S * t > S * 0.3",
    "pay 100 if t - last >= 0.2",
    "last = t if t - last >= 0.2",
  ];
  const payoff = contract([on({ every: 0.1 }, ...lines)], { variables: { last: 0 } });
  const job = jobOf({ ...BLACK_SCHOLES, rate: 0 }, payoff, { epsilon: 1, greeks: ["theta"] });
  for (const engine of [cpu, gpu]) {
    const { value, greeks } = await engine.price(job);
    expect(value).toBe(1 + 70 + 500);
    expect(greeks.theta.value).toBeCloseTo(0, 6);
  }
});

test("a root of a number near 0 does not make a tie of sides that are far apart", async () => {
  const payoff = contract([on([1], "pay S >= 100 + 10 * sqrt(abs(sin(pi * t)))")]);
  expectValue(
    await cpu.price(jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.005 })),
    digitalCall(BLACK_SCHOLES, 100),
  );
});

describe("a brief condition whose time depends on the path", () => {
  const withClock = (drift = "0") => ({
    type: "custom",
    state: { S: 100, u: 0 },
    parameters: {},
    drift: { S: drift, u: "1" },
    diffusion: { S: ["0.2 * S"], u: ["0"] },
  });
  const fieldsWarnedOf = (model, payoff) =>
    prepare(jobOf(model, payoff))
      .notices.filter(({ code }) => code === "brief-condition")
      .map(({ message }) => message.split(" ")[0]);

  test.each([
    ["S == 110 + 10 * t"],
    ["S >= 110 + t and S <= 110 + t"],
    ["t == 30 / S"],
    ["t > 0.5 and S == 100"],
    ["t > S / 300 and t < S / 300 + 0.001"],
    ["(S * t - S * 0.3)^2 < 1e-9"],
    ["max(S - 100, 0) * (t - 0.3) == 0"],
    ["S * sin(3000 * pi * t) > 0"],
    ["S1 == S2", TWO_ASSETS],
    ["u == 0.3", withClock()],
    ["u > 0.315 and u < 0.37", withClock()],
  ])("is warned of: %s", (condition, model = BLACK_SCHOLES) => {
    expect(fieldsWarnedOf(model, formula(`maximum(${condition})`))).toEqual(["payoff.expression"]);
  });

  test("is named in a model and in a contract's line", () => {
    expect(fieldsWarnedOf(withClock("abs(u - 0.3) < 0.001"), formula("S"))).toEqual(["model.drift.S"]);
    const payoff = contract([atMaturity("pay 1", "pay maximum(S == 110 + t)")]);
    expect(fieldsWarnedOf(BLACK_SCHOLES, payoff)).toEqual(["payoff.events[0].do[1]"]);
  });

  test.each([
    ["S > 80 * exp(0.05 * t)"],
    ["S > 90 + 5 * t and S < 110 + 5 * t"],
    ["abs(S - 100) < 0.5"],
    ["(S > 100 + t) - (S < 100 + t)"],
    ["(S > 100) == (t > 0.5)"],
    ["S > 90 and sin(2000 * pi * t) > 0"],
    ["max(S - 100, 0) == 0"],
    ["t^(S / 50)"],
    ["S1 == max(S1, S2)", TWO_ASSETS],
    ["u > 0.5", withClock()],
    ["pulse(S / 300) < 2", { ...withClock(), ...PULSE }],
  ])("is not seen in %s", (condition, model = BLACK_SCHOLES) => {
    expect(fieldsWarnedOf(model, formula(`integral(${condition})`))).toEqual([]);
  });
});

describe("Greeks", () => {
  test.each([
    ["t > a", -1],
    ["abs(t - a) / (t - a)", -2],
  ])("by the time at which %s switches", async (drift, due) => {
    const result = await cpu.price(integralOf(drift, { a: 0.3 }, { greeks: ["model.a", "theta"] }));
    expectGreek(result, "model.a", due);
    expectGreek(result, "theta", -1);
  });

  test("by a contract's parameter, at which what it watches switches", async () => {
    const payoff = contract([atMaturity("pay integral(S * (t > a))")], { parameters: { a: 0.3 } });
    const result = await cpu.price(jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.2, greeks: ["payoff.a"] }));
    expectGreek(result, "payoff.a", -100 * Math.exp(-0.05 * 0.7));
  });

  test("theta moves the t in a ratio that bends", async () => {
    const payoff = formula("abs(x - 3 * t) / t");
    const result = await cpu.price({ ...integralOf("0", {}, { greeks: ["theta"] }), payoff });
    expectValue(result, 2);
    expectGreek(result, "theta", -1);
  });
});

// Jobs on which a simpler controller converges to a wrong value.
import { describe, expect, test } from "vitest";
import { codesOf, expectValue } from "../../support/cases.ts";
import { blackScholesCall, digitalCall } from "../../support/closed-forms.ts";
import { atMaturity, contract, on } from "../../support/contracts.ts";
import { denoEngine } from "../../support/deno.ts";
import { BLACK_SCHOLES, CALL, formula, HESTON, jobOf, PUT, scalar } from "../../support/jobs.ts";

const engine = denoEngine();
const driftless = (volatility) => ({ spot: 100, volatility, rate: 0 });

describe("detail in time that falls between the grids' points", () => {
  test.each([
    [
      "an earnings day",
      scalar(100, "0", "x * (0.2 + 1.5 * (t > 0.3) * (t < 0.304))"),
      CALL,
      1,
      0.03,
      blackScholesCall(driftless(Math.sqrt(0.04 * 0.996 + 1.7 ** 2 * 0.004)), 100),
    ],
    ["a date just before a grid point", scalar(0, "t > 0.485", "0.1"), formula("x"), 1, 0.001, 0.515],
    ["a season of one step", scalar(0, "0", "1 + sin(2 * 3.14159265 * t)"), formula("x^2"), 32, 0.5, 48],
  ])("%s", async (_, model, payoff, maturity, epsilon, due) =>
    expectValue(await engine.price(jobOf(model, payoff, { maturity, epsilon })), due),
  );
});

describe("coarse grids that all fall short of the strike", () => {
  const calm = { ...BLACK_SCHOLES, volatility: 0.001, rate: 0.1 };
  test.each([
    ["a call", calm, { ...CALL, strike: 260 }, blackScholesCall(calm, 260, 10)],
    ["a digital", calm, { ...PUT, type: "digital", strike: 260 }, 0],
    ["no noise", { ...BLACK_SCHOLES, volatility: 0 }, { ...CALL, strike: 163 }, 100 - 163 * Math.exp(-0.5)],
  ])("%s", async (_, model, payoff, due) =>
    expectValue(
      await engine.price(jobOf(model, payoff, { maturity: 10, epsilon: 0.01, method: { scheme: "euler" } })),
      due,
    ),
  );
});

test("a rare large payment behind an ordinary payoff is found", async () => {
  const result = await engine.price(
    jobOf(BLACK_SCHOLES, formula("max(S - 100, 0) + 1e5 * (S > 250)"), { epsilon: 0.1 }),
  );
  expectValue(result, blackScholesCall(BLACK_SCHOLES, 100) + 1e5 * digitalCall(BLACK_SCHOLES, 250));
});

const withinWindow = (from, to) => digitalCall(BLACK_SCHOLES, from) - digitalCall(BLACK_SCHOLES, to);

test.each([
  ["1e5 * (abs(S - 103) < 1e-4)", 1e5 * withinWindow(102.9999, 103.0001)],
  ["2e4 * (S > 61 and S < 61.02)", 2e4 * withinWindow(61, 61.02)],
  ["1e7 * max(0.001 - abs(S - 90), 0)", 5e3 * withinWindow(89.999, 90.001)],
])("so is one in a narrow window of the state: %s", async (part, value) => {
  const job = jobOf(BLACK_SCHOLES, formula(`max(S - 100, 0) + ${part}`), { epsilon: 0.03 });
  expect(value).toBeGreaterThan(5 * job.epsilon);
  expectValue(await engine.price(job), blackScholesCall(BLACK_SCHOLES, 100) + value);
});

describe("and one that hangs on more than the last state", () => {
  const model = { ...BLACK_SCHOLES, volatility: 0.25, rate: 0 };
  const above = (level, years = 1) => digitalCall(model, level, years);
  const withCall = (events, variables) =>
    contract([...events, atMaturity("pay max(S - 100, 0)")], { variables });
  const lateNoise = { ...model, volatility: { times: [0.5, 1], values: [0.02, 0.25] } };

  test.each([
    ["under a rising volatility", lateNoise, formula("max(S - 100, 0) + 1e5 * (S > 260)"), 1e5 * above(260)],
    [
      "on a forward start",
      model,
      withCall([on([0.5], "start = S"), atMaturity("pay 1e5 if S / start > 2.1")], { start: 0 }),
      1e5 * above(210, 0.5),
    ],
    [
      "on one asset up and another down",
      { ...model, spot: [100, 100] },
      formula("max(S1 - 100, 0) + 1e5 * (S1 > 200 and S2 < 50)"),
      1e5 * above(200) * (1 - above(50)),
    ],
    [
      "on a run of gains",
      model,
      withCall(
        [on({ every: "1M" }, "gains = gains + (S > last)", "last = S"), atMaturity("pay 4e3 if gains >= 12")],
        { gains: 0, last: "S" },
      ),
      4e3 * above(100, 1 / 12) ** 12,
    ],
    [
      "on an amount that is carried over the dates",
      model,
      withCall(
        [
          on({ every: 1 / 16 }, "gains = gains + (S > last)", "last = S"),
          atMaturity("pay 1e5 * max(gains - 15, 0)"),
        ],
        { gains: 0, last: "S" },
      ),
      1e5 * above(100, 1 / 16) ** 16,
    ],
    [
      "on an option on a ratio that is written with its floor",
      model,
      withCall([on([0.5], "start = S"), atMaturity("pay 4e5 * (max(S / start, 2) - 2)")], { start: 0 }),
      4e3 * blackScholesCall(model, 200, 0.5),
    ],
    [
      "on an early date alone",
      model,
      withCall(
        [{ ...on([0.5, 1], "bonus = large if S > 200"), with: { large: [2e4, 0] } }, on([0.5], "pay bonus")],
        { bonus: 0 },
      ),
      2e4 * above(200, 0.5),
    ],
  ])("%s", async (_, own, payoff, rare) => {
    const job = jobOf(own, payoff, { epsilon: 0.1 });
    expect(rare).toBeGreaterThan(5 * job.epsilon);
    expectValue(await engine.price(job), blackScholesCall(model, 100) + rare);
  });

  test("in the fat tail of Heston's model", async () => {
    const [both, ...parts] = await engine.priceAll(
      [
        formula("max(S - 100, 0) + 3e4 * (S < 30)"),
        CALL,
        { ...PUT, type: "digital", strike: 30, cash: 3e4 },
      ].map((payoff) => jobOf(HESTON, payoff, { epsilon: 0.1 })),
    );
    expect(parts[1].value).toBeGreaterThan(0.5);
    expect(Math.abs(both.value - parts[0].value - parts[1].value)).toBeLessThan(3.5 * 0.1 * Math.sqrt(3));
  });

  test("at ten million times the rest", async () => {
    const payoff = formula("(S1 > 100) + 1e7 * (S1 > 200 and S2 < 41)");
    const job = jobOf({ ...model, spot: [100, 100] }, payoff, { epsilon: 1 });
    const rare = 1e7 * above(200) * (1 - above(41));
    expect(rare).toBeGreaterThan(5 * job.epsilon);
    expectValue(await engine.price(job), above(100) + rare);
  });

  test("is warned of where the search would be too long", async () => {
    const run = on({ every: 1 / 24 }, "gains = gains + (S > last)", "last = S");
    const payoff = withCall([run, atMaturity("pay 1e8 if gains >= 24")], { gains: 0, last: "S" });
    expect(codesOf(await engine.price(jobOf(model, payoff, { epsilon: 0.1 })))).toEqual(["few-paths-paid"]);
  });
});

test("a touch that is written as a condition has its slow bias in the error bar", async () => {
  const model = { ...BLACK_SCHOLES, rate: 0.02 };
  const jobs = Array.from({ length: 30 }, (_, seed) =>
    jobOf(model, formula("100 * maximum(S < 80)"), { epsilon: 1, seed }),
  );
  // The logarithm has no drift, so a touch is twice as likely as an end below the level.
  const due = 200 * (Math.exp(-model.rate) - digitalCall(model, 80));
  const squares = (await engine.priceAll(jobs)).map(({ value }) => (value - due) ** 2);
  // The root mean square of 30 errors is uncertain by 13 %.
  expect(Math.sqrt(squares.reduce((a, b) => a + b) / jobs.length)).toBeLessThan(1 + 3 * 0.13);
});

test("ML2R does not trust its order where the bias falls more slowly", async () => {
  // This skew Brownian motion ends above 0 one time in three.
  const job = jobOf(
    scalar(0, "0", "1 + (x > 0)"),
    { ...CALL, type: "digital", strike: 0 },
    { epsilon: 0.01, method: { estimator: "ml2r" } },
  );
  expectValue(await engine.price(job), 1 / 3);
});

test("coarse levels with wild paths are dropped", async () => {
  const sabr = {
    type: "custom",
    state: { F: 100, a: 0.3 },
    drift: { F: "0", a: "0" },
    diffusion: { F: ["a * F", "0"], a: ["0", "0.4 * a"] },
    correlation: [
      [1, -0.3],
      [-0.3, 1],
    ],
  };
  const [auto, fine] = await engine.priceAll(
    [{}, { baseSteps: 64 }].map((method) => jobOf(sabr, PUT, { maturity: 5, epsilon: 0.1, method })),
  );
  expect(auto.converged).toBe(true);
  expect(Math.abs(auto.value - fine.value)).toBeLessThan(3.5 * Math.SQRT2 * 0.1);
});

describe("Ninomiya–Victoir on a user's model", () => {
  const method = { scheme: "ninomiya-victoir" };

  test("does not converge where paths reach a root's zero", async () => {
    const result = await engine.price(
      jobOf(scalar(0.03, "0.5 * (0.04 - x)", "0.4 * sqrt(max(x, 0))"), formula("x"), {
        maturity: 2,
        epsilon: 0.001,
        method,
      }),
    );
    expect([result.converged, codesOf(result)]).toEqual([false, ["scheme-at-boundary"]]);
  });

  test("is refused where the diffusion jumps", () =>
    expect(engine.price(jobOf(scalar(0, "0", "1 + (x > 0)"), formula("x"), { method }))).rejects.toThrow(
      /diffusion jumps. Use "euler"/,
    ));
});

test.each([
  ["heavy-tails", jobOf({ ...HESTON, kappa: 0.5, sigma: 1, rho: 0.7 }, CALL, { maturity: 5, epsilon: 5 })],
  ["not-discounted", jobOf(scalar(100, "rate * x", "0.2 * x", { rate: 0.05 }), CALL, { epsilon: 0.1 })],
  ["precision", jobOf(scalar(1e4, "0.01", "0.01"), formula("x > 10000.01"), { epsilon: 0.002 })],
])("%s is warned of", async (code, job) =>
  expect(codesOf(await engine.price({ ...job, maxSeconds: 2 }))).toContain(code),
);

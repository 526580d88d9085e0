import { describe, expect, test } from "vitest";
import { createEngine } from "../../../src/node.ts";
import { codesOf, expectValue } from "../../support/cases.ts";
import { blackScholesCall } from "../../support/closed-forms.ts";
import { caseNamed, contract, on } from "../../support/contracts.ts";
import { engineOn } from "../../support/engines.ts";
import { BLACK_SCHOLES, jobOf } from "../../support/jobs.ts";
import { lattice } from "../../support/lattice.ts";

const cpu = engineOn("cpu");
const american = (option, strike, exercise?) => ({ type: "american", option, strike, exercise });
const onLattice = (model, { option, strike, exercise }, maturity = 1) =>
  lattice({ ...model, option, strike, maturity, dates: exercise });

test("the lattice has the shared cases' values", () => {
  for (const name of ["Longstaff-Schwartz put, spot 36", "American put, spot 100"]) {
    const { job, expected } = caseNamed("exercise", name);
    expect(Math.abs(onLattice(job.model, job.payoff).value - expected)).toBeLessThan(1e-3);
  }
});

describe("a right to exercise early", () => {
  const european = blackScholesCall(BLACK_SCHOLES, 100);
  const price = (model, payoff, more = {}) => cpu.price(jobOf(model, payoff, { epsilon: 0.02, ...more }));

  test("is worth nothing on a call with no dividend", async () => {
    const result = await price(BLACK_SCHOLES, american("call", 100));
    expectValue(result, european);
    expect(result.exercise.probability).toBe(0);
  });

  test("on the maturity alone is the European option", async () => {
    const result = await price(BLACK_SCHOLES, american("put", 100, 1));
    expectValue(result, european - 100 + 100 * Math.exp(-0.05));
    expect(result.exercise.probability).toBe(0);
  });

  test.each([60, 81, 90, 130])(
    "keeps a put at spot %d above its European and its exercise value",
    async (spot) => {
      const model = { ...BLACK_SCHOLES, spot };
      const result = await price(model, american("put", 100), { epsilon: 0.04 });
      const europeanPut = blackScholesCall(model, 100) - spot + 100 * Math.exp(-0.05);
      expect(result.value).toBeGreaterThanOrEqual(
        Math.max(europeanPut, 100 - spot) - 3.5 * result.rmse - 1e-9,
      );
      expectValue(result, onLattice(model, american("put", 100)).value);
    },
  );

  test("is used on a call whose dividend is above the rate", async () => {
    const model = { ...BLACK_SCHOLES, rate: 0.03, dividend: 0.07 };
    const { value } = onLattice(model, american("call", 100), 3);
    expect(value - blackScholesCall(model, 100, 3)).toBeGreaterThan(1);
    expectValue(await price(model, american("call", 100), { maturity: 3, epsilon: 0.05 }), value);
  });

  test("is the same in a contract, and the opposite for the issuer", async () => {
    const { value } = onLattice(BLACK_SCHOLES, american("put", 100, 4));
    const quarterly = (line) => contract([on({ every: 0.25 }, line)]);
    expectValue(await price(BLACK_SCHOLES, quarterly("holder may take max(100 - S, 0)")), value);
    expectValue(await price(BLACK_SCHOLES, quarterly("issuer may pay -max(100 - S, 0)")), -value);
  });

  test("holds on paths beyond all that it was trained on", async () => {
    // Going on always costs the issuer more, by a formula that bends.
    const payoff = contract([
      on([0.6], "issuer may pay 8"),
      on([0.85], "pay max(S - 80, 0)", "pay abs(S - 81)"),
    ]);
    const model = { ...BLACK_SCHOLES, volatility: 0.27 };
    for (let seed = 0; seed < 8; seed++) {
      const { value, rmse } = await price(model, payoff, { maturity: 0.85, seed });
      expect(Math.abs(value - 8 * Math.exp(-0.05 * 0.6))).toBeLessThanOrEqual(4 * rmse + 1e-9);
    }
  });

  test("is used on the day that waiting ceases to pay", async () => {
    const model = { ...BLACK_SCHOLES, spot: 300, dividend: { times: [0.51, 1], values: [0, 0.1] } };
    const result = await price(model, american("call", 100), { epsilon: 0.01 });
    expectValue(result, 300 - 100 * Math.exp(-0.05 * 0.51));
  });

  test("is used at the best time of all if there is no volatility", async () => {
    const model = { ...BLACK_SCHOLES, spot: 90, volatility: 0, dividend: 0.1 };
    // With x = exp(-0.05 t), it pays 100 x - 90 x².
    expectValue(await price(model, american("put", 100), { maturity: 30, epsilon: 0.001 }), 100 ** 2 / 360);
  });

  test("has an error bar that covers a rare large loss", async () => {
    const model = {
      ...BLACK_SCHOLES,
      volatility: 0.05,
      jumps: { intensity: 1e-5, mean: -2, volatility: 0.01 },
    };
    const payoff = contract([on([0.1], "holder may take -1"), on([1], "pay -1e6 if S < 50")]);
    const { value, rmse } = await price(model, payoff, { epsilon: 1 });
    expect(Math.abs(value + Math.exp(-0.05 * 0.1))).toBeLessThanOrEqual(3.5 * rmse);
  });

  test("is priced under a user's own equation", async () => {
    const model = {
      type: "custom",
      state: { S: 100 },
      drift: { S: "rate * S" },
      diffusion: { S: ["0.2 * S"] },
      rate: 0.05,
    };
    const payoff = american("put", 100, 4);
    expectValue(await price(model, payoff, { epsilon: 0.04 }), onLattice(BLACK_SCHOLES, payoff).value);
  });

  test("may be held by both sides", async () => {
    // The issuer can end it for the holder's own amount, so it is worth that of the first date.
    const payoff = contract([
      on({ every: 0.25 }, "holder may take max(S - 100, 0)", "issuer may pay max(S - 100, 0)"),
    ]);
    expectValue(
      await price(BLACK_SCHOLES, payoff, { epsilon: 0.1 }),
      blackScholesCall(BLACK_SCHOLES, 100, 0.25),
    );
    await expect(price(BLACK_SCHOLES, payoff, { method: { upperBound: true } })).rejects.toMatchObject({
      field: "method.upperBound",
    });
  });

  test("names the accuracy that can be had when training cannot meet epsilon", async () => {
    // At this rate the right at any time is worth far more than one on the most dates that stand for it.
    const model = { ...BLACK_SCHOLES, volatility: 0.1, rate: 0.3 };
    const result = await price(model, american("put", 100), { maturity: 5, epsilon: 0.0005 });
    expect([result.converged, codesOf(result)]).toEqual([false, ["exercise-policy"]]);
    expect(result.warnings[0].message).toMatch(/An epsilon of [\d.]+ can be reached/);
    // So long a put is all but perpetual, and that has a closed form.
    const power = (2 * model.rate) / model.volatility ** 2;
    const perpetual = (100 / (1 + power)) * (power / (1 + power)) ** power;
    expect(Math.abs(result.value - perpetual)).toBeLessThanOrEqual(3.5 * result.rmse);
  });
});

describe("a book of rights", () => {
  const jobs = Array.from({ length: 24 }, (_, seed) =>
    jobOf(BLACK_SCHOLES, american("put", 150, 32), { epsilon: 0.5, seed }),
  );

  test("trains one job at a time, so the first is done long before the last", async () => {
    const stop = new AbortController();
    const runs = jobs.map((job) => cpu.price(job, { signal: AbortSignal.any([stop.signal]) }));
    const { value } = await runs[0];
    stop.abort();
    const outcomes = await Promise.allSettled(runs);
    expect(outcomes.at(-1)).toMatchObject({ reason: { name: "AbortError" } });
    expect((await cpu.price(jobs[0])).value).toBe(value);
  });

  test("stops training when its engine is destroyed", async () => {
    const engine = await createEngine({ backend: "cpu", threads: 1 });
    const runs = jobs.map((job) => engine.price(job).catch(({ code }) => code));
    engine.destroy();
    expect(new Set(await Promise.all(runs))).toEqual(new Set(["engine-destroyed"]));
  });
});

describe("Greeks with the policy held fixed", () => {
  test.each([
    { spot: 36, exercise: 50 },
    { spot: 40, exercise: undefined },
  ])("agree with the lattice at spot $spot", async ({ spot, exercise }) => {
    const [model, payoff] = [{ ...BLACK_SCHOLES, spot, rate: 0.06 }, american("put", 40, exercise)];
    const { greeks } = await cpu.price(jobOf(model, payoff, { epsilon: 0.01, greeks: ["delta", "gamma"] }));
    const due = onLattice(model, payoff);
    for (const [name, { value, standardError, bias }] of Object.entries(greeks)) {
      const rmse = Math.hypot(standardError, bias);
      expect(rmse, name).toBeLessThan(0.1 * Math.abs(due[name]));
      expect(Math.abs(value - due[name]), name).toBeLessThanOrEqual(3.5 * rmse);
    }
  });

  test("follow the date of exercise if there is no volatility", async () => {
    const model = { ...BLACK_SCHOLES, volatility: 0 };
    const call = await cpu.price(jobOf(model, american("call", 100), { epsilon: 0.01, greeks: ["vega"] }));
    expect(Math.abs(call.greeks.vega.value)).toBeLessThanOrEqual(4 * call.greeks.vega.standardError);
    const more = { maturity: "30Y", epsilon: 0.01, greeks: ["gamma"] };
    const put = await cpu.price(jobOf({ ...model, spot: 90, dividend: 0.1 }, american("put", 100, 30), more));
    expect(put.greeks.gamma.value).toBeCloseTo(0, 6);
    expect(codesOf(put)).toEqual(["greek-unseen"]);
  });

  test("leave out gamma where the policy depends on the spot", async () => {
    const payoff = contract([on({ every: 0.25 }, "holder may take max(start - S, 0)")], {
      variables: { start: "S" },
    });
    const job = jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.05 });
    await expect(cpu.price({ ...job, greeks: ["gamma"] })).rejects.toMatchObject({ field: "greeks[0]" });
    // The value is proportional to the spot.
    const { value, greeks } = await cpu.price({ ...job, greeks: ["delta"] });
    expect(greeks.delta.value).toBeCloseTo(value / 100, 6);
  });
});

import { describe, expect, it } from "vitest";
import { judgeAmericans, judgeChoices, judgeLimits, LIMITED_JOBS } from "../../bench/benchmarks/exercise.ts";
import { randomAmerican } from "../../bench/exercise/americans.ts";
import { solveAmerican } from "../../bench/exercise/boundary.ts";
import { formulas, randomChoice } from "../../bench/exercise/choices.ts";
import { solveChoice } from "../../bench/exercise/quadrature.ts";
import { verdictOf } from "../../bench/report/report.ts";
import { validateJob } from "../../src/index.ts";

describe("the American solver", () => {
  // The values are from QuantLib 1.29's QdFp engine, but the last, which is Black and Scholes's.
  it.each([
    ["put", 77, 100, 0.25, 0.05, 0, 1, 23.0628667],
    ["put", 100, 118, 0.2, 0.06, 0, 1, 18.1539931],
    ["put", 100, 100, 0.02, 0.08, 0, 10, 0.0918552981],
    ["put", 100, 100, 0.01, 0.1, 0, 5, 0.0183894876],
    ["call", 70, 100, 0.25, 0.03, 0.15, 2, 0.603099678],
    ["call", 100, 210, 0.2, 0.05, 0, 1, 0.00193059847],
  ])(
    "values a %s at %d, strike %d, volatility %d",
    (option, spot, strike, volatility, rate, dividend, maturity, value) => {
      const { valueAt } = solveAmerican({ option, strike, volatility, rate, dividend, maturity });
      expect(valueAt(spot)).toBeCloseTo(value, 4);
    },
  );
});

describe("backward quadrature", () => {
  const { fixed, put, straddle, above, below, within } = formulas;
  const market = { spot: 100, volatility: 0.25, rate: 0.05, dividend: 0 };
  const on = (time, ...lines) => ({ time, lines });
  const take = (amount) => ({ verb: "holder may take", amount });
  const pay = (amount, when) => ({ verb: "pay", amount, when });

  // The values are from separate quadratures, good to 2e-4, and the third from Black and Scholes's formula.
  it.each([
    ["a straddle", { dividend: 0.05 }, [on(0.5, take(fixed(18))), on(1, pay(straddle(100)))], 20.6308605],
    ["a narrow band", {}, [on(0.99, take(fixed(30))), on(1, pay(fixed(100), within(98, 102)))], 30.2120107],
    ["a choice at maturity", {}, [on(1, take(fixed(50)), pay(fixed(100), above(170)))], 48.5271532],
    ["a Bermudan put", { spot: 82 }, [1 / 365, 0.5, 1].map((time) => on(time, take(put(100)))), 18.0582945],
  ])("values %s", (_, changes, dates, value) => {
    expect(Math.abs(solveChoice({ ...market, ...changes }, dates) - value)).toBeLessThan(2e-4);
  });

  it("runs a date's lines in order, with stops and an issuer's conditional right", () => {
    const call = { verb: "issuer may pay", amount: fixed(4), when: above(110) };
    const lines = [pay(fixed(1)), { verb: "stop", when: below(90) }, call, pay(fixed(10))];
    const same = [pay(fixed(1)), pay(fixed(10), within(90, 110)), pay(fixed(4), above(110))];
    expect(solveChoice(market, [on(1, ...lines)])).toBeCloseTo(solveChoice(market, [on(1, ...same)]), 9);
  });
});

describe("the judges", () => {
  const verdicts = ({ figures }) => figures.map(verdictOf).join(" ");
  const answering = (answer, seconds = 1) => ({
    probes: {
      price: async () => ({ answer: { converged: true, rmse: 0.1, warnings: [], ...answer }, seconds }),
    },
  });
  const known = { job: { epsilon: 0.1, seed: "a", method: { upperBound: true } }, expected: 10 };

  it("draw valid jobs, which a seed repeats", () => {
    for (const draw of [randomAmerican, randomChoice]) {
      for (const index of [0, 1, 2]) expect(() => validateJob(draw(1, index).job)).not.toThrow();
      expect(draw(1, 0)).toEqual(draw(1, 0));
      expect(draw(2, 0).expected).not.toBe(draw(1, 0).expected);
    }
    for (const job of Object.values(LIMITED_JOBS)) expect(() => validateJob(job)).not.toThrow();
  });

  it("catch a wrong American, and keep its job", async () => {
    expect(verdicts(await judgeAmericans(answering({ value: 9.9 }), [known]))).toBe("met met met");
    const wrong = await judgeAmericans(answering({ value: 9.6 }), [known]);
    expect([verdicts(wrong), wrong.jobs]).toEqual(["MISSED MISSED met", { a: known.job }]);
  });

  it.each([
    ["holder", 10.3, "upper", 11, "met met met"],
    ["holder", 9.5, "upper", 9.5, "MISSED MISSED met"],
    ["holder", 10, "lower", 10, "met met MISSED"],
    ["issuer", 10, "lower", 9, "met met met"],
    ["issuer", 10, "lower", 10.5, "met MISSED met"],
  ])("weigh the %s's value of %d with the %s bound at %d", async (side, value, end, bound, expected) => {
    const host = answering({ value, exercise: { [end]: { value: bound, standardError: 0.1 } } });
    expect(verdicts(await judgeChoices(host, [{ ...known, side }]))).toBe(expected);
  });

  it("catch a run that overstays in silence", async () => {
    expect(verdicts(await judgeLimits(answering({ value: 1 }, 8)))).toBe("MISSED MISSED MISSED MISSED");
  });
});

import { afterAll, describe, expect, it } from "vitest";
import { race } from "../../bench/against.ts";
import { checkAnswer, checkBook } from "../../bench/answers.ts";
import { mixedBook, STRUCTURES } from "../../bench/benchmarks/books.ts";
import { SUBJECTS, timerOf } from "../../bench/benchmarks/kernels.ts";
import { RACES } from "../../bench/benchmarks/races.ts";
import { trialsOf } from "../../bench/benchmarks/sampling.ts";
import { savingInSteps } from "../../bench/benchmarks/savings.ts";
import { CASES, caseOf } from "../../bench/cases.ts";
import { findCpp } from "../../bench/peers/cpp.ts";
import { clarkCameronInJavaScript } from "../../bench/peers/javascript.ts";
import { findQuantLib } from "../../bench/peers/quantlib.ts";
import calibrations from "../../bench/peers/quantlib-calibration.json";
import { quickestSettings } from "../../bench/peers/quantlib-calibration.ts";
import { FIXED_SETTINGS } from "../../bench/peers/quantlib-pricer.ts";
import { LevelRunner, levelSource } from "../../bench/suite/levels.ts";
import { CpuBackend } from "../../src/backends/cpu/backend.ts";
import { normalCdf } from "../../src/compiler/formula/normal-cdf.ts";
import { createEngine } from "../../src/node.ts";

const engine = await createEngine({ backend: "cpu", threads: 1 });
afterAll(() => engine.destroy());

describe("the check of answers", () => {
  const known = caseOf("greeks", "call", { epsilon: 0.01, greeks: ["delta"] });
  const greeks = { delta: { value: 0.637, standardError: 0.001 } };

  it("takes a value within 3.5 epsilon, and no other", () => {
    checkAnswer("x", known, { value: 10.48, greeks });
    expect(() => checkAnswer("x", known, { value: 10.49, greeks })).toThrow("the value from x");
    expect(() => checkAnswer("x", known, { value: NaN, greeks })).toThrow("the value from x");
  });

  it("refuses a missing Greek and a run that did not converge", () => {
    expect(() => checkAnswer("x", known, { value: 10.45 })).toThrow("the delta from x");
    expect(() => checkAnswer("x", known, { value: 10.45, greeks, converged: false })).toThrow("converge");
  });

  it("refuses a Greek that is near only by its large standard error", () => {
    const noisy = { delta: { value: 0.9, standardError: 0.1 } };
    expect(() => checkAnswer("x", known, { value: 10.45, greeks: noisy })).toThrow(
      "standard error of the delta",
    );
  });

  it("knows the values of the rescaled trades in a book", async () => {
    const book = mixedBook(10 * STRUCTURES.length);
    const values = (await engine.priceAll(book.map(({ job }) => job))).map(({ value }) => value);
    checkBook("x", book, values);
    expect(() =>
      checkBook(
        "x",
        book,
        values.map((value) => 1.05 * value),
      ),
    ).toThrow("root-mean-square");
  });
});

describe("the ceiling", () => {
  const DRAWING = ["block", "normals", "normal", "exponential", "sign"];
  const drawsOf = (statements, where = "") =>
    statements.flatMap(({ kind, body, counter, offset = "" }) =>
      body ? drawsOf(body, `${where}${counter} `) : DRAWING.includes(kind) ? [where + kind + offset] : [],
    );

  it.each(SUBJECTS.flatMap((subject) => [0, 6].map((level) => ({ ...subject, level }))))(
    "draws what $name draws on level $level",
    ({ job, level }) => {
      const [real, ceiling] = [false, true].map((ceiling) => levelSource({ job, level, ceiling }).kernel);
      expect(drawsOf(real.body)).not.toEqual([]);
      expect(drawsOf(ceiling.body).sort()).toEqual(drawsOf(real.body).sort());
      expect(ceiling.lanes).toBe(real.lanes);
    },
  );

  it("is not timed on a short run for good, after one that was disturbed", async () => {
    const delays = [0, 0, 0.2];
    const sample = async (samples) => ({ samples, seconds: 0.005 + samples / 5e7 + (delays.shift() ?? 0) });
    const timer = timerOf({ sample, check() {} });
    await timer();
    expect((await timer()) / 5e7).toBeGreaterThan(0.95);
  });

  it("adds up the 16 normals and 8 exponentials of a lookback's 8 steps", async () => {
    const request = { job: CASES.clarkCameronLookback.job, level: 3, ceiling: true };
    const samples = 40_000;
    const { mean, variance } = await new LevelRunner(new CpuBackend(1)).run(request, samples);
    expect(Math.abs(mean - 8)).toBeLessThan(4 * Math.sqrt(24 / samples));
    // The sum's kurtosis is 3.08.
    expect(Math.abs(variance - 24)).toBeLessThan(4 * 24 * Math.sqrt(2.08 / samples));
  });
});

describe("the peers", () => {
  it("has a JavaScript loop with the engine's level mean and variance", async () => {
    const samples = 200_000;
    const { levels } = await engine.convergence(CASES.clarkCameronCall.job, { levels: 2, samples });
    const { mean, variance, kurtosis } = levels[2];
    const loop = clarkCameronInJavaScript(2, samples);
    expect(Math.abs(loop.mean - mean)).toBeLessThan(4 * Math.sqrt((2 * variance) / samples));
    expect(Math.abs(loop.variance / variance - 1)).toBeLessThan(4 * Math.sqrt((2 * kurtosis) / samples));
  });

  it("does without those that are not installed", async () => {
    expect([await findCpp("no-such-compiler"), await findQuantLib(["no-such-python"])]).toEqual([
      undefined,
      undefined,
    ]);
  });

  it("gives QuantLib the least work from which on its error stays within epsilon", () => {
    const trial = (steps, antithetic, errors) => ({
      steps,
      antithetic,
      errors: errors.map((error, i) => ({ power: 10 - i, error })),
    });
    const neverSettles = trial(1, false, [2, 0.1, 0.1]);
    const trials = [neverSettles, trial(4, false, [0.1, -0.9, 2, 0.5]), trial(4, true, [0.1, 0.2, 0.3, 3])];
    expect(quickestSettings({ epsilon: 1, trials })).toEqual({ steps: 4, antithetic: true, power: 8 });
    expect(() => quickestSettings({ epsilon: 1, trials: [neverSettles] })).toThrow("does not settle");
  });

  it.each(RACES.filter(({ name }) => name in FIXED_SETTINGS))(
    "has QuantLib calibrated for $name",
    ({ name, known }) => {
      expect(calibrations[name]).toMatchObject({ epsilon: known.job.epsilon, expected: known.expected });
    },
  );
});

// With the returns R, the fixings add up to S R1 (1 + R2 (1 + …)). The density of that product's logarithm is
// built from the inside out by the trapezoidal rule, which is all but exact on such smooth functions. R1 is left to Black's formula.
it("knows the Asian call's value by quadrature", () => {
  const { model, payoff, maturity } = CASES.asian.job;
  const h = maturity / payoff.fixings;
  const [growth, deviation] = [(model.rate - model.dividend) * h, model.volatility * Math.sqrt(h)];
  const spacing = deviation / 3;
  const grid = Array.from({ length: 330 }, (_, i) => i * spacing - 1);
  const chanceOf = (logReturn) =>
    (Math.exp(-0.5 * ((logReturn - growth) / deviation + deviation / 2) ** 2) * spacing) /
    (deviation * Math.sqrt(2 * Math.PI));
  let chances = grid.map(chanceOf);
  const meanOf = (f) => grid.reduce((sum, y, i) => sum + chances[i] * f(1 + Math.exp(y)), 0);
  for (let k = 2; k < payoff.fixings; k++)
    chances = grid.map((y) => meanOf((rest) => chanceOf(y - Math.log(rest))));
  const undiscounted = meanOf((rest) => {
    const forward = (model.spot * Math.exp(growth) * rest) / payoff.fixings;
    const d2 = Math.log(forward / payoff.strike) / deviation - deviation / 2;
    return forward * normalCdf(d2 + deviation) - payoff.strike * normalCdf(d2);
  });
  expect(Math.exp(-model.rate * maturity) * undiscounted).toBeCloseTo(CASES.asian.expected, 7);
});

it("times auto against random where they differ: at a case's own epsilon, and at the loosest with Sobol points", async () => {
  const namesOf = async (known) => (await trialsOf("job", known, engine.price)).map(({ name }) => name);
  expect(await namesOf(CASES.basket)).toEqual(["job, ε 0.0005", "job, ε 0.016"]);
  expect(await namesOf(CASES.phoenix)).toEqual(["job, ε 0.02", "job, ε 0.08"]);
  expect(await namesOf({ job: { ...CASES.basket.job, epsilon: 1 } })).toEqual([]);
});

it("counts the saving in fine time steps", () => {
  const levels = [1000, 100, 25].map((samples, level) => ({ level, samples }));
  expect(savingInSteps({ levels, standardError: 0.1 }, 13)).toBeCloseTo((1300 * 4) / (1000 + 200 + 100));
});

describe("a race against an earlier commit", () => {
  const known = caseOf("terminal", "call, milstein");
  const hostThatTakes = (seconds, error = 0) => ({
    name: "adapter",
    probes: {
      price: async () => ({ seconds, answer: { value: known.expected + error, converged: true, cost: 1 } }),
    },
  });

  it("gives the time now over the time before, and repeats a short race more often", async () => {
    const long = await race("call", known, [hostThatTakes(3), hostThatTakes(2)]);
    const short = await race("call", known, [hostThatTakes(0.125), hostThatTakes(0.25)]);
    expect(long.figures).toMatchObject([{ value: 1.5, target: { atMost: 1.1 } }]);
    expect([...long.rows, ...short.rows]).toMatchObject([
      { Ratio: 1.5, Repeats: 5 },
      { Ratio: 0.5, Repeats: 22 },
    ]);
  });

  it("names the side whose answers are wrong", async () => {
    const sides = [hostThatTakes(1), hostThatTakes(1, 3 * known.job.epsilon)];
    await expect(race("call", known, sides)).rejects.toThrow("the earlier commit");
  });
});

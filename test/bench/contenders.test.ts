import { afterAll, describe, expect, it } from "vitest";
import { checkAnswer, checkBook } from "../../bench/answers.ts";
import { mixedBook, STRUCTURES } from "../../bench/benchmarks/books.ts";
import { SUBJECTS } from "../../bench/benchmarks/kernels.ts";
import { RACES } from "../../bench/benchmarks/races.ts";
import { savingInSteps } from "../../bench/benchmarks/savings.ts";
import { CASES, caseOf } from "../../bench/cases.ts";
import { findCpp } from "../../bench/peers/cpp.ts";
import { clarkCameronInJavaScript } from "../../bench/peers/javascript.ts";
import { findQuantLib } from "../../bench/peers/quantlib.ts";
import calibrations from "../../bench/peers/quantlib-calibration.json";
import { settingsFrom } from "../../bench/peers/quantlib-calibration.ts";
import { LevelRunner, levelSource } from "../../bench/suite/levels.ts";
import { CpuBackend } from "../../src/backends/cpu/backend.ts";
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

  it("gives QuantLib the fewest steps from which on the bias is small, and notes a lucky grid", () => {
    const grids = [0.1, -0.9, -0.6, -0.4, -0.2].map((bias, i) => ({ steps: i + 1, bias }));
    const sobol = [0.5, 2, -0.9, 0.1].map((error, i) => ({ samples: 10 ** i, error }));
    expect(settingsFrom({ epsilon: 1, grids, antitheticGain: 0.9, sobol })).toEqual({
      settled: grids[3],
      lucky: grids[0],
      antithetic: false,
      sobolSamples: 100,
    });
  });

  it.each(RACES.filter(({ peer }) => peer === "QuantLib"))(
    "has QuantLib calibrated for $name",
    ({ name, known }) => {
      expect(calibrations[name].epsilon).toBe(known.job.epsilon);
    },
  );
});

it("counts the saving in fine time steps", () => {
  const levels = [1000, 100, 25].map((samples, level) => ({ level, samples }));
  expect(savingInSteps({ levels, standardError: 0.1 }, 13)).toBeCloseTo((1300 * 4) / (1000 + 200 + 100));
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { MlmcError, price, validateJob } from "../../src/node.ts";
import { CASE_FILES, casesIn } from "../support/cases.ts";
import { engineOn } from "../support/engines.ts";
import {
  BLACK_SCHOLES,
  CALL,
  CLARK_CAMERON,
  formula,
  HESTON,
  jobOf,
  pathPayoffs,
  scalar,
  TWO_ASSETS,
} from "../support/jobs.ts";

const cpu = engineOn("cpu");
const call = (model, more) => jobOf(model, CALL, more);
const withMethod = (method, model = BLACK_SCHOLES) => call(model, { method });
const numbered = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`x${i}`, value]));

test.each([
  [null, "job", "must be an object"],
  [call({ ...BLACK_SCHOLES, volatility: -0.2 }), "model.volatility", "got -0.2"],
  [call({ ...BLACK_SCHOLES, spot: "100" }), "model.spot", "must be a number"],
  [call({ ...BLACK_SCHOLES, spot: Number.NaN }), "model.spot", "NaN"],
  [call({ ...TWO_ASSETS, spot: [1, -1] }), "model.spot[1]", "positive"],
  [
    call({ type: "black-scholes", spot: 1, volatilty: 1, rate: 0 }),
    "model.volatilty",
    'Did you mean "volatility"',
  ],
  [call({ type: "black-scholes", spot: 1, volatility: 1 }), "model.rate", "missing"],
  [call({ type: "hestn" }), "model.type", 'Did you mean "heston"'],
  [call(BLACK_SCHOLES, { strike: 1 }), "strike", "belongs in payoff"],
  [call({ ...TWO_ASSETS, volatility: [1, 2, 3] }), "model.volatility", "3 entries"],
  [
    call({
      ...TWO_ASSETS,
      correlation: [
        [1, 0.5],
        [0.4, 1],
      ],
    }),
    "model.correlation[0][1]",
    "symmetric",
  ],
  [
    call({
      ...BLACK_SCHOLES,
      correlation: [
        [1, 0.9, 0.9],
        [0.9, 1, -0.9],
        [0.9, -0.9, 1],
      ],
    }),
    "model.correlation",
    "semidefinite",
  ],
  [
    call({
      ...BLACK_SCHOLES,
      correlation: [
        [1, 1, 0],
        [1, 1, 0.5],
        [0, 0.5, 1],
      ],
    }),
    "model.correlation",
    "semidefinite",
  ],
  [call(TWO_ASSETS), "payoff.type", '"basket"'],
  [jobOf(BLACK_SCHOLES, { ...CALL, option: "Call" }), "payoff.option", 'Did you mean "call"'],
  [
    jobOf(BLACK_SCHOLES, { type: "lookback", option: "call", runningMin: 101 }),
    "payoff.runningMin",
    "above the spot",
  ],
  [jobOf(BLACK_SCHOLES, { type: "asian", option: "call", fixings: 1e9 }), "payoff.fixings", "1 to 20000"],
  [
    jobOf(BLACK_SCHOLES, { type: "asian", option: "call", fixings: 12 }, { method: { baseSteps: 8 } }),
    "method.baseSteps",
    "multiple of 12",
  ],
  [withMethod({ scheme: "ninomiya-victoir" }, { ...HESTON, sigma: 1 }), "method.scheme", 'Use "qe"'],
  [withMethod({ scheme: "exact" }, HESTON), "method.scheme", "black-scholes only"],
  [withMethod({ scheme: "euler", levyAreas: "subsampled" }), "method.levyAreas", '"milstein"'],
  [withMethod({ bridge: "step" }), "method.bridge", '"subsampled"'],
  [call(BLACK_SCHOLES, { greeks: ["delta", "vaga"] }), "greeks[1]", 'Did you mean "vega"'],
  [call(CLARK_CAMERON, { greeks: ["vega"] }), "greeks[0]", "model.initial.x1"],
  [call(scalar(1, "kapa * x", "1", { kappa: 1 })), "model.drift.x", 'at column 1. Did you mean "kappa"'],
  [call(scalar(-1, "0", "sqrt(x)")), "model.diffusion.x[0]", "initial state"],
  [call({ ...scalar(1, "0", "1"), drift: {} }), "model.drift.x", "missing"],
  [call({ type: "custom", state: numbered(65, 1), drift: {}, diffusion: {} }), "model.state", "at most 64"],
  [jobOf(BLACK_SCHOLES, formula("minimum(maximum(S))")), "payoff.expression", "not inside another"],
])("bad job %# names the field and the remedy", async (job, field, words) => {
  const error = await price(job, { backend: "cpu" }).catch((thrown) => thrown);
  expect(error).toMatchObject({ field, isBadInput: true, message: expect.stringContaining(words) });
});

test.each([
  [BLACK_SCHOLES, { scheme: "exact", antithetic: false, baseSteps: 1 }],
  [HESTON, { scheme: "ninomiya-victoir", antithetic: true }],
  [
    { ...HESTON, sigma: 1 },
    { scheme: "qe", antithetic: false },
  ],
  [CLARK_CAMERON, { scheme: "milstein", antithetic: true, levyAreas: "none" }],
  [scalar(1, "-50 * x", "x"), { scheme: "milstein", antithetic: false, baseSteps: 64 }],
  [scalar(1, "0", "max(x, 0)^0.3"), { scheme: "euler" }],
])("auto choice %#", (model, method) => expect(validateJob(call(model)).method).toMatchObject(method));

test.each([
  [{ signal: new AbortController() }, "signal"],
  [{ onProgress: true }, "onProgress"],
  [{ backend: "cuda" }, "backend"],
  [{ epsilon: 1 }, "epsilon"],
])("bad option %# is named", (options, field) =>
  expect(price(call(BLACK_SCHOLES), options)).rejects.toMatchObject({ code: "invalid-option", field }),
);

test("a result's method, given back, repeats the result", async () => {
  const job = call(HESTON, { epsilon: 0.1, seed: "again", id: "A1" });
  const first = await cpu.price(job);
  expect(await cpu.price({ ...job, method: first.method })).toMatchObject({ id: "A1", value: first.value });
  expect((await cpu.price({ ...job, seed: "other" })).value).not.toBe(first.value);
});

test("a bad job in a list leaves the others, in order", async () => {
  const good = call(BLACK_SCHOLES, { epsilon: 0.5 });
  const outcomes = await cpu.priceAll([
    { ...good, id: "a" },
    { ...good, id: "b", maturity: 0 },
    7,
    { ...good, id: "d" },
  ]);
  expect(outcomes.map(({ id, error }) => [id, error?.code])).toEqual([
    ["a", undefined],
    ["b", "invalid-job"],
    [undefined, "invalid-job"],
    ["d", undefined],
  ]);
});

describe("sampled paths", () => {
  const { lookback, barrier, digital } = pathPayoffs(1, 0.1);

  test.each(["none", "subsampled"])("are those that are priced, with areas %s", async (levyAreas) => {
    const job = jobOf(CLARK_CAMERON, lookback, { method: { levyAreas } });
    const paths = await cpu.paths(job, { level: 3, samples: 7 });
    const paid = paths.map(
      ({ fine }) => fine.values.at(-1) - Math.min(...fine.extrema.map(({ value }) => value)),
    );
    const { levels } = await cpu.convergence(job, { levels: 3, samples: 7 });
    expect(paid.reduce((a, b) => a + b) / 7).toBeCloseTo(levels[3].fineMean, 10);
  });

  test.each([
    ["none", barrier],
    ["subsampled", digital],
  ])(
    "have the twins' mean on the coarse path at every coarse time, with areas %s",
    async (levyAreas, payoff) => {
      const [{ fine, antithetic, coarse }] = await cpu.paths(
        jobOf(CLARK_CAMERON, payoff, { method: { levyAreas } }),
        { level: 5 },
      );
      expect(coarse.times).toHaveLength(17);
      for (const [n, value] of coarse.values.entries())
        expect((fine.values[2 * n] + antithetic.values[2 * n]) / 2).toBeCloseTo(value, 12);
      expect(fine.values[32]).not.toBeCloseTo(coarse.values[16], 4);
    },
  );
});

describe("malformed and extreme jobs give a finite result or a typed error", () => {
  const seeds = CASE_FILES.flatMap(casesIn).map(({ job }) => ({
    ...job,
    greeks: [],
    method: job.method ?? {},
  }));
  const extreme = fc.constantFrom(
    0,
    -0,
    1,
    -1,
    2,
    1e-300,
    1e-12,
    1e-6,
    0.999999,
    30,
    100,
    1e3,
    1e6,
    1e15,
    -1e15,
    1e300,
    Infinity,
    Number.NaN,
  );
  const methods = fc.record(
    {
      scheme: fc.constantFrom("auto", "euler", "milstein", "ninomiya-victoir", "exact", "qe"),
      antithetic: fc.boolean(),
      levyAreas: fc.constantFrom("none", "none", "subsampled"),
      estimator: fc.constantFrom("mlmc", "ml2r", "single-level"),
      allocation: fc.constantFrom("adaptive", "pilot"),
      maxLevel: fc.integer({ min: 0, max: 4 }),
    },
    { requiredKeys: [] },
  );
  const greeks = fc.subarray(["delta", "gamma", "vega", "rho", "theta"], { maxLength: 2 });
  const placesIn = (value) =>
    Object.keys(value).flatMap((key) => [
      [value, key],
      ...(value[key] && typeof value[key] === "object" ? placesIn(value[key]) : []),
    ]);

  function mutants(replacement, isPlace) {
    const changes = fc.array(fc.tuple(fc.nat(), replacement), { minLength: 1, maxLength: 3 });
    return fc
      .tuple(fc.constantFrom(...seeds), methods, greeks, changes)
      .map(([seed, method, greeks, changes]) => {
        const job = structuredClone({ ...seed, method, greeks });
        for (const [n, value] of changes) {
          const places = placesIn(job).filter(([holder, key]) => isPlace(holder[key]));
          const [holder, key] = places[n % places.length];
          holder[key] = value;
        }
        return { ...job, maxSeconds: 0.002 };
      });
  }

  async function isSound(job) {
    const outcome = await cpu.price(job).catch((error) => error);
    if (outcome instanceof MlmcError) return;
    if (outcome instanceof Error) throw outcome;
    JSON.stringify(outcome, (key, value) => {
      if (typeof value === "number" && key !== "id") expect(value, key).toSatisfy(Number.isFinite);
      return value;
    });
    expect(outcome.converged || outcome.warnings.length > 0).toBe(true);
  }

  test("with anything in any place", () =>
    fc.assert(
      fc.asyncProperty(
        mutants(fc.oneof(fc.anything({ maxDepth: 2 }), extreme), () => true),
        isSound,
      ),
      { seed: 1, numRuns: 3000 },
    ));

  test("with extreme numbers", () =>
    fc.assert(
      fc.asyncProperty(
        mutants(extreme, (value) => typeof value === "number"),
        isSound,
      ),
      { seed: 2, numRuns: 2000 },
    ));
});

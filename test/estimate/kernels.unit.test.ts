import { expect, test } from "vitest";
import { kernelJavaScript } from "../../src/backends/cpu/javascript.ts";
import { mul } from "../../src/compiler/formula/expression.ts";
import { fingerprint } from "../../src/compiler/formula/traverse.ts";
import { fingerprintOf } from "../../src/compiler/program.ts";
import { isSameStructure, structureOf, withoutNumbers } from "../../src/engine/structure.ts";
import { RIGHTS } from "../../src/estimate/exercise/rules.ts";
import { KernelCache } from "../../src/estimate/kernels.ts";
import { levelsOf } from "../../src/estimate/levels.ts";
import { prepare } from "../../src/job/prepare.ts";
import { programOf } from "../../src/simulate/level.ts";
import { Simulation } from "../../src/simulate/simulation.ts";
import { CASE_FILES, casesIn } from "../support/cases.ts";
import { BLACK_SCHOLES, CALL, formula, HESTON, jobOf } from "../support/jobs.ts";

const curve = (value) => ({ times: [0.5, 1], values: [value, 1.1 * value] });
const withAll = (x) => ({
  rate: curve(0.05 * x),
  spot: 100 * x,
  cashDividends: [{ time: 0.3 * x, amount: x }],
  jumps: { intensity: x, mean: -0.1 * x, volatility: 0.1 * x },
});
const barrier = { ...CALL, type: "barrier", kind: "down-and-out", barrier: 80, rebate: 1 };
const isSame = (a, b) => isSameStructure(structureOf(a), structureOf(b));

test("a cache that has seen a job's near twins gives it the kernels that a new cache does", () => {
  const changes = [
    {},
    ...Object.entries(withAll(1)).map(([key, value]) => ({ model: { ...BLACK_SCHOLES, [key]: value } })),
    ...[
      { ...CALL, option: "put" },
      ...[{}, { kind: "down-and-in" }, { rebateAt: "hit" }, { fixings: 4 }].map((more) => ({
        ...barrier,
        ...more,
      })),
      ...["S - 1", "S - 2", "2 - S", "S - maximum(S)", "S - minimum(S)"].map(formula),
    ].map((payoff) => ({ payoff })),
    ...["euler", "milstein"].map((scheme) => ({ method: { scheme } })),
    ...[true, false].map((antithetic) => ({ model: HESTON, method: { antithetic } })),
    ...["sobol", "random"].map((sampling) => ({ method: { sampling } })),
    ...["delta", "vega", "gamma"].map((greek) => ({ greeks: [greek] })),
  ];
  const shared = new KernelCache();
  for (const change of changes) {
    const prepared = prepare({ ...jobOf(BLACK_SCHOLES, CALL), ...change });
    const [found, due] = [shared, new KernelCache()].map((cache) =>
      [0, 1].map((level) => {
        const kernel = levelsOf(prepared, prepared.method.baseSteps, cache)(level).kernel();
        return kernelJavaScript(kernel) + fingerprint(kernel.constants.map(({ formula }) => formula));
      }),
    );
    expect(found, JSON.stringify(change)).toEqual(due);
  }
});

test("known cases of one structure have one program", () => {
  const problems = CASE_FILES.flatMap(casesIn).map(({ job }) => prepare(job).problem);
  const structures = problems.map((problem) => structureOf(problem));
  const shape = { pathSet: "no areas", spans: "many", iterations: "many" };
  const programFor = (problem) => fingerprintOf(programOf(new Simulation(problem, "price", RIGHTS), shape));
  const repeats = structures
    .map((structure, i) => [structures.findIndex((other) => isSameStructure(structure, other)), i])
    .filter(([first, i]) => first < i);
  expect(repeats.length).toBeGreaterThan(10);
  for (const [first, i] of repeats) expect(programFor(problems[i])).toBe(programFor(problems[first]));
});

const twice = (node) => mul(2, node);
const doubled =
  (make) =>
  (...args) => {
    const made = make(...args);
    return Array.isArray(made) ? made.map(twice) : twice(made);
  };

test.each([
  ["discount", ({ model }) => model.market],
  ["after", ({ model }) => model.jumps],
  ["after", ({ model }) => model.timetable.drops[0]],
  ["drift", ({ model }) => model.flows],
  ["motion", ({ model }) => model.flows],
  ["extremum", ({ payoff }) => payoff.contract.monitors[0]],
])("numbers leave a structure as it is, and a change in the function %s does not", (name, ownerIn) => {
  const [one, other] = [1, 1.2].map(
    (x) =>
      prepare(jobOf({ ...HESTON, ...withAll(x) }, { ...barrier, strike: 90 * x }, { maturity: x })).problem,
  );
  expect(isSame(one, other)).toBe(true);
  const owner = ownerIn(other);
  owner[name] = doubled(owner[name]);
  expect(isSame(one, other)).toBe(false);
});

test.each([
  ["flag", true, false],
  ["function", () => 1, () => 2],
  ["map", new Map([["a", 1]]), new Map([["a", 2]])],
  ["list", [[1], 2], [[1, 2]]],
])("a new %s in a model sets structures apart without being declared", (_, a, b) => {
  const { problem } = prepare(jobOf(BLACK_SCHOLES, CALL));
  const having = (added) => ({ ...problem, model: { ...problem.model, added } });
  expect([isSame(having(a), having(a)), isSame(having(a), having(b))]).toEqual([true, false]);
});

test("a program cannot read what a structure leaves out", () => {
  const { model } = withoutNumbers(prepare(jobOf({ ...BLACK_SCHOLES, ...withAll(1) }, CALL)).problem);
  expect(() => model.jumps.given).toThrow('may not depend on "given"');
  expect(() => model.timetable.drops[0].dates).toThrow('may not depend on "dates"');
});

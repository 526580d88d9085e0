import { describe, expect, test } from "vitest";
import { GpuBackend } from "../../src/backends/gpu/backend.ts";
import { node } from "../../src/backends/platform/node.ts";
import { KernelCache } from "../../src/estimate/kernels.ts";
import { levelsOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import { cpuBackend, forThisFile, momentsOn } from "../support/engines.ts";
import { BLACK_SCHOLES, CALL, HESTON, HESTON_WRITTEN_OUT, jobOf } from "../support/jobs.ts";
import { deviceCompiling, ORDER_NAMES, reordered, unfenced } from "./compilers.ts";

/** A path's rounding grows as the root of its steps. With a sample for this many, the mean's is a fifth of the floor. */
const STEPS_PER_SAMPLE = 16;

let compiler = (code) => code;
const gpu = forThisFile(async () =>
  GpuBackend.create(() => node.findAdapter(true), await deviceCompiling((code) => compiler(code))),
);
const cpu = cpuBackend();

const CALM = { ...BLACK_SCHOLES, volatility: 0.02 };
const oneWeek = (model, payoff, method, more) =>
  jobOf(model, payoff, {
    maturity: 0.02,
    method: { sampling: "random", baseSteps: 1024, ...method },
    ...more,
  });
const EULER = { scheme: "euler" };

const BOTH = ORDER_NAMES;
const FACTORED = ["factored"];

/**
 * `brokenBy` lists orders that must spoil the mean once the fences are gone; a state in logarithms is too near 0
 * for that. `scale` is what the floor is a share of: the spot, or 1 for a delta.
 */
const CASES = [
  { name: "a one-week call, 1,024 Euler steps", job: oneWeek(BLACK_SCHOLES, CALL, EULER), brokenBy: BOTH },
  {
    name: "a one-year call at volatility 0.02, 16,384 Euler steps",
    job: jobOf(CALM, CALL, { method: { ...EULER, sampling: "random", baseSteps: 16_384 } }),
    brokenBy: BOTH,
  },
  { name: "Sobol points", job: oneWeek(BLACK_SCHOLES, CALL, { ...EULER, sampling: "sobol" }) },
  { name: "a Milstein correction", job: oneWeek(BLACK_SCHOLES, CALL, { scheme: "milstein" }), level: 1 },
  { name: "Heston as formulas", job: oneWeek(HESTON_WRITTEN_OUT, CALL, EULER) },
  { name: "Heston, QE", job: oneWeek(HESTON, CALL, { scheme: "qe" }), brokenBy: [] },
  {
    name: "Heston, Ninomiya–Victoir",
    job: oneWeek(HESTON, CALL, { scheme: "ninomiya-victoir" }),
    brokenBy: [],
  },
  { name: "an integral", job: oneWeek(BLACK_SCHOLES, { ...CALL, type: "asian" }, { scheme: "milstein" }) },
  {
    name: "a pathwise delta",
    // Struck far below, so that no path's rounding takes it across the kink.
    job: oneWeek(BLACK_SCHOLES, { ...CALL, strike: 50 }, EULER, { greeks: ["delta"] }),
    output: "greek 0",
    scale: 1,
  },
];

describe.each(CASES)("$name", ({ job, brokenBy = FACTORED, level = 0, output = "value", scale = 100 }) => {
  const prepared = planRun(job);
  let due = null;

  async function meanOn(backend) {
    // A new cache gives a new kernel, which is compiled afresh.
    const source = levelsOf(prepared, new KernelCache())(level).source();
    const index = source.kernel.outputs.findIndex(({ name }) => name === output);
    return (await momentsOn(backend, source, prepared.method.baseSteps / STEPS_PER_SAMPLE))[index].mean;
  }

  /** From the CPU back end's mean on the same random numbers, in units of the floor that the engine states. */
  async function errorWith(rewrite) {
    compiler = rewrite;
    due ??= await meanOn(cpu);
    return Math.abs((await meanOn(gpu)) - due) / (gpu.precision * scale);
  }

  test.each(ORDER_NAMES)("stays within the floor when sums are %s", async (order) => {
    expect(await errorWith((code) => reordered(code, order))).toBeLessThan(1);
  });

  for (const order of brokenBy) {
    test(`would not, ${order}, without the fences`, async () => {
      expect(await errorWith((code) => reordered(unfenced(code), order))).toBeGreaterThan(1);
    });
  }
});

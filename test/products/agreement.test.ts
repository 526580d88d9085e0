import { expect, test } from "vitest";
import { KernelCache } from "../../src/estimate/kernels.ts";
import { levelsOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import { casesIn } from "../support/cases.ts";
import { cpuBackend, gpuBackend, valuesOn } from "../support/engines.ts";

const gpu = gpuBackend();
const cpu = cpuBackend();
const cache = new KernelCache();

const CASES = ["dates", "contracts", "windows"].flatMap(casesIn);
/** Their kernels take several times as long to compile. The Phoenix's paths branch, and the barrier's are steered. */
const ON_SOBOL_POINTS = /Phoenix|up-and-out/;

test.each(CASES)("GPU and CPU agree path by path: $name", async ({ name, job, expected }) => {
  const sampling = ON_SOBOL_POINTS.test(name) ? "sobol" : "random";
  const prepared = { ...planRun({ ...job, method: { sampling } }), branches: true };
  const { model } = job;
  // A correction's kernel holds all that level 0's does. But most runs with exact steps never ask for one.
  const isOnLevel0 = prepared.method.scheme === "exact" && job.payoff.type !== "custom";
  const source = levelsOf(prepared, cache)(isOnLevel0 ? 0 : 2).source();
  const [got, due] = await Promise.all(
    [gpu, cpu].map(async (backend) => (await valuesOn(backend, source, 64)).flat()),
  );
  const scale = Math.max(Math.abs(expected), ...[model.spot ?? model.state.S ?? 0].flat());
  // Single precision on that scale, over some dozen operations a step.
  expect(Math.max(...got.map((value, i) => Math.abs(value - due[i])))).toBeLessThan(2e-5 * scale);
  expect(Math.max(...due.map(Math.abs))).toBeGreaterThan(0.003 * scale);
});

import { expect, test } from "vitest";
import { kernelWgsl } from "../../src/backends/gpu/wgsl.ts";
import { node } from "../../src/backends/platform/node.ts";
import { constantsOf } from "../../src/compiler/constants.ts";
import { add, entry, ifLess } from "../../src/compiler/formula/expression.ts";
import { openEngine } from "../../src/engine/engine.ts";
import { KernelCache } from "../../src/estimate/kernels.ts";
import { levelsOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import { codesOf } from "../support/cases.ts";
import { bareSource, cpuBackend, gpuBackend, valuesOn } from "../support/engines.ts";
import { formula, jobOf } from "../support/jobs.ts";
import { kernelOf, oneNormal } from "../support/kernels.ts";

const PROMISED_BYTES = 8192;
const gpu = gpuBackend();
const cpu = cpuBackend();

/** A ring of states, each driven by the next, so that every state has a derivative in every parameter. */
function ring(size, method) {
  const each = (prefix, value) =>
    Object.fromEntries(Array.from({ length: size }, (_, i) => [prefix + i, value(i)]));
  const model = {
    type: "custom",
    state: each("x", () => 1),
    parameters: each("a", () => 1),
    drift: each("x", (i) => `a${i} * x${(i + 1) % size}`),
    diffusion: each("x", () => ["0.1"]),
  };
  const greeks = Object.keys(model.parameters).map((name) => `model.${name}`);
  const sum = formula(Object.keys(model.state).join(" + "));
  return jobOf(model, sum, { greeks, method: { scheme: "euler", sampling: "random", ...method } });
}

/** The bytes of the variables in a piece of a shader. One with no type is a scalar, or at most a vec4. */
function bytesIn(code) {
  const declarations = code.matchAll(/\bvar(?:<private>)? \w+(?:: (?:array<(\w+), (\d+)>|(\w+)))?/g);
  return [...declarations].reduce((sum, [, element, length = 1, type = element]) => {
    return sum + length * { undefined: 4, f32: 4, u32: 4, vec4u: 16, Sums: 32 }[type];
  }, 0);
}

test("24 coupled states with 24 Greeks fit each address space, and give the CPU's values", async () => {
  const run = planRun(ring(24));
  const source = levelsOf(run, new KernelCache(), run.timeline.grid(32))(0).source();
  const spaces = kernelWgsl(source.kernel, false).split("fn main").map(bytesIn);
  expect(spaces[0] + spaces[1]).toBeGreaterThan(PROMISED_BYTES);
  expect(Math.max(...spaces)).toBeLessThanOrEqual(PROMISED_BYTES);

  // One thread of the last task runs two groups, so a variable that was moved must start afresh.
  const tasks = [{ source, firstGroup: 0, groups: 65, laneBits: 2 ** source.kernel.lanes - 1 }];
  const meansOn = async (backend) => [
    ...(await valuesOn(backend, source, 4)).flat(),
    ...(await backend.run(tasks))[0].outputs.map(({ mean }) => mean),
  ];
  const [got, due] = [await meansOn(gpu), await meansOn(cpu)];
  expect(due).toHaveLength(5 * 25);
  // Single precision over 32 steps.
  expect(Math.max(...got.map((value, i) => Math.abs(value / due[i] - 1)))).toBeLessThan(32 * 2 ** -23);
});

test("a table is read rightly from slots that a float could not tell apart", async () => {
  const kernel = kernelOf({ normals: 1 }, ({ normals: [z] }) => {
    const index = ifLess(z, 0, 0, 1);
    return [add(entry("long", index), entry("last", index)), index];
  });
  const tables = new Map(Object.entries({ long: new Float32Array(2 ** 24 + 1), last: [10, 20] }));
  const values = await valuesOn(gpu, bareSource(kernel, { constants: constantsOf(kernel, tables, 1) }), 16);
  expect(new Set(values.map(String))).toEqual(new Set(["10,0", "20,1"]));
});

test("tables too long for a buffer are refused in words", async () => {
  const source = bareSource(oneNormal, { constants: new Float64Array(2 ** 25) });
  await expect(valuesOn(gpu, source, 1)).rejects.toMatchObject({
    code: "shader-error",
    message: expect.stringMatching(/CPU back end/),
  });
});

/** Left to itself, `auto` would not seek a software adapter. */
const engineOnAdapter = (backend) =>
  openEngine({ ...node, findAdapter: () => node.findAdapter(true) }, { backend });
const TOO_LARGE = { ...ring(33), epsilon: 2 };

test("a larger kernel is refused in words on the GPU", async () => {
  const engine = await engineOnAdapter("gpu");
  await expect(engine.price(TOO_LARGE)).rejects.toMatchObject({
    code: "shader-error",
    message: expect.stringMatching(/need \d+ bytes of variables.*fewer Greeks.*CPU back end/),
  });
  engine.destroy();
});

test("and under auto runs on the CPU, with a warning", async () => {
  const engine = await engineOnAdapter("auto");
  const result = await engine.price(TOO_LARGE);
  engine.destroy();
  expect([engine.backend.kind, result.backend.kind, codesOf(result)]).toEqual([
    "gpu",
    "cpu",
    ["kernel-on-cpu"],
  ]);
  // The mean of each state grows as e^t.
  expect(Math.abs(result.value - 33 * Math.E)).toBeLessThan(3.5 * TOO_LARGE.epsilon);
});

import { afterAll, beforeAll } from "vitest";
import { CpuBackend } from "../../src/backends/cpu/backend.ts";
import { GpuBackend } from "../../src/backends/gpu/backend.ts";
import { node } from "../../src/backends/platform/node.ts";
import { Scheduler } from "../../src/backends/scheduler.ts";
import { merge, NO_MOMENTS } from "../../src/base/moments.ts";
import { createEngine } from "../../src/node.ts";

/** Opens something for a file's tests, and destroys it after them. */
export function forThisFile(open) {
  let opened = null;
  beforeAll(async () => {
    opened = await open();
  });
  afterAll(() => opened?.destroy());
  return new Proxy(
    {},
    { get: (_, key) => (typeof opened[key] === "function" ? opened[key].bind(opened) : opened[key]) },
  );
}

export const engineOn = (backend) => forThisFile(() => createEngine({ backend }));
export const gpuBackend = () => forThisFile(() => GpuBackend.create(() => node.findAdapter(true)));
export const cpuBackend = () => forThisFile(() => new CpuBackend(node.cores, node.startThread));

/** A source for a kernel that has no numbers of a job. */
export function bareSource(kernel, more = {}) {
  return {
    kernel,
    constants: new Float64Array(),
    iterations: { span: 1, step: 0, subinterval: 0 },
    key: [1, 2],
    stream: 0,
    ...more,
  };
}

/** The moments of each output over a range of samples. */
export async function momentsOn(backend, source, count, first = 0) {
  let totals = source.kernel.outputs.map(() => NO_MOMENTS);
  const receive = ({ outputs }) => {
    totals = totals.map((total, i) => merge(total, outputs[i]));
  };
  await new Scheduler(backend).run([{ source, first, count, receive }]);
  return totals;
}

/** Each sample's outputs, from tasks of one sample each. */
export async function valuesOn(backend, source, count, first = 0) {
  const { lanes } = source.kernel;
  const samples = Array.from({ length: count }, (_, i) => first + i);
  const tasks = samples.map((sample) => ({
    source,
    firstGroup: Math.floor(sample / lanes),
    groups: 1,
    laneBits: 2 ** (sample % lanes),
  }));
  return (await backend.run(tasks)).map(({ outputs }) => outputs.map(({ mean }) => mean));
}

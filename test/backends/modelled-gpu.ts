// A WebGPU device that computes nothing and takes time on a virtual clock, under the real engine, scheduler and session.
// It runs a batch's kernels one after another, and gives each task the first 64 threads that come free.
import { setImmediate as realTurn } from "node:timers/promises";
import { afterEach, beforeEach, vi } from "vitest";
import { CpuBackend } from "../../src/backends/cpu/backend.ts";
import { samplesOf, workOf } from "../../src/backends/partition.ts";
import { node } from "../../src/backends/platform/node.ts";
import { openEngine } from "../../src/engine/engine.ts";

/** Work in a second, for the device and for a thread. They are guesses. */
export const GPUS = [
  { name: "RTX 4070", speed: 1e11, threadSpeed: 1e7, info: { vendor: "nvidia", architecture: "lovelace" } },
  { name: "Apple M2", speed: 1.2e10, threadSpeed: 4e6, info: { vendor: "apple", architecture: "metal-3" } },
  { name: "Iris Xe", speed: 6e9, threadSpeed: 1.5e6, info: { vendor: "intel", architecture: "gen-12lp" } },
  { name: "UHD 620", speed: 1e9, threadSpeed: 1e6, info: { vendor: "intel", architecture: "gen-9" } },
];
const THREADS = 64;
const LATENCY = 1;
const WATCHDOG = 2000;

const { packed, hooks } = vi.hoisted(() => ({ packed: new WeakMap(), hooks: {} }));
vi.mock("../../src/backends/gpu/self-test.ts", () => ({
  selfTest: async () => ({ checks: [], loopLimit: Infinity }),
}));
vi.mock("../../src/backends/gpu/tasks.ts", async (original) => {
  const real = await original();
  function pack(tasks, ...rest) {
    const batch = real.pack(tasks, ...rest);
    packed.set(batch.descriptors, tasks);
    return batch;
  }
  return { ...real, pack, unpack: (tasks) => hooks.resultsOf(tasks) };
});

const cpu = new CpuBackend(1, node.startThread);
const tastes = new WeakMap();

/** A few real samples of the task's source, scaled up. The means vary by task, so one that is out of place shows. */
async function resultOf(task) {
  const { source, groups, firstGroup } = task;
  if (!tastes.has(source)) {
    const few = Math.ceil((2 ** 12 * groups) / workOf(task));
    tastes.set(
      source,
      cpu.run([{ source, firstGroup: 0, groups: few, laneBits: 2 ** source.kernel.lanes - 1 }]),
    );
  }
  const [taste] = await tastes.get(source);
  const count = samplesOf(task);
  const outputs = taste.outputs.map((moments) => {
    const [m2, m3, m4] = [moments.m2, moments.m3, moments.m4].map((sum) => (sum * count) / moments.count);
    return {
      ...moments,
      count,
      mean: moments.mean + (Math.sin(firstGroup) * Math.sqrt(m2)) / count,
      m2,
      m3,
      m4,
    };
  });
  return { ...taste, outputs };
}
hooks.resultsOf = (tasks) => Promise.all(tasks.map(resultOf));

function millisecondsOf(tasks, { speed, threadSpeed }) {
  const slotsByKernel = new Map();
  for (const task of tasks) {
    const { kernel } = task.source;
    if (!slotsByKernel.has(kernel))
      slotsByKernel.set(kernel, Array(Math.round(speed / threadSpeed / THREADS)).fill(0));
    const slots = slotsByKernel.get(kernel);
    const threadWork = (Math.ceil(task.groups / THREADS) * workOf(task)) / task.groups;
    slots[slots.indexOf(Math.min(...slots))] += (1000 * threadWork) / threadSpeed;
  }
  return [...slotsByKernel.values()].reduce((sum, slots) => sum + Math.max(...slots), 0);
}

function deviceOf(gpu, log) {
  const nothing = () => {};
  const pass = { setPipeline: nothing, setBindGroup: nothing, dispatchWorkgroups: nothing, end: nothing };
  let [tasks, freeAt, isLost, announce] = [null, 0, false, null];
  const finished = [];
  const answer = () => {
    for (const resolve of finished.splice(0)) resolve();
  };
  const lose = (reason) => {
    if (!isLost && reason !== "destroyed") log.resets++;
    isLost = true;
    announce({ reason });
  };
  const after = (time, action) => setTimeout(() => isLost || action(), Math.ceil(time - performance.now()));

  function submit() {
    answer();
    if (!tasks || isLost) return;
    const milliseconds = millisecondsOf(tasks, gpu);
    const start = Math.max(freeAt, performance.now());
    log.batches.push({ tasks: tasks.length, milliseconds });
    if (gpu.crashesOn?.(tasks)) after(start, () => lose("unknown"));
    if (milliseconds > WATCHDOG) after(start + WATCHDOG, () => lose("unknown"));
    freeAt = start + milliseconds;
    tasks = null;
  }

  const mapAsync = () =>
    new Promise((resolve) =>
      after(freeAt + LATENCY, () => {
        if (!gpu.tick) return resolve();
        finished.push(resolve);
        after(
          gpu.tick * Math.ceil(performance.now() / gpu.tick),
          () => finished.includes(resolve) && answer(),
        );
      }),
    );

  return {
    lost: new Promise((resolve) => {
      announce = resolve;
    }),
    destroy: () => lose("destroyed"),
    queue: {
      writeBuffer(_buffer, _offset, data) {
        tasks = packed.get(data) ?? tasks;
      },
      submit() {
        if (!gpu.ignoresNudges || tasks) submit();
      },
    },
    createBuffer: ({ size }) => ({
      size,
      mapAsync,
      getMappedRange: () => new ArrayBuffer(0),
      unmap: nothing,
      destroy: nothing,
    }),
    createCommandEncoder: () => ({
      clearBuffer: nothing,
      beginComputePass: () => pass,
      copyBufferToBuffer: nothing,
      finish: nothing,
    }),
    createComputePipelineAsync: async () => ({}),
    popErrorScope: async () => null,
    pushErrorScope: nothing,
    createShaderModule: nothing,
    createPipelineLayout: nothing,
    createBindGroupLayout: nothing,
    createBindGroup: nothing,
  };
}

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "performance"] });
  // The CPU back end yields through a channel, and the virtual clock must not run on meanwhile.
  vi.stubGlobal(
    "MessageChannel",
    class {
      port1 = { close() {} };
      port2 = { postMessage: () => this.port1.onmessage() };
    },
  );
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/**
 * An engine on a modelled GPU, whose fields may change as it runs. With `tick`, it answers only that often and when
 * something is submitted. `run` turns the clock until a call ends, and gives its outcome with what the device saw.
 */
export async function modelled(gpu, backend = "gpu") {
  // Loading takes real time, which the virtual clock would not wait for.
  await import("../../src/backends/cpu/backend.ts");
  const log = { resets: 0, batches: [] };
  const findAdapter = async () => ({ info: gpu.info, requestDevice: async () => deviceOf(gpu, log) });
  const engine = await openEngine({ ...node, findAdapter }, { backend, threads: 1 });
  async function run(call) {
    Object.assign(log, { resets: 0, batches: [] });
    const started = performance.now();
    let outcome = null;
    call.then(
      (result) => (outcome = { result }),
      (error) => (outcome = { error }),
    );
    for (await realTurn(); !outcome; await realTurn()) {
      if (vi.getTimerCount() === 0) throw new Error("The call waits for nothing.");
      vi.advanceTimersToNextTimer();
    }
    return { ...outcome, ...log, seconds: (performance.now() - started) / 1000 };
  }
  return { engine, run };
}

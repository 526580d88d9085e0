import { MlmcError, messageOf } from "../../base/errors.ts";
import type { Kernel } from "../../compiler/kernel.ts";
import type { Task, TaskResult } from "../backend.ts";
import { Adapter } from "./adapter.ts";
import type { LossKind } from "./losses.ts";
import { PARTIAL_BYTES, pack, RESULT_BYTES, THREADS, unpack } from "./tasks.ts";
import { kernelWgsl, REDUCTION_WGSL } from "./wgsl.ts";

// The specification's values: Node has no GPUBufferUsage, GPUShaderStage or GPUMapMode in its global scope.
const USAGE = { mapRead: 0x1, copySource: 0x4, copyDestination: 0x8, storage: 0x80 };
const COMPUTE_STAGE = 0x4;
const MAP_READ = 0x1;

export interface Dispatch {
  pipeline: GPUComputePipeline;
  workgroups: number;
  /** The part of the first input that it sees, in bytes. */
  offset: number;
  size: number;
}

interface OutputBytes {
  partials: number;
  results: number;
}

/** The buffers of one round trip: two inputs, the partial results, the results, and their readable copy. */
type Buffers = (GPUBuffer | undefined)[];

const USAGES = [
  USAGE.storage | USAGE.copyDestination,
  USAGE.storage | USAGE.copyDestination,
  USAGE.storage | USAGE.copyDestination,
  USAGE.storage | USAGE.copySource | USAGE.copyDestination,
  USAGE.mapRead | USAGE.copyDestination,
];

/** Room for some 500 results, so that a longer run seldom needs a larger buffer. */
const LEAST_BYTES = [2 ** 16, 2 ** 16, 2 ** 20, 2 ** 16, 2 ** 16];

/** A device that is lost with a read-back awaited for this long was probably reset by a watchdog. */
const HANG_MILLISECONDS = 1000;
/** Firefox looks for finished work every 100 ms, and whenever something is submitted, so empty submissions hurry it. */
const NUDGE = { leastMilliseconds: 4, shareOfWait: 0.25 };

/** One device, with the pipelines and buffers that die with it. */
export class Session {
  readonly adapter: Adapter;
  private isGone = false;
  private loss?: LossKind;
  private readonly layout: GPUBindGroupLayout;
  private readonly pipelines = new WeakMap<Kernel, Promise<GPUComputePipeline>>();
  private reduction?: Promise<GPUComputePipeline>;
  /** When the device last answered, or was given work while idle. */
  private busySince?: number;
  private readonly everyBuffer = new Set<GPUBuffer>();
  /** The read-backs under way. They can be given up, as a browser need not settle those of a lost device. */
  private readonly mappings = new Set<() => void>();
  /** One set for each batch in flight, taken in turn. */
  private readonly idle: Buffers[] = [[], []];

  constructor(
    private readonly device: GPUDevice,
    private readonly isOwn: boolean,
    private readonly onCompiled: (seconds: number) => void,
    adapterInfo = device.adapterInfo,
  ) {
    this.adapter = new Adapter(adapterInfo);
    device.lost.then(({ reason }) => {
      const hasHung = performance.now() - (this.busySince ?? Infinity) > HANG_MILLISECONDS;
      this.loss = reason === "destroyed" ? reason : hasHung ? "hang" : "crash";
      this.isGone = true;
      for (const giveUp of this.mappings) giveUp();
    });
    const types = ["read-only-storage", "read-only-storage", "storage", "storage"] as const;
    const entries = types.map((type, binding) => ({ binding, visibility: COMPUTE_STAGE, buffer: { type } }));
    this.layout = device.createBindGroupLayout({ entries });
  }

  /** A failure can be seen just before the loss that caused it is announced. */
  async awaitLoss(): Promise<LossKind | undefined> {
    if (!this.loss)
      await Promise.race([this.device.lost, new Promise((resolve) => setTimeout(resolve, 100))]);
    return this.loss;
  }

  throwIfGone(): void {
    if (this.isGone) throw new MlmcError("device-lost", "The GPU device is gone.");
  }

  async compile(code: string): Promise<GPUComputePipeline> {
    const { device } = this;
    device.pushErrorScope("validation");
    const module = device.createShaderModule({ code });
    const moduleError = device.popErrorScope().catch(() => null);
    const layout = device.createPipelineLayout({ bindGroupLayouts: [this.layout] });
    try {
      return await device.createComputePipelineAsync({ layout, compute: { module, entryPoint: "main" } });
    } catch (cause) {
      const reason = ((await moduleError)?.message ?? messageOf(cause)).slice(0, 400);
      const message = `${this.adapter.info.adapter} could not compile a kernel. Use the CPU back end. The driver said: ${reason}`;
      throw new MlmcError("shader-error", message, { cause });
    }
  }

  pipelineOf(kernel: Kernel): Promise<GPUComputePipeline> {
    let pipeline = this.pipelines.get(kernel);
    if (!pipeline) {
      const started = performance.now();
      pipeline = this.compile(kernelWgsl(kernel, this.adapter.isSwiftShader));
      this.pipelines.set(kernel, pipeline);
      pipeline.then(
        () => this.onCompiled((performance.now() - started) / 1000),
        () => this.pipelines.delete(kernel),
      );
    }
    return pipeline;
  }

  async run(tasks: Task[]): Promise<TaskResult[]> {
    const { descriptors, constants, dispatches, results } = pack(tasks);
    this.reduction ??= this.compile(REDUCTION_WGSL);
    const ready = await Promise.all([
      ...dispatches.map(async (dispatch) => ({
        ...dispatch,
        pipeline: await this.pipelineOf(dispatch.kernel),
      })),
      this.reduction.then((pipeline) => ({
        ...dispatches[0],
        pipeline,
        workgroups: Math.ceil(results / THREADS),
      })),
    ]);
    const bytes = { partials: results * PARTIAL_BYTES * THREADS, results: results * RESULT_BYTES };
    return unpack(tasks, await this.roundTrip([descriptors, constants], ready, bytes));
  }

  /** Uploads two inputs, runs the dispatches, and reads back what they wrote. */
  async roundTrip(
    inputs: ArrayBufferView<ArrayBuffer>[],
    dispatches: Dispatch[],
    bytes: OutputBytes,
  ): Promise<ArrayBuffer> {
    const { device } = this;
    this.throwIfGone();
    device.pushErrorScope("validation");
    device.pushErrorScope("out-of-memory");
    const held = this.idle.shift() ?? [];
    let errors: Promise<(GPUError | null)[]>;
    let readable: GPUBuffer;
    try {
      const sizes = [
        ...inputs.map(({ byteLength }) => byteLength),
        bytes.partials,
        bytes.results,
        bytes.results,
      ];
      const buffers = sizes.map((size, i) => this.grown(held, i, size));
      for (const [i, data] of inputs.entries()) device.queue.writeBuffer(buffers[i], 0, data);
      device.queue.submit([this.commands(buffers, dispatches, bytes)]);
      readable = buffers[4];
    } finally {
      errors = Promise.all([device.popErrorScope(), device.popErrorScope()]).catch(() => []);
    }

    const [mapping] = await Promise.allSettled([this.map(readable, bytes.results)]);
    const [outOfMemory, invalid] = this.isGone ? [] : await errors;
    if (mapping.status === "fulfilled" && !outOfMemory && !invalid) {
      const copy = readable.getMappedRange(0, bytes.results).slice(0);
      readable.unmap();
      this.idle.push(held);
      return copy;
    }
    for (const buffer of held) this.free(buffer);
    if (outOfMemory) {
      throw new MlmcError(
        "out-of-memory",
        "The GPU is out of memory. Close other users of it, or use the CPU back end.",
      );
    }
    const reason = invalid?.message ?? (mapping.status === "rejected" ? messageOf(mapping.reason) : "");
    throw new MlmcError(
      "shader-error",
      `The GPU refused a dispatch. Use the CPU back end. The driver said: ${reason}`,
    );
  }

  destroy(): void {
    this.isGone = true;
    for (const buffer of this.everyBuffer) this.free(buffer);
    if (this.isOwn) this.device.destroy();
  }

  private async map(buffer: GPUBuffer, bytes: number): Promise<void> {
    const { device, mappings } = this;
    const started = performance.now();
    this.busySince ??= started;
    const nudge = () => {
      if (this.isGone) return;
      device.queue.submit([device.createCommandEncoder().finish()]);
      timer = setTimeout(
        nudge,
        Math.max(NUDGE.leastMilliseconds, NUDGE.shareOfWait * (performance.now() - started)),
      );
    };
    let timer = setTimeout(nudge, NUDGE.leastMilliseconds);
    let giveUp = () => {};
    try {
      await new Promise((resolve, reject) => {
        giveUp = reject;
        mappings.add(giveUp);
        buffer.mapAsync(MAP_READ, 0, bytes).then(resolve, reject);
      });
      this.busySince = mappings.size > 1 ? performance.now() : undefined;
    } finally {
      mappings.delete(giveUp);
      clearTimeout(timer);
    }
  }

  private commands(
    [first, second, partials, results, readable]: GPUBuffer[],
    dispatches: Dispatch[],
    bytes: OutputBytes,
  ) {
    const encoder = this.device.createCommandEncoder();
    // A dispatch that silently did nothing must not pass for the one before.
    if (bytes.partials > 0) encoder.clearBuffer(partials, 0, bytes.partials);
    encoder.clearBuffer(results, 0, bytes.results);
    const pass = encoder.beginComputePass();
    for (const { pipeline, workgroups, offset, size } of dispatches) {
      const resources = [
        { buffer: first, offset, size },
        { buffer: second },
        { buffer: partials },
        { buffer: results, size: bytes.results },
      ];
      const entries = resources.map((resource, binding) => ({ binding, resource }));
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, this.device.createBindGroup({ layout: this.layout, entries }));
      pass.dispatchWorkgroups(workgroups);
    }
    pass.end();
    encoder.copyBufferToBuffer(results, 0, readable, 0, bytes.results);
    return encoder.finish();
  }

  private grown(held: Buffers, index: number, bytes: number): GPUBuffer {
    const old = held[index];
    if (old && old.size >= bytes) return old;
    this.free(old);
    const buffer = this.device.createBuffer({
      size: Math.max(LEAST_BYTES[index], 2 ** Math.ceil(Math.log2(bytes))),
      usage: USAGES[index],
    });
    this.everyBuffer.add(buffer);
    held[index] = buffer;
    return buffer;
  }

  private free(buffer: GPUBuffer | undefined): void {
    if (buffer && this.everyBuffer.delete(buffer)) buffer.destroy();
  }
}

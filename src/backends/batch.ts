import type { Kernel } from "../compiler/kernel.ts";
import type { Granularity, Task } from "./backend.ts";
import { threadWorkOf, workOf } from "./partition.ts";

/**
 * For each output of each task a GPU keeps 64 partial results, and sends back a total and 32 replicates' means.
 * This many, and one task's more, fit buffers of 32 MiB and 2 MiB.
 */
const OUTPUTS_PER_BATCH = 13_000;

/** What a batch may hold: it is full once it has this much work, in at least this many tasks. */
export interface Capacity {
  work: number;
  fewestTasks: number;
}

/** The size of what is sent to a back end in one round trip, and the rule for which tasks may join it. */
export abstract class Batch {
  work = 0;
  tasks = 0;
  /** The work of each kernel's busiest thread. A GPU runs the kernels one after another. */
  readonly threadWorkByKernel = new Map<Kernel, number>();
  /** True if no other batch may be in flight, so that this one can be timed. */
  abstract readonly isExclusive: boolean;
  private outputs = 0;

  constructor(
    private readonly granularity: Granularity,
    private readonly capacity: Capacity,
  ) {}

  get isFull(): boolean {
    const { work, fewestTasks } = this.capacity;
    return (this.work >= work && this.tasks >= fewestTasks) || this.outputs >= OUTPUTS_PER_BATCH;
  }

  /** False if the task must wait for another batch. */
  tryAdd(task: Task): boolean {
    const { kernel } = task.source;
    const threadWork = threadWorkOf(task, this.granularity);
    if (!this.admits(kernel, threadWork)) return false;
    this.threadWorkByKernel.set(kernel, Math.max(threadWork, this.threadWorkByKernel.get(kernel) ?? 0));
    // Idle threads of a workgroup occupy the device too.
    this.work += Math.max(workOf(task), threadWork * this.granularity.fewestGroups);
    this.outputs += kernel.outputs.length;
    this.tasks++;
    return true;
  }

  protected abstract admits(kernel: Kernel, threadWork: number): boolean;
}

/** Tasks of any kernels, as long as the kernels' busiest threads are expected to take `milliseconds` at most in all. */
export class ShortBatch extends Batch {
  readonly isExclusive = false;

  constructor(
    granularity: Granularity,
    capacity: Capacity,
    private milliseconds: number,
    private readonly millisecondsOf: (kernel: Kernel, threadWork: number) => number,
  ) {
    super(granularity, capacity);
  }

  protected admits(kernel: Kernel, threadWork: number): boolean {
    const added = this.millisecondsOf(
      kernel,
      Math.max(threadWork - (this.threadWorkByKernel.get(kernel) ?? 0), 0),
    );
    if (added > this.milliseconds) return false;
    this.milliseconds -= added;
    return true;
  }
}

/** Long tasks of one kernel and of similar length, so that none starts late and ends long after the rest. */
export class LongBatch extends Batch {
  readonly isExclusive = true;

  constructor(
    granularity: Granularity,
    capacity: Capacity,
    readonly kernel: Kernel,
    readonly threadWork: number,
  ) {
    super(granularity, capacity);
  }

  protected admits(kernel: Kernel, threadWork: number): boolean {
    return kernel === this.kernel && threadWork <= this.threadWork && threadWork > this.threadWork / 2;
  }
}

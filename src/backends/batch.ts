import type { Kernel } from "../compiler/kernel.ts";
import type { Granularity, Task } from "./backend.ts";
import { threadWorkOf, workOf } from "./partition.ts";

/**
 * For each output of each task a GPU keeps 64 partial results, and sends back a total and 32 replicates' means.
 * This many, and one task's more, fit buffers of 32 MiB and 2 MiB.
 */
const OUTPUTS_PER_BATCH = 13_000;

export interface BatchRule {
  /** The batch is full once it has this much work, in at least this many tasks. */
  work: number;
  fewestTasks: number;
  /** True if it is of long tasks. No other batch may then be in flight, so that this one can be timed. */
  isLong: boolean;
  /** Whether a task joins. `soFar` is the work of the kernel's busiest thread without it. */
  admit(kernel: Kernel, threadWork: number, soFar: number): boolean;
}

/** The size of what is sent to a back end in one round trip. */
export class Batch {
  work = 0;
  tasks = 0;
  /** The work of each kernel's busiest thread. A GPU runs the kernels one after another. */
  readonly threadWorkByKernel = new Map<Kernel, number>();
  private outputs = 0;

  constructor(
    private readonly granularity: Granularity,
    readonly rule: BatchRule,
  ) {}

  /** False if the task must wait for another batch. */
  tryAdd(task: Task): boolean {
    const { work, fewestTasks, admit } = this.rule;
    if ((this.work >= work && this.tasks >= fewestTasks) || this.outputs >= OUTPUTS_PER_BATCH) return false;
    const { kernel } = task.source;
    const threadWork = threadWorkOf(task, this.granularity);
    const soFar = this.threadWorkByKernel.get(kernel) ?? 0;
    if (!admit(kernel, threadWork, soFar)) return false;
    this.threadWorkByKernel.set(kernel, Math.max(threadWork, soFar));
    // Idle threads of a workgroup occupy the device too.
    this.work += Math.max(workOf(task), threadWork * this.granularity.fewestGroups);
    this.outputs += kernel.outputs.length;
    this.tasks++;
    return true;
  }
}

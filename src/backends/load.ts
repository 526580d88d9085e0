import type { Kernel } from "../compiler/kernel.ts";
import type { Grain, Task } from "./backend.ts";
import { spanOf, workOf } from "./partition.ts";

/**
 * For each output of each task a GPU keeps 64 partial results, and sends back a total and 32 replicates' means.
 * This many, and one task's more, fit buffers of 32 MiB and 2 MiB.
 */
const OUTPUTS_PER_BATCH = 13_000;

/** What a batch holds, and the rule for what else it may take. */
export abstract class Load {
  work = 0;
  tasks = 0;
  /** The longest span of each kernel. A GPU runs the kernels one after another. */
  readonly spans = new Map<Kernel, number>();
  /** True if no other batch may be in flight, so that this one's time is its own. */
  abstract readonly travelsAlone: boolean;
  private outputs = 0;

  constructor(
    private readonly grain: Grain,
    private readonly budget: number,
    private readonly fewestTasks: number,
  ) {}

  get isFull(): boolean {
    return (this.work >= this.budget && this.tasks >= this.fewestTasks) || this.outputs >= OUTPUTS_PER_BATCH;
  }

  /** False if the task must wait for another batch. */
  take(task: Task): boolean {
    const { kernel } = task.source;
    const span = spanOf(task, this.grain);
    if (!this.admits(kernel, span)) return false;
    this.spans.set(kernel, Math.max(span, this.spans.get(kernel) ?? 0));
    // Threads with no group wait beside the others.
    this.work += Math.max(workOf(task), span * this.grain.fewestGroups);
    this.outputs += kernel.outputs.length;
    this.tasks++;
    return true;
  }

  protected abstract admits(kernel: Kernel, span: number): boolean;
}

/** In milliseconds: what a span is expected to take, and the most for one task and for all of a batch's kernels. */
interface SpanTimes {
  of(kernel: Kernel, span: number): number;
  task: number;
  batch: number;
}

/** Brief tasks of any kernels. */
export class BriefLoad extends Load {
  readonly travelsAlone = false;
  private milliseconds = 0;

  constructor(
    grain: Grain,
    budget: number,
    fewestTasks: number,
    private readonly times: SpanTimes,
  ) {
    super(grain, budget, fewestTasks);
  }

  protected admits(kernel: Kernel, span: number): boolean {
    const { of, task, batch } = this.times;
    const added = of(kernel, Math.max(span - (this.spans.get(kernel) ?? 0), 0));
    if (of(kernel, span) > task || this.milliseconds + added > batch) return false;
    this.milliseconds += added;
    return true;
  }
}

/** Long tasks of one kernel and of like spans, so that none starts late and ends long after the rest. */
export class LongLoad extends Load {
  readonly travelsAlone = true;

  constructor(
    grain: Grain,
    budget: number,
    fewestTasks: number,
    readonly kernel: Kernel,
    readonly span: number,
  ) {
    super(grain, budget, fewestTasks);
  }

  protected admits(kernel: Kernel, span: number): boolean {
    return kernel === this.kernel && span <= this.span && span > this.span / 2;
  }
}

// Sizes batches by the clock. That changes when tasks run, and never what they are.
//
// A batch takes the longer of two times: that of all its work spread over the device, and that of its busiest thread.
// Most tasks are short, so their batches grow or shrink until a round trip takes the target time. A deep level's task
// takes long however few of them run, so shrinking would only leave the device idle. Such tasks get batches of their
// own: first a few tasks, to time a thread, and then enough to fill the device a few times over.
import type { Kernel } from "../compiler/kernel.ts";
import { type Granularity, MINUTES_A_LOSS_COUNTS, type Task } from "./backend.ts";
import { Batch, type BatchRule } from "./batch.ts";
import { threadWorkOf } from "./partition.ts";

/**
 * The target for a round trip, which rises towards `longest` on a device that is slow to answer. A trip waits for the
 * batch before it, so dispatches last half of this: safe from watchdogs, and often enough for a live display.
 */
const TRIP_MILLISECONDS = { usual: 90, longest: 500 };
/** The share of a trip that the busiest threads of a batch's kernels may take in all. A task that needs more is long. */
const SHORT_SHARE = 0.4;
/**
 * A batch of long tasks is planned to fill the device `waves` times. It must end within `milliseconds`, well inside a
 * watchdog's 2 s, even at the kernel's measured speed, and is planned for half of that. Where one task takes longer
 * still, one too many would double the time, so the device is filled only to `occupancy`.
 */
const LONG_BATCH = { waves: 3, milliseconds: 1400, occupancy: 0.7 };
/** Until a kernel has been timed, a task of the largest size is taken to need this long. */
const LARGEST_TASK_MILLISECONDS = 16;
/** The latency is the median of this many small batches. A browser may answer on a tick, so one proves nothing. */
const LATENCY_WINDOW = 5;

/** What batches of long tasks have shown of a kernel. */
interface Timing {
  /** That of the last few tasks that were timed alone. */
  threadWork: number;
  /** In one thread. */
  millisecondsPerWork: number;
  /** Work in a millisecond. */
  rate: number;
}

export class BatchSizer {
  /** The work of a batch of short tasks. */
  private budget: number;
  /** The most work that the device has done in a millisecond. */
  private peakRate = 0;
  private timings = new WeakMap<Kernel, Timing>();
  private readonly latencies: number[] = [];
  /** On the work of any batch, after the device was lost. */
  private ceiling = Infinity;
  private lastLoss?: number;

  constructor(private readonly granularity: Granularity) {
    this.budget = granularity.firstBatchWork;
  }

  /** An empty batch with room for `first`, and for the tasks that may go with it. */
  batchFor(first: Task): Batch {
    const { granularity } = this;
    const { kernel } = first.source;
    const threadWork = threadWorkOf(first, granularity);
    const fewestTasks = this.lastLoss === undefined ? granularity.parallelTasks : 1;
    const batchOf = (work: number, isLong: boolean, admit: BatchRule["admit"]) =>
      new Batch(granularity, { work: Math.min(work, this.ceiling), fewestTasks, isLong, admit });
    const milliseconds = this.millisecondsOf(kernel, threadWork);
    let millisecondsLeft = SHORT_SHARE * this.target;
    if (milliseconds <= millisecondsLeft) {
      return batchOf(this.budget, false, (other, work, soFar) => {
        const added = this.millisecondsOf(other, Math.max(work - soFar, 0));
        if (added > millisecondsLeft) return false;
        millisecondsLeft -= added;
        return true;
      });
    }
    const timing = this.timingFor(kernel, threadWork);
    const budget = timing
      ? Math.min(this.peakRate * plannedMilliseconds(milliseconds), timing.rate * LONG_BATCH.milliseconds)
      : 0;
    // Of one kernel and of similar length, so that no task starts late and ends long after the rest.
    return batchOf(
      budget,
      true,
      (other, work) => other === kernel && work <= threadWork && work > threadWork / 2,
    );
  }

  /** `milliseconds` is the whole trip, from sending the batch to reading its results. */
  learn(batch: Batch, milliseconds: number): void {
    const elapsed = Math.max(milliseconds, 0.1);
    this.peakRate = Math.max(this.peakRate, batch.work / elapsed);
    if (batch.rule.isLong) this.learnFromLong(batch, elapsed);
    else this.learnFromShort(batch, elapsed);
    // Long after a loss, batches that are far quicker than the target may outgrow the one that was lost.
    const isLongAfter = performance.now() - (this.lastLoss ?? 0) > 60_000 * MINUTES_A_LOSS_COUNTS;
    if (isLongAfter && batch.work >= this.ceiling && elapsed < this.target / 4) this.ceiling *= 2;
  }

  /**
   * Starts again from one task, as the next device may be another. A first loss without a hang is not blamed on the
   * batch; after any other, batches stay well below the one that was lost.
   */
  learnFromLoss(batch: Batch, hasHung: boolean): void {
    if (hasHung || this.lastLoss !== undefined) this.ceiling = Math.min(this.ceiling, batch.work / 4);
    this.lastLoss = performance.now();
    this.budget = 0;
    this.peakRate = 0;
    this.timings = new WeakMap();
  }

  private get target(): number {
    const latency = this.latencies.length === 0 ? 0 : medianOf(this.latencies);
    return Math.min(Math.max(TRIP_MILLISECONDS.usual, 3 * latency), TRIP_MILLISECONDS.longest);
  }

  private millisecondsOf(kernel: Kernel, threadWork: number): number {
    const { taskWork, threads } = this.granularity;
    const guess = (LARGEST_TASK_MILLISECONDS * threads) / taskWork;
    return threadWork * (this.timings.get(kernel)?.millisecondsPerWork ?? guess);
  }

  /** The time of a much shorter task is mostly latency, so it says too little of this one. */
  private timingFor(kernel: Kernel, threadWork: number): Timing | undefined {
    const timing = this.timings.get(kernel);
    return timing && threadWork <= 2 * timing.threadWork ? timing : undefined;
  }

  private learnFromShort({ work, tasks, threadWorkByKernel }: Batch, milliseconds: number): void {
    const { firstBatchWork, parallelTasks } = this.granularity;
    if (work <= firstBatchWork / 8 || tasks <= parallelTasks) {
      if (this.latencies.push(milliseconds) > LATENCY_WINDOW) this.latencies.shift();
    }
    if (work < this.budget / 2) return;
    // A busy host makes trips late too, and smaller batches would only add to its work.
    const least = milliseconds < TRIP_MILLISECONDS.longest ? Math.min(work, firstBatchWork / 2) : 0;
    this.budget = Math.max(work * Math.min(Math.max(this.target / milliseconds, 0.25), 4), least);
    if (tasks > parallelTasks || milliseconds <= this.target) return;
    // Shrinking has not helped: these tasks are long after all.
    for (const [kernel, threadWork] of threadWorkByKernel)
      this.timings.set(kernel, timingOf(work, threadWork, milliseconds));
  }

  private learnFromLong({ work, threadWorkByKernel }: Batch, milliseconds: number): void {
    const [[kernel, threadWork]] = threadWorkByKernel;
    const seen = timingOf(work, threadWork, milliseconds);
    const timing = this.timingFor(kernel, threadWork);
    if (!timing) {
      this.timings.set(kernel, { ...seen, rate: Math.max(seen.rate, this.timings.get(kernel)?.rate ?? 0) });
      return;
    }
    const ofOne = this.millisecondsOf(kernel, threadWork);
    if (milliseconds > 1.5 * plannedMilliseconds(ofOne) + ofOne) {
      // Either the device or a thread is slower than was thought. A few tasks will tell which.
      this.peakRate = seen.rate;
      this.timings.set(kernel, { ...timing, threadWork: 0, rate: seen.rate });
      return;
    }
    timing.millisecondsPerWork = Math.min(timing.millisecondsPerWork, seen.millisecondsPerWork);
    timing.rate = Math.max(timing.rate, seen.rate);
  }
}

function timingOf(work: number, threadWork: number, milliseconds: number): Timing {
  return { threadWork, millisecondsPerWork: milliseconds / threadWork, rate: work / milliseconds };
}

function plannedMilliseconds(ofOneTask: number): number {
  const { waves, milliseconds, occupancy } = LONG_BATCH;
  return Math.max(Math.min(waves * ofOneTask, milliseconds / 2), occupancy * ofOneTask);
}

function medianOf(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

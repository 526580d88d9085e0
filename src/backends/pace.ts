// Sizes batches by the clock. That changes when tasks run, and never what they are.
//
// A batch takes the longer of two times: all its work spread over the device, or its span, the work of one thread.
// Most tasks have a brief span, so their batches grow or shrink until a trip takes the target time. A deep level's
// task takes long however few of them run, so shrinking would only leave the device idle. Such tasks travel apart:
// first a few, to time the span, and then as many as fill the device for a few spans, well within a watchdog's 2 s.
import type { Kernel } from "../compiler/kernel.ts";
import type { Grain, Task } from "./backend.ts";
import { BriefLoad, type Load, LongLoad } from "./load.ts";
import { spanOf } from "./partition.ts";

/** A trip waits for the batch before it, so dispatches last half of this: safe from watchdogs, and a live display. */
const TRIP_MILLISECONDS = { usual: 90, longest: 500 };
/** The shares of a trip that a brief task may take, and that the spans of a batch's kernels may take in all. */
const BRIEF_SHARE = { task: 0.25, batch: 0.4 };
/**
 * Long tasks are planned to take `spans` times one of them, or `milliseconds` if that is less. One more task than
 * the device holds would double a span that is longer still, so it is then filled only to `fill`.
 */
const LONG_BATCH = { spans: 3, milliseconds: 700, fill: 0.7 };
/** The most that long tasks may take if their kernel proves no quicker than it has been so far. */
const WORST_MILLISECONDS = 1400;
/** Until a kernel has been timed, a task of the grain's most work is taken to need this long. */
const LARGEST_TASK_MILLISECONDS = 16;
const LATENCIES_KEPT = 5;
/** After this long with no loss, batches that are far quicker than planned may outgrow one that was lost. */
const QUIET_MILLISECONDS = 60_000;

/** What batches of long tasks have shown of a kernel. */
interface Timing {
  /** The span that was timed last with a few tasks. */
  span: number;
  millisecondsPerSpan: number;
  /** Work in a millisecond. */
  rate: number;
}

export class Pace {
  /** The work of a batch of brief tasks. */
  private budget: number;
  /** The most work that the device has done in a millisecond. */
  private peakRate = 0;
  private timings = new WeakMap<Kernel, Timing>();
  private readonly latencies: number[] = [];
  private ceiling = Infinity;
  private lastLoss?: number;

  constructor(private readonly grain: Grain) {
    this.budget = grain.firstBatch;
  }

  /** An empty batch with room for `first`, and for the tasks that may travel with it. */
  loadFor(first: Task): Load {
    const { grain, target } = this;
    const { kernel } = first.source;
    const span = spanOf(first, grain);
    const fewestTasks = this.lastLoss === undefined ? grain.fewestTasks : 1;
    const milliseconds = this.millisecondsOf(kernel, span);
    if (milliseconds <= BRIEF_SHARE.task * target) {
      return new BriefLoad(grain, Math.min(this.budget, this.ceiling), fewestTasks, {
        of: (kernel, span) => this.millisecondsOf(kernel, span),
        task: BRIEF_SHARE.task * target,
        batch: BRIEF_SHARE.batch * target,
      });
    }
    const timing = this.timingFor(kernel, span);
    const budget = timing
      ? Math.min(this.peakRate * plannedMilliseconds(milliseconds), timing.rate * WORST_MILLISECONDS)
      : 0;
    return new LongLoad(grain, Math.min(budget, this.ceiling), fewestTasks, kernel, span);
  }

  /** `milliseconds` is the whole trip, from sending the batch to reading its results. */
  learn(load: Load, milliseconds: number): void {
    const elapsed = Math.max(milliseconds, 0.1);
    this.peakRate = Math.max(this.peakRate, load.work / elapsed);
    if (load instanceof LongLoad) this.learnFromLong(load, elapsed);
    else this.learnFromBrief(load, elapsed);
    const isQuiet = performance.now() - (this.lastLoss ?? 0) > QUIET_MILLISECONDS;
    if (isQuiet && load.work >= this.ceiling && elapsed < this.target / 4) this.ceiling *= 2;
  }

  /**
   * Starts again from one task, as the next device may be another. One loss in a quick batch is put down to chance;
   * otherwise batches stay well below the one that was lost.
   */
  learnFromLoss(load: Load, hasHung: boolean): void {
    if (hasHung || this.lastLoss !== undefined) this.ceiling = Math.min(this.ceiling, load.work / 4);
    this.lastLoss = performance.now();
    this.budget = 0;
    this.peakRate = 0;
    this.timings = new WeakMap();
  }

  private get target(): number {
    const latency = this.latencies.length === 0 ? 0 : medianOf(this.latencies);
    return Math.min(Math.max(TRIP_MILLISECONDS.usual, 3 * latency), TRIP_MILLISECONDS.longest);
  }

  private millisecondsOf(kernel: Kernel, span: number): number {
    const { most, threads } = this.grain;
    return (
      span * (this.timings.get(kernel)?.millisecondsPerSpan ?? (LARGEST_TASK_MILLISECONDS * threads) / most)
    );
  }

  /** The time of a much shorter span is mostly latency, so it says too little of this one. */
  private timingFor(kernel: Kernel, span: number): Timing | undefined {
    const timing = this.timings.get(kernel);
    return timing && span <= 2 * timing.span ? timing : undefined;
  }

  private learnFromBrief({ work, tasks, spans }: Load, milliseconds: number): void {
    // Small batches show the latency. A browser may answer on a tick, so one quick trip proves nothing.
    if (work <= this.grain.firstBatch / 8 || tasks <= this.grain.fewestTasks) {
      if (this.latencies.push(milliseconds) > LATENCIES_KEPT) this.latencies.shift();
    }
    if (work < this.budget / 2) return;
    // A busy host makes trips late too, and smaller batches would only add to its work.
    const least = milliseconds < TRIP_MILLISECONDS.longest ? Math.min(work, this.grain.firstBatch / 2) : 0;
    this.budget = Math.max(work * Math.min(Math.max(this.target / milliseconds, 0.25), 4), least);
    if (tasks > this.grain.fewestTasks || milliseconds <= this.target) return;
    // Shrinking has not helped: these tasks are long after all.
    for (const [kernel, span] of spans)
      this.timings.set(kernel, { span, millisecondsPerSpan: milliseconds / span, rate: work / milliseconds });
  }

  private learnFromLong({ kernel, span, work }: LongLoad, milliseconds: number): void {
    const seen = { span, millisecondsPerSpan: milliseconds / span, rate: work / milliseconds };
    const timing = this.timingFor(kernel, span);
    if (!timing) {
      this.timings.set(kernel, { ...seen, rate: Math.max(seen.rate, this.timings.get(kernel)?.rate ?? 0) });
      return;
    }
    const ofOne = this.millisecondsOf(kernel, span);
    if (milliseconds > 1.5 * plannedMilliseconds(ofOne) + ofOne) {
      // Either the device or a thread is slower than was thought. A few tasks will tell which.
      this.peakRate = seen.rate;
      this.timings.set(kernel, { ...timing, span: 0, rate: seen.rate });
      return;
    }
    timing.millisecondsPerSpan = Math.min(timing.millisecondsPerSpan, seen.millisecondsPerSpan);
    timing.rate = Math.max(timing.rate, seen.rate);
  }
}

function plannedMilliseconds(ofOneTask: number): number {
  const { spans, milliseconds, fill } = LONG_BATCH;
  return Math.max(Math.min(spans * ofOneTask, milliseconds), fill * ofOneTask);
}

function medianOf(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

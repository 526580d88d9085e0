import type { Backend, TaskResult } from "../backends/backend.ts";
import { fitsThread } from "../backends/partition.ts";
import { untilAborted } from "../base/abort.ts";
import { LIMITS } from "../base/limits.ts";
import { type Moments, merge, NO_MOMENTS } from "../base/moments.ts";
import type { DomainCheck } from "../compiler/formula/parse.ts";
import { joined, named } from "../compiler/formula/traverse.ts";
import { workPerGroup } from "../compiler/kernel.ts";
import { ROUNDING } from "../products/ties.ts";
import type { TimeGrid } from "../simulate/grid.ts";
import { OUTPUTS } from "../simulate/outputs.ts";
import type { Demand, LevelSampler, Tally } from "./controller/sampler.ts";
import { type JobLevel, levelsOf } from "./levels.ts";
import type { Run } from "./run.ts";
import type { Runner } from "./runner.ts";

const FAULT_KINDS = new Map((["root", "log", "edge"] as const).map((kind) => [OUTPUTS.fault(kind), kind]));
/** With fewer steps, paths overshoot to a root's edge at 0 where the true paths keep clear of it. */
const STEPS_TO_JUDGE_EDGES = 16;
/** A contract compares amounts with a margin for rounding. It need be no more than this many times the precision. */
const SPARE_ROUNDING = 100;

/** Narrows that margin on a back end that has the digits. */
function withRoundingOf({ precision }: Backend, run: Run): Run {
  const given = run.numbers.get(ROUNDING.name);
  if (typeof given !== "number") return run;
  const rounding = Math.min(given, SPARE_ROUNDING * precision);
  return { ...run, numbers: joined(run.numbers, named({ [ROUNDING.name]: rounding })) };
}

/** Samples the levels of one job on a back end. */
export class JobSampler implements LevelSampler {
  /** For each way to leave a formula's domain: how many fine paths were checked, and how many did. */
  readonly faults = new Map<DomainCheck["kind"], { paths: number; faulty: number }>();
  readonly grid: TimeGrid;
  private readonly levels: ReturnType<typeof levelsOf>;

  constructor(
    private readonly runner: Runner,
    run: Run,
    baseSteps: number,
    private readonly signal?: AbortSignal,
  ) {
    this.grid = run.timeline.grid(baseSteps);
    this.levels = levelsOf(withRoundingOf(runner.backend, run), runner.cache, this.grid);
  }

  /** The deepest level up to `wanted` that the back end can run; -1 if there is none. */
  deepestLevel(wanted: number): number {
    const fits = ({ layout: { steps, iterations }, kernel }: JobLevel) =>
      steps <= LIMITS.steps && fitsThread({ kernel: kernel(), iterations }, this.runner.backend.granularity);
    let level = wanted;
    while (level >= 0 && !fits(this.levels(level))) level--;
    return level;
  }

  cost(level: number, plain = false): number {
    const { layout, kernel } = this.levels(level, plain);
    return workPerGroup(kernel(), layout.iterations) / kernel().lanes;
  }

  isQuasiRandom(level: number, plain = false): boolean {
    return this.levels(level, plain).kernel().dimensions > 0;
  }

  async extend(demands: Demand[], shouldStop: () => boolean): Promise<void> {
    const { backend, scheduler } = this.runner;
    const orders = demands.map(({ level, plain, count, tally }) => {
      const own = this.levels(level, plain);
      return {
        source: own.source(),
        first: tally.correction.count,
        count,
        receive: (result: TaskResult) => this.add(tally, own, result),
      };
    });
    await untilAborted(Promise.all(orders.map(({ source }) => backend.prepare(source.kernel))), this.signal);
    await scheduler.run(orders, shouldStop, this.signal);
  }

  private add(tally: Tally, { layout, kernel }: JobLevel, { outputs, blownUp }: TaskResult): void {
    for (const [i, { name }] of kernel().outputs.entries()) {
      const moments = outputs[i];
      const fault = FAULT_KINDS.get(name);
      if (fault) this.countFaults(fault, moments, layout.steps);
      else if (name === OUTPUTS.value) tally.correction = merge(tally.correction, moments);
      else if (name === OUTPUTS.fine) tally.fine = merge(tally.fine, moments);
      else if (name === OUTPUTS.gap) tally.gap = merge(tally.gap, moments);
      else tally.secondary[name] = merge(tally.secondary[name] ?? NO_MOMENTS, moments);
    }
    if (!kernel().outputs.some(({ name }) => name === OUTPUTS.fine)) tally.fine = tally.correction;
    // A path that left a logarithm's domain is as meaningless as one that overflowed.
    tally.blownUp ||= blownUp || Boolean(this.faults.get("log")?.faulty);
  }

  private countFaults(kind: DomainCheck["kind"], { count, mean }: Moments, steps: number): void {
    if (kind === "edge" && steps < STEPS_TO_JUDGE_EDGES) return;
    const { paths = 0, faulty = 0 } = this.faults.get(kind) ?? {};
    this.faults.set(kind, { paths: paths + count, faulty: faulty + Math.round(count * mean) });
  }
}

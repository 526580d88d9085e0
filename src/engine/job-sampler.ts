import type { Backend, Source, TaskResult } from "../backends/backend.ts";
import { fitsThread } from "../backends/partition.ts";
import type { Scheduler } from "../backends/scheduler.ts";
import { merge, NO_MOMENTS } from "../estimators/moments.ts";
import type { Demand, LevelSampler, Tally } from "../estimators/sampler.ts";
import type { DomainCheck } from "../formula/parse.ts";
import { evaluation } from "../formula/traverse.ts";
import type { PreparedJob } from "../job/prepare.ts";
import { type Kernel, workPerGroup } from "../kernel/kernel.ts";
import { LIMITS } from "../limits.ts";
import { type Grid, gridOf } from "../paths/grid.ts";
import { faultKinds } from "../paths/simulation.ts";
import type { KernelCache, Kernels } from "./kernels.ts";

/** Longer steps overshoot an edge that the true paths keep clear of. */
const STEPS_TO_JUDGE_EDGES = 16;

/** What an engine's calls share. */
export interface Workshop {
  backend: Backend;
  scheduler: Scheduler;
  cache: KernelCache;
}

export function sourceOf({ numbers, key }: PreparedJob, kernel: Kernel, grid: Grid): Source {
  const own = new Map(grid.numbers);
  const evaluate = evaluation({ get: (name) => own.get(name) ?? numbers.get(name) });
  return {
    kernel,
    constants: Float64Array.from(kernel.constants, (node) => evaluate(node)),
    turns: grid.turns,
    key,
    stream: grid.stream,
  };
}

/** Samples the levels of one job on a back end. */
export class JobSampler implements LevelSampler {
  /** For each kind of fault, how many fine paths were watched for it, and how many ran into it. */
  readonly faults = new Map<DomainCheck["kind"], { paths: number; faulty: number }>();
  private readonly kinds: DomainCheck["kind"][];
  private readonly kernels: Kernels;
  private readonly costs = new Map<number, number>();

  constructor(
    private readonly workshop: Workshop,
    private readonly prepared: PreparedJob,
    private readonly baseSteps: number,
    private readonly signal?: AbortSignal,
  ) {
    this.kinds = faultKinds(prepared.problem);
    this.kernels = workshop.cache.kernelsOf(prepared);
  }

  /** The deepest level up to `wanted` that the back end can run; -1 if there is none. */
  deepestLevel(wanted: number): number {
    let level = wanted;
    for (; level >= 0; level--) {
      const { shape, steps, turns } = this.grid(level);
      if (
        steps <= LIMITS.steps &&
        fitsThread({ kernel: this.kernels(shape), turns }, this.workshop.backend.grain)
      )
        break;
    }
    return level;
  }

  cost(level: number, plain = false): number {
    const id = plain ? -1 - level : level;
    let cost = this.costs.get(id);
    if (cost === undefined) {
      const { shape, turns } = this.grid(level, plain);
      const kernel = this.kernels(shape);
      cost = workPerGroup(kernel, turns) / kernel.lanes;
      this.costs.set(id, cost);
    }
    return cost;
  }

  async extend(demands: Demand[], shouldStop: () => boolean): Promise<void> {
    const { backend, scheduler } = this.workshop;
    const orders = demands.map(({ level, plain = false, count, tally }) => {
      const grid = this.grid(level, plain);
      const source = sourceOf(this.prepared, this.kernels(grid.shape), grid);
      const isCoupled = !plain && level > 0;
      return {
        source,
        first: tally.correction.count,
        count,
        receive: (result: TaskResult) => this.add(tally, result, isCoupled, grid.steps),
      };
    });
    await untilAborted(Promise.all(orders.map(({ source }) => backend.prepare(source.kernel))), this.signal);
    await scheduler.run(orders, shouldStop, this.signal);
  }

  private grid(level: number, plain = false): Grid {
    return gridOf(this.prepared.problem, this.baseSteps, level, plain);
  }

  /** The outputs are in the order that the programs in src/paths give, and then the Greeks. */
  private add(tally: Tally, { outputs, blownUp }: TaskResult, isCoupled: boolean, steps: number): void {
    const [correction, ...rest] = outputs;
    for (const [i, { count, mean }] of rest.splice(0, this.kinds.length).entries()) {
      if (this.kinds[i] === "edge" && steps < STEPS_TO_JUDGE_EDGES) continue;
      const { paths = 0, faulty = 0 } = this.faults.get(this.kinds[i]) ?? {};
      this.faults.set(this.kinds[i], { paths: paths + count, faulty: faulty + Math.round(count * mean) });
    }
    const [fine, gap] = isCoupled ? rest.splice(0, 2) : [correction, NO_MOMENTS];

    tally.correction = merge(tally.correction, correction);
    tally.fine = merge(tally.fine, fine);
    tally.gap = merge(tally.gap, gap);
    tally.extras = rest.map((moments, i) => merge(tally.extras[i] ?? NO_MOMENTS, moments));
    // A path that left a logarithm's domain is as meaningless as one that overflowed.
    tally.blownUp ||= blownUp || Boolean(this.faults.get("log")?.faulty);
  }
}

function untilAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

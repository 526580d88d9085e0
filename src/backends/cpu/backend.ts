import { MlmcError, messageOf } from "../../base/errors.ts";
import { pausing, takingTurns } from "../../base/next-turn.ts";
import type { Kernel } from "../../compiler/kernel.ts";
import type { Backend, Task, TaskResult } from "../backend.ts";
import { checkPhilox, KNOWN_ANSWERS } from "../known-answers.ts";
import { workOf } from "../partition.ts";
import type { BackendInfo } from "../types.ts";
import { kernelJavaScript } from "./javascript.ts";
import { philox, WORDS } from "./random.ts";
import { flatten, instantiate, type KernelFunction, runTask } from "./runtime.ts";
import { type Code, type ThreadStarter, WorkerClient } from "./worker-client.ts";

/** Runs the kernels as JavaScript, in double precision. Tasks are cut alike for any number of threads, so results do not depend on it. */
export class CpuBackend implements Backend {
  readonly granularity = {
    taskWork: 2 ** 17,
    tasksPerOrder: 16,
    parallelTasks: 4,
    firstBatchWork: 2 ** 19,
    threads: 1,
    fewestGroups: 1,
    mostThreadIterations: Infinity,
    mostThreadWork: Infinity,
  };
  readonly selfTest = [
    checkPhilox(
      KNOWN_ANSWERS.map(({ counter: [a, b, c, d], key: [k0, k1] }) => {
        philox(a, b, c, d, k0, k1);
        return [...new Uint32Array(WORDS)];
      }),
    ),
  ];
  readonly statistics = { pipelines: 0, compileSeconds: 0 };
  readonly precision = 1e-13;
  private readonly compiled = new WeakMap<Kernel, Code & { sampler: KernelFunction }>();
  private workers: WorkerClient[] = [];
  private isDestroyed = false;
  private readonly pause = pausing();
  private readonly inTurn = takingTurns();

  constructor(
    private threads: number,
    private readonly startThread: ThreadStarter,
  ) {}

  get info(): BackendInfo {
    const adapter = `JavaScript, ${this.threads} thread${this.threads > 1 ? "s" : ""}`;
    return { kind: "cpu", adapter, software: false };
  }

  async prepare(kernel: Kernel): Promise<unknown> {
    return this.codeOf(kernel);
  }

  async run(tasks: Task[]): Promise<TaskResult[]> {
    const work = tasks.reduce((sum, task) => sum + workOf(task), 0);
    // Less than a full task is done here sooner than a worker could answer.
    if (this.threads > 1 && work >= this.granularity.taskWork) {
      try {
        return await this.runOnWorkers(tasks);
      } catch (error) {
        // A page's security policy may forbid workers. This thread gives the same numbers.
        if (this.isDestroyed) throw error;
        this.threads = 1;
        for (const worker of this.workers.splice(0)) worker.stop(error);
      }
    }
    return this.inTurn(() => this.runHere(tasks));
  }

  destroy(): void {
    this.isDestroyed = true;
    for (const worker of this.workers.splice(0)) worker.stop("the engine was destroyed");
  }

  private codeOf(kernel: Kernel): Code & { sampler: KernelFunction } {
    const known = this.compiled.get(kernel);
    if (known) return known;
    const started = performance.now();
    const text = kernelJavaScript(kernel);
    try {
      const code = { id: this.statistics.pipelines, text, sampler: instantiate(text) };
      this.compiled.set(kernel, code);
      this.statistics.pipelines++;
      this.statistics.compileSeconds += (performance.now() - started) / 1000;
      return code;
    } catch (cause) {
      const remedy = "Allow 'unsafe-eval' in the page's Content-Security-Policy, or use the GPU back end.";
      throw new MlmcError("shader-error", `A kernel could not be compiled (${messageOf(cause)}). ${remedy}`, {
        cause,
      });
    }
  }

  private async runHere(tasks: Task[]): Promise<TaskResult[]> {
    const results: TaskResult[] = [];
    for (const task of tasks) {
      await this.pause();
      results.push(runTask(this.codeOf(task.source.kernel).sampler, flatten(task)));
    }
    return results;
  }

  private async runOnWorkers(tasks: Task[]): Promise<TaskResult[]> {
    while (this.workers.length < Math.min(this.threads, tasks.length))
      this.workers.push(new WorkerClient(this.startThread));
    if (this.workers.some(({ hasFailed }) => hasFailed))
      throw new MlmcError("worker-failed", "A worker thread ended.");
    const shares = this.workers
      .toSorted((a, b) => a.backlog - b.backlog)
      .map((worker) => ({ worker, work: 0, indices: [] as number[] }));
    for (const [index, task] of tasks.entries()) {
      const lightest = shares.reduce((a, b) => (b.work < a.work ? b : a));
      lightest.work += workOf(task);
      lightest.indices.push(index);
    }
    const results = new Array<TaskResult>(tasks.length);
    const running = shares.map(async ({ worker, indices }) => {
      const own = indices.map((index) => tasks[index]);
      const answers = own.length > 0 ? await worker.run(own, ({ source }) => this.codeOf(source.kernel)) : [];
      for (const [i, index] of indices.entries()) results[index] = answers[i];
    });
    await Promise.all(running);
    return results;
  }
}

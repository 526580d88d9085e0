import type { ConvergenceOptions, Engine, EngineOptions, EngineStatistics, Job } from "../../src/index.ts";
import { type LevelRequest, LevelRunner } from "./levels.ts";
import { memoryUse } from "./memory.ts";

/** A call's wall time, and what it added to the engine's counters. */
export type Usage = EngineStatistics & { seconds: number };

/** The measurements that run beside the engine, on its clock. Arguments and answers are JSON. */
export function probesOn(createEngine: (options: EngineOptions) => Promise<Engine>) {
  let engine: Engine;
  let levels: LevelRunner | undefined;

  async function metered<Answer>(call: () => Promise<Answer>): Promise<{ answer: Answer } & Usage> {
    const before = engine.statistics;
    const started = performance.now();
    const answer = await call();
    const seconds = (performance.now() - started) / 1000;
    const added = Object.entries(engine.statistics).map(([key, after]) => [
      key,
      after - before[key as keyof EngineStatistics],
    ]);
    return { ...Object.fromEntries(added), answer, seconds };
  }

  return {
    /** Starts a new engine, which has compiled nothing. */
    async open(options: EngineOptions) {
      engine?.destroy();
      engine = await createEngine(options);
      return engine.backend;
    },
    close: async () => engine?.destroy(),
    price: (job: Job) => metered(() => engine.price(job)),
    convergence: (job: Job, options: ConvergenceOptions) => engine.convergence(job, options),
    async book(jobs: Job[]) {
      const { answer, ...usage } = await metered(() => engine.priceAll(jobs));
      const values = answer.map((outcome, row) => {
        if ("error" in outcome) throw new Error(`row ${row}: ${outcome.error.message}`);
        if (!outcome.converged) throw new Error(`row ${row} did not converge`);
        return outcome.value;
      });
      return { ...usage, values };
    },
    async level(request: LevelRequest, samples: number) {
      levels ??= await LevelRunner.onGpu();
      return levels.run(request, samples);
    },
    memory: (jobs: Job[]) => memoryUse(createEngine, jobs),
  };
}

export type Probes = ReturnType<typeof probesOn>;

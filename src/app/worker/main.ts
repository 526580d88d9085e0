import { plainError } from "../../base/errors.ts";
import { writeResults } from "../../book/index.ts";
import type { KnownCase } from "../../checkup/cases.ts";
import { checkCase } from "../../checkup/checkup.ts";
import {
  createEngine,
  type Job,
  MlmcError,
  type PathOptions,
  type Progress,
  type Result,
  validateJob,
} from "../../index.ts";
import { type CurvePoint, type CurveRequest, priceCurve } from "../curves/points.ts";
import type { Json } from "../json.ts";
import { termsOf } from "../terms/terms.ts";
import { measure, timeBoth } from "./benchmark.ts";
import { type BookFile, bookJob, bookResults, priceFile } from "./book.ts";
import { Engines, type Run } from "./engines.ts";
import type { BookUpdate, Preference, Problem, Reply, Request } from "./protocol.ts";
import { throttled, UPDATE_MILLISECONDS } from "./throttle.ts";

const reply = (message: Reply) => postMessage(message);

const engines = new Engines({
  createEngine,
  timeBoth,
  async hasFallbackAdapter() {
    const adapter = await navigator.gpu
      ?.requestAdapter({ powerPreference: "high-performance" })
      .catch(() => null);
    return Boolean(adapter?.info?.isFallbackAdapter);
  },
  onChange: (device) => reply({ type: "device", device }),
});

/**
 * Passes on an estimate whenever the work has grown by a quarter, and otherwise at a steady pace. An estimate from
 * less work than the last is dropped, unless the run has started again with more steps on level 0.
 */
function throttledEstimates(send: (progress: Progress) => void): (progress: Progress) => void {
  let last = { cost: 0, time: 0, baseSteps: 0 };
  return (progress) => {
    const next = { cost: progress.cost, time: performance.now(), baseSteps: progress.method.baseSteps };
    const isDue =
      next.cost > 1.25 * last.cost || (next.cost > last.cost && next.time > last.time + UPDATE_MILLISECONDS);
    if (!isDue && next.baseSteps <= last.baseSteps) return;
    last = next;
    send(progress);
  };
}

/** What the page may ask of the worker. Each task takes its input, the run's settings, and a way to send updates. */
const TASKS = {
  adapter: (_: undefined) => engines.adapter,
  validate: (job: Json) => validateJob(job).method,
  price(job: Json, run: Run, update: (progress: Progress) => void) {
    const send = throttledEstimates(update);
    // Moving to a quicker engine restarts a run, and would restart the clock of its time limit too.
    const mayMove = job.maxSeconds === undefined;
    return engines.run(run, (engine, signal, report) =>
      engine.price(job as Job, {
        signal,
        onProgress(progress) {
          send(progress);
          if (mayMove) report(progress.fraction);
        },
      }),
    );
  },
  paths: async ({ job, ...options }: { job: Json } & PathOptions) =>
    (await engines.open("cpu")).paths(job as Job, options),
  curve: (request: CurveRequest, run: Run, onPoints: (points: CurvePoint[]) => void) =>
    engines.follow(run, (engine, signal) => priceCurve(engine, request, { signal, onPoints })),
  terms: (job: Json, run: Run) => engines.follow(run, (engine, signal) => termsOf(engine, job, signal)),
  convergence({ job, levels, samples }: Json, run: Run, update: (fraction: number) => void) {
    const send = throttled(update);
    return engines.run(run, (engine, signal, report) =>
      engine.convergence(job as Job, {
        levels: levels as number,
        samples: samples as number,
        signal,
        onProgress(fraction) {
          send(fraction);
          report(fraction);
        },
      }),
    );
  },
  csv: (result: Result) => writeResults([result]),
  book: (file: BookFile, run: Run, update: (update: BookUpdate) => void) =>
    priceFile(engines, file, run, update),
  bookJob,
  bookResults,
  measure: ({ job, backend }: { job: Job; backend: Preference }, { signal }: Run) =>
    engines.run({ preference: backend, signal }, (engine) => measure(engine, job, signal)),
  async check(known: KnownCase, { signal }: Run) {
    const gpu = (await engines.adapter) === "none" ? undefined : await engines.open("gpu");
    return checkCase(known, { gpu, cpu: await engines.open("cpu") }, signal);
  },
};

export type Tasks = typeof TASKS;

function problemOf(error: unknown): Problem {
  if (error instanceof MlmcError) return { ...plainError(error), column: error.column };
  return { message: `Something unforeseen went wrong (${error}). Reload the page, or try another back end.` };
}

const running = new Map<number, AbortController>();

addEventListener("message", async ({ data }: MessageEvent<Request<keyof Tasks>>) => {
  const { id } = data;
  if (data.type === "cancel") {
    running.get(id)?.abort();
    // The engine sends no more work from here on, even if the task is still waiting for a device.
    return reply({ type: "cancelled", id });
  }
  const controller = new AbortController();
  running.set(id, controller);
  try {
    const run = { preference: data.preference, signal: controller.signal };
    const output = await TASKS[data.task](data.input as never, run, (update: unknown) =>
      reply({ type: "update", id, update }),
    );
    reply({ type: "done", id, output });
  } catch (error) {
    if (!controller.signal.aborted) reply({ type: "failed", id, problem: problemOf(error) });
  } finally {
    running.delete(id);
  }
});

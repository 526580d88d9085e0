import { count, withMargin } from "../base/number-format.ts";
import { priceBook } from "../book/index.ts";
import type { BookOptions, EngineOptions, Pricer, Progress, Result } from "../node.ts";
import { withEngine } from "./engine.ts";
import type { Input } from "./input.ts";
import { type ProgressState, withProgress } from "./progress.ts";
import { withQueue } from "./queue.ts";
import { faultOf, type Outcome, type Unpriced } from "./status.ts";

const ADVICE = "Ctrl-C prints the estimate so far; twice the epsilon takes half the time or less.";
const UNPRICED: Unpriced["error"] = {
  code: "interrupted",
  message: "Interrupted before there was an estimate.",
};

function estimateSoFar({ fraction: _fraction, remainingSeconds: _remaining, ...result }: Progress): Result {
  const message =
    "The run was interrupted. This is the estimate so far, and its bias may be larger than shown.";
  return { ...result, converged: false, warnings: [...result.warnings, { code: "interrupted", message }] };
}

async function priceOn(pricer: Pricer, { jobs, book }: Input, signal: AbortSignal): Promise<Outcome[]> {
  const entries = book ? book.rows.map(({ job }) => job) : jobs;
  const outcomes = new Map<number, Outcome>();
  const running = new Map<number, Progress>();
  const options: BookOptions = {
    signal,
    onProgress: (progress, index) => running.set(index, progress),
    onResult(outcome, index) {
      running.delete(index);
      outcomes.set(index, outcome);
    },
  };

  const started = performance.now();
  function state(): ProgressState {
    const underWay = [...running].map(([index, { fraction, remainingSeconds, seconds }]) => {
      const limit = entries[index]?.maxSeconds ?? Infinity;
      return {
        fraction: Math.min(Math.max(fraction, seconds / limit), 1),
        remaining: Math.min(remainingSeconds ?? 0, limit - seconds),
      };
    });
    const fraction = underWay.reduce((sum, job) => sum + job.fraction, outcomes.size) / entries.length;
    const slowest = Math.max(0, ...underWay.map(({ remaining }) => remaining));
    const only = entries.length === 1 && running.get(0);
    if (only) {
      return {
        fraction,
        remainingSeconds: slowest,
        detail: withMargin(only.value, only.rmse),
      };
    }
    // Jobs that have yet to start are assumed to take as long as those that have ended.
    const areWaiting = outcomes.size + running.size < entries.length && outcomes.size > 0;
    const byPace = areWaiting ? (((performance.now() - started) / 1000) * (1 - fraction)) / fraction : 0;
    const detail = `${count(outcomes.size)} of ${count(entries.length)}`;
    return { fraction, remainingSeconds: Math.max(slowest, byPace), detail };
  }

  try {
    return await withProgress(
      book ? priceBook(pricer, book, options) : pricer.priceAll(jobs, options),
      state,
      ADVICE,
    );
  } catch (error) {
    if (!signal.aborted) throw error;
    return entries.map((job, index) => {
      const progress = running.get(index);
      return outcomes.get(index) ?? (progress ? estimateSoFar(progress) : { id: job?.id, error: UNPRICED });
    });
  }
}

/** One outcome for each job or row, whether the run ends or is interrupted. */
export function runJobs(input: Input, backend: EngineOptions["backend"], queue?: string): Promise<Outcome[]> {
  if (queue !== undefined) return withQueue(queue, (pricer, signal) => priceOn(pricer, input, signal));
  // With nothing to price, the CPU back end gives the errors, and no device is opened.
  return withEngine(
    { backend: input.jobs.some((job) => !faultOf(job)) ? backend : "cpu" },
    (engine, signal) => priceOn(engine, input, signal),
  );
}

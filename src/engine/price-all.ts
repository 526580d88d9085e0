import { onAbort } from "../base/abort.ts";
import { MlmcError, plainError } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { invalidOption } from "../base/options.ts";
import type { Result, RunOptions } from "../estimate/result.ts";
import type { BookOptions, Failure } from "./types.ts";

/** Enough jobs under way to fill every batch, and few enough that memory does not grow with the book. */
const JOBS_AT_ONCE = 512;

export function failureOf(job: unknown, error: MlmcError): Failure {
  const id = (job as { id?: unknown } | null | undefined)?.id;
  return {
    ...((typeof id === "string" || typeof id === "number") && { id }),
    error: plainError(error),
  };
}

export function checkList(jobs: unknown): void {
  if (!Array.isArray(jobs)) throw invalidOption("jobs", "must be a list of jobs. Price one job with price.");
  if (jobs.length > LIMITS.rows)
    throw invalidOption("jobs", `has more than ${LIMITS.rows} jobs. Split the list.`);
}

export async function priceAll<Job>(
  jobs: readonly Job[],
  price: (job: Job, options: RunOptions) => Promise<Result>,
  { signal, onProgress, onResult }: BookOptions,
): Promise<(Result | Failure)[]> {
  checkList(jobs);
  const outcomes = new Array<Result | Failure>(jobs.length);
  const stop = new AbortController();
  let next = 0;
  const stopAll = (reason: unknown) => {
    next = jobs.length;
    stop.abort(reason);
  };

  async function work(): Promise<void> {
    while (next < jobs.length) {
      const index = next++;
      const options = {
        signal: stop.signal,
        onProgress: onProgress && ((progress) => onProgress(progress, index)),
      } as RunOptions;
      try {
        outcomes[index] = await price(jobs[index], options);
      } catch (error) {
        if (!(error instanceof MlmcError) || error.code === "engine-destroyed") throw error;
        outcomes[index] = failureOf(jobs[index], error);
      }
      onResult?.(outcomes[index], index);
    }
  }

  signal?.throwIfAborted();
  const stopListening = onAbort(signal, () => stopAll(signal?.reason));
  try {
    await Promise.all(Array.from({ length: Math.min(JOBS_AT_ONCE, jobs.length) }, work));
    signal?.throwIfAborted();
    return outcomes;
  } catch (error) {
    stopAll(error);
    throw error;
  } finally {
    stopListening();
  }
}

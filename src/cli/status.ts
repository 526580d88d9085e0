import { foreseen } from "../base/errors.ts";
import { type Failure, type Job, MlmcError, type Result, validateJob } from "../node.ts";

export const STATUS = { done: 0, failed: 1, badInput: 2, notConverged: 3 } as const;

/** A job that Ctrl-C stopped before it had an estimate. */
export interface Unpriced {
  id?: string | number;
  error: { code: "interrupted"; message: string };
}

export type Outcome = Result | Failure | Unpriced;

/** Undefined for a valid job. */
export function faultOf(job: Job): MlmcError | undefined {
  try {
    validateJob(job);
  } catch (error) {
    return foreseen(error);
  }
}

function statusOfOne(outcome: Outcome): number {
  if (!("error" in outcome)) return outcome.converged ? STATUS.done : STATUS.notConverged;
  const { code, message } = outcome.error;
  if (code === "interrupted") return STATUS.notConverged;
  return new MlmcError(code, message).isBadInput ? STATUS.badInput : STATUS.failed;
}

/** The gravest status of any outcome. */
export function statusOf(outcomes: Outcome[]): number {
  const seen = new Set(outcomes.map(statusOfOne));
  return (
    [STATUS.failed, STATUS.badInput, STATUS.notConverged].find((status) => seen.has(status)) ?? STATUS.done
  );
}

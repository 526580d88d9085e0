import { type PreparedJob, prepare } from "../job/prepare.ts";
import type { ExerciseRule } from "../simulate/exercise-rule.ts";
import { type PlannedGreek, withGreeks } from "./greeks/plan.ts";

/** A prepared job, with all that is needed to sample its levels. */
export interface Run extends PreparedJob {
  greeks: PlannedGreek[];
  /** True if paths on Sobol points are to branch where the contract may stop. */
  branches?: boolean;
  /** Set once the run has started again under other sampling, which it does only once. */
  hasChangedSampling?: boolean;
  /** For a contract with rights, once a policy is among the numbers. */
  exercise?: ExerciseRule;
}

export function planRun(job: unknown): Run {
  return withGreeks(prepare(job));
}

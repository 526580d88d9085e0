import { foreseen } from "../base/errors.ts";
import { type Job, validateJob } from "../node.ts";

const USUAL = ["delta", "gamma", "vega", "rho", "theta"];

/** A model may have no parameter for vega or rho. A job that is bad anyway keeps them, and fails for its own fault. */
function offers(job: Job, greek: string): boolean {
  if (job.model?.type === "black-scholes" || job.model?.type === "heston") return true;
  try {
    validateJob({ ...job, greeks: [greek] });
    return true;
  } catch (error) {
    return foreseen(error).field !== "greeks[0]";
  }
}

/** The names, with "all" replaced by each of the usual Greeks that the job's model has. */
export function withAllSpeltOut(names: string[], job: Job): string[] {
  return names.flatMap((name) => (name === "all" ? USUAL.filter((greek) => offers(job, greek)) : name));
}

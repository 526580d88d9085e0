import type { Job } from "../node.ts";
import { faultOf } from "./status.ts";

const USUAL = ["delta", "gamma", "vega", "rho", "theta"];

/** A model may have no parameter for vega or rho. A job that is bad anyway keeps them, and fails for its own fault. */
function offers(job: Job, greek: string): boolean {
  // These have them all, so a large book of them need not be validated five times over.
  if (job.model?.type === "black-scholes" || job.model?.type === "heston") return true;
  return faultOf({ ...job, greeks: [greek] })?.field !== "greeks[0]";
}

/** The names, with "all" replaced by each of the usual Greeks that the job's model has. */
export function withAllExpanded(names: string[], job: Job): string[] {
  return names.flatMap((name) => (name === "all" ? USUAL.filter((greek) => offers(job, greek)) : name));
}

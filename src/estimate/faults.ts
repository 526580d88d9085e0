import { MlmcError } from "../base/errors.ts";
import type { Warning } from "../base/warning.ts";
import type { DomainCheck } from "../compiler/formula/parse.ts";
import type { PreparedJob } from "../job/prepare.ts";
import { checksOf, type Structure } from "../simulate/structure.ts";
import type { JobSampler } from "./job-sampler.ts";

/** So many paths, and this share of all, may reach an edge without moving the value. */
const HARMLESS_AT_EDGE = { paths: 2, share: 0.005 };

/** True if so many paths reached an edge, where a root in the diffusion is 0, that a splitting scheme goes wrong. */
export function hasLeftDomain({ faults }: JobSampler): boolean {
  const { paths = 0, faulty = 0 } = faults.get("edge") ?? {};
  return faulty > HARMLESS_AT_EDGE.paths + HARMLESS_AT_EDGE.share * paths;
}

/** Warns of paths that left a formula's domain, and throws if any took the log of a number that is not positive. */
export function faultWarnings(structure: Structure, sampler: JobSampler): Warning[] {
  const report = (kind: DomainCheck["kind"]) => {
    const { paths, faulty } = sampler.faults.get(kind) ?? {};
    if (!faulty) return undefined;
    const checks = checksOf(structure).filter((check) => check.kind === kind);
    const places = checks
      .slice(0, 4)
      .map(({ field, column }) => (column ? `${field} (column ${column})` : field));
    return { ...checks[0], where: `${faulty} of ${paths} paths, in ${places.join(" or ")}` };
  };
  const [log, root, edge] = [report("log"), report("root"), report("edge")];
  if (log) {
    const remedy = log.column
      ? "Keep it positive, as in log(max(x, 1e-12))."
      : 'Use an "arithmetic" average.';
    const message = `the log of a number that is not positive was taken on ${log.where}. ${remedy}`;
    throw new MlmcError("invalid-operation", message, { field: log.field, column: log.column });
  }
  const warnings: Warning[] = [];
  if (root) {
    const remedy = "It was taken as 0. If that is what you mean, write max(x, 0) under the root.";
    warnings.push({
      code: "negative-root",
      message: `The root of a negative number came up on ${root.where}. ${remedy}`,
    });
  }
  if (edge && hasLeftDomain(sampler)) {
    const remedy = `There "${structure.scheme.name}" solves another equation. Use "milstein" or "euler".`;
    warnings.push({
      code: "scheme-at-boundary",
      message: `A root or power reached 0 on ${edge.where}. ${remedy}`,
    });
  }
  return warnings;
}

/** Warns if the job asked for Sobol points and level 0 takes none. */
export function samplingWarnings({ job, facts }: PreparedJob, sampler: JobSampler): Warning[] {
  if (job.method.sampling !== "sobol" || sampler.isQuasiRandom(0)) return [];
  const reason = facts.followsJumps
    ? "The model jumps and the payoff monitors the path between dates, so the number of steps is random. Give the payoff fixings"
    : "Its one step is smoothed, and so draws nothing. Set method.baseSteps to 4 or more";
  const message = `method.sampling is "sobol", but level 0 takes no Sobol points. ${reason}, or leave method.sampling out.`;
  return [{ code: "sobol-not-used", message }];
}

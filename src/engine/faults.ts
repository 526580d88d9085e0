import { MlmcError } from "../errors.ts";
import type { Warning } from "../estimators/types.ts";
import { checksOf, type Problem } from "../paths/simulation.ts";
import type { JobSampler } from "./job-sampler.ts";

/** Warns of paths that took the root of a negative number, and throws if any took the log of one. */
export function faultWarnings(problem: Problem, { faults, paths }: JobSampler): Warning[] {
  const report = (kind: "log" | "root") => {
    const checks = checksOf(problem).filter((check) => check.kind === kind);
    const places = checks
      .slice(0, 4)
      .map(({ field, column }) => (column ? `${field} (column ${column})` : field));
    return { first: checks[0], where: `${faults.get(kind)} of ${paths} paths, in ${places.join(" or ")}` };
  };
  if (faults.get("log")) {
    const { first, where } = report("log");
    const remedy = first.column
      ? "Keep it positive, as in log(max(x, 1e-12))."
      : 'Use an "arithmetic" average.';
    const message = `the log of a number that is not positive was taken on ${where}. ${remedy}`;
    throw new MlmcError("invalid-operation", message, { field: first.field, column: first.column });
  }
  if (!faults.get("root")) return [];
  const remedy = "It was taken as 0. If that is what you mean, write max(x, 0) under the root.";
  return [
    {
      code: "negative-root",
      message: `The root of a negative number came up on ${report("root").where}. ${remedy}`,
    },
  ];
}

import * as v from "valibot";
import { invalidJob, type MlmcError } from "../base/errors.ts";
import { nearestName, quote, suggest } from "../base/suggest.ts";
import { horizonOf } from "../market/times.ts";
import { jobSchema, type ValidJob } from "./schema.ts";

type Issue = v.BaseIssue<unknown>;
type Path = readonly v.IssuePathItem[];

const { model, payoff, method } = jobSchema.entries;
/** Where a key may belong, and the objects that may stand there. */
const HOMES: [string, { entries: object }[]][] = [
  ["at the top of the job", [jobSchema]],
  ["in method", [method.wrapped]],
  ["in model", model.options],
  ["in payoff", payoff.options],
];

function fieldOf(path: Path): string {
  const parts = path.map(({ key }) =>
    typeof key === "number" ? `[${key}]` : `.${String(key).slice(0, 64)}`,
  );
  return parts.join("").slice(1) || "job";
}

function unknownKeyRemedy(path: Path): string {
  const key = String(path[path.length - 1].key);
  const known = [...new Set(keysBeside(jobSchema, path))].filter((name) => name !== "$schema");
  if (path.length > 2) return suggest(key, known);
  const home = HOMES.find(([, objects]) => objects.some(({ entries }) => Object.hasOwn(entries, key)))?.[0];
  const isElsewhere = home && home !== `in ${String(path[0].key)}`;
  return isElsewhere && !nearestName(key, known) ? `It belongs ${home}.` : suggest(key, known);
}

function choiceProblem(given: unknown, choices: string[]): string {
  if (given === undefined) return `is missing. ${suggest("", choices)}`;
  return `cannot be ${quote(given)}. ${suggest(typeof given === "string" ? given : "", choices)}`;
}

function isUnknownKey({ type, expected }: Issue): boolean {
  return type === "strict_object" && expected === "never";
}

/** Of a value that may take several forms: what is wrong inside the form that it has. */
function innerIssueOf({ issues, input }: Issue): Issue | undefined {
  const inside = (issues ?? []).filter(
    ({ path }) => path && (typeof path[0].key === "number") === Array.isArray(input),
  );
  return inside.find(isUnknownKey) ?? inside[0];
}

/** The keys that are known in the object where `path` ends. */
function keysBeside(schema: unknown, path: Path): string[] {
  const { entries, options, wrapped, item, value } = schema as Record<string, unknown> & {
    entries?: Record<string, unknown>;
  };
  if (Array.isArray(options)) return options.flatMap((option) => keysBeside(option, path));
  // Of a model's or a payoff's variants, only that of the given type counts.
  const type = (entries?.type as { literal?: string } | undefined)?.literal;
  if (type && type !== (path[0].input as { type: string }).type) return [];
  if (wrapped) return keysBeside(wrapped, path);
  if (path.length === 1) return Object.keys(entries ?? {});
  const next = entries ? entries[String(path[0].key)] : (item ?? value);
  return next ? keysBeside(next, path.slice(1)) : [];
}

function explain(issue: Issue, outer: Path = []): MlmcError {
  const path = [...outer, ...(issue.path ?? [])];
  const field = fieldOf(path);
  const { type, input, expected } = issue;
  const inner = innerIssueOf(issue);
  if (inner) return explain(inner, path);
  if (isUnknownKey(issue)) return invalidJob(field, `is not a known key here. ${unknownKeyRemedy(path)}`);
  if (type === "picklist" || (type === "variant" && expected !== "Object")) {
    const choices = [...(expected ?? "").matchAll(/"(.+?)"/g)].map(([, choice]) => choice);
    return invalidJob(field, choiceProblem(input, choices));
  }
  if (input === undefined && path.length > 0) return invalidJob(field, "is missing. Add it.");
  const requirement = type === "strict_object" || type === "variant" ? "must be an object" : issue.message;
  return invalidJob(field, `${requirement}; got ${quote(input)}.`);
}

/** Checks a job's shape and ranges, and fills in the defaults. */
export function parseJob(job: unknown): ValidJob {
  if (Array.isArray(job))
    throw invalidJob("job", "must be one object, not a list. Price a list with priceAll.");
  const { success, output, issues } = v.safeParse(jobSchema, job, { abortPipeEarly: true });
  if (success) return Object.assign(output, horizonOf(output));
  // A misspelt key also leaves the right one missing, and says more.
  throw explain(issues.find(isUnknownKey) ?? issues[0]);
}

import * as v from "valibot";
import { invalidJob, type MlmcError } from "../base/errors.ts";
import { nearestName, quote, suggest } from "../base/suggest.ts";
import { horizonOf } from "../market/times.ts";
import { jobSchema, type ValidJob } from "./schema.ts";

type Issue = v.BaseIssue<unknown>;
type Path = readonly v.IssuePathItem[];

const { model, payoff, method } = jobSchema.entries;
const VARIANTS = new Map<string, readonly { entries: v.ObjectEntries & { type: { literal: string } } }[]>([
  ["model", model.options],
  ["payoff", payoff.options],
]);

function fieldOf(path: Path): string {
  const parts = path.map(({ key }) =>
    typeof key === "number" ? `[${key}]` : `.${String(key).slice(0, 64)}`,
  );
  return parts.join("").slice(1) || "job";
}

function keysBeside(path: Path): string[] {
  const section = path.length > 1 ? String(path[0].key) : undefined;
  if (section === "method") return Object.keys(method.wrapped.entries);
  const variants = VARIANTS.get(section ?? "");
  if (!variants) return Object.keys(jobSchema.entries).filter((key) => key !== "$schema");
  const { type } = path[0].value as { type: string };
  return Object.keys(variants.find(({ entries }) => entries.type.literal === type)?.entries ?? {});
}

function unknownKeyRemedy(path: Path): string {
  const key = String(path[path.length - 1].key);
  if (path.length > 2) return suggest(key, [...new Set(keysWithin(jobSchema, path))]);
  const known = keysBeside(path);
  const homes: [string, object[]][] = [
    ["at the top of the job", [jobSchema.entries]],
    ["in method", [method.wrapped.entries]],
    ...[...VARIANTS].map(([name, variants]): [string, object[]] => [
      `in ${name}`,
      variants.map(({ entries }) => entries),
    ]),
  ];
  const home = homes.find(([, lists]) => lists.some((entries) => Object.hasOwn(entries, key)))?.[0];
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

/** The keys of the objects that stand inside a model or a payoff. */
function keysWithin(schema: unknown, path: Path): string[] {
  const { entries, options, wrapped, item, value } = schema as Record<string, unknown> & {
    entries?: Record<string, unknown>;
  };
  if (Array.isArray(options)) return options.flatMap((option) => keysWithin(option, path));
  if (wrapped) return keysWithin(wrapped, path);
  if (path.length === 1) return Object.keys(entries ?? {});
  const next = entries ? entries[String(path[0].key)] : (item ?? value);
  return next ? keysWithin(next, path.slice(1)) : [];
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

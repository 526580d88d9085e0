// `--vary`: one job at evenly spaced values of a key.

import { InvalidArgumentError } from "commander";
import { LIMITS } from "../base/limits.ts";
import { count } from "../base/number-format.ts";
import { jobSchema } from "../job/schema.ts";
import { type Job, MlmcError, validateJob } from "../node.ts";
import { type JobNumber, numbersIn, valuesUnder, withNumbers } from "../schema/numbers.ts";
import type { Input } from "./input.ts";

export interface Sweep {
  /** As errors name it, such as `model.spot[1]`. */
  field: string;
  values: number[];
  /** True if the values are changes in per cent. */
  isRelative: boolean;
}

/** So that the third of 0.1, 0.2, … is 0.3. */
const rounded = (value: number) => Number(value.toPrecision(14));

const refusal = (message: string) => new MlmcError("invalid-option", `vary: ${message}`);

export function sweepOf(text: string, earlier?: Sweep): Sweep {
  if (earlier) throw new InvalidArgumentError(`Vary one key a run; ${earlier.field} is varied already.`);
  const [, field, ...parts] = /^([^=]+)=([^:]+):([^:]+):(\d+)$/.exec(text) ?? [];
  const isRelative = parts.slice(0, 2).every((end) => end.endsWith("%"));
  const [from, to, length] = parts.map((part) => Number(isRelative ? part.replace(/(?<=\d)%$/, "") : part));
  if (!Number.isFinite(to - from) || length < 2 || length > LIMITS.rows) {
    throw new InvalidArgumentError(
      "Give a key, its first and last values and their count, such as model.spot=80:120:21 or model.spot=-20%:+20%:9.",
    );
  }
  const valueAt = (i: number) => rounded((from * (length - 1 - i) + to * i) / (length - 1));
  return { field: field.trim(), values: Array.from({ length }, (_, i) => valueAt(i)), isRelative };
}

/** The numbers that a sweep changes: each entry where its key holds a list or a curve. */
function targetsOf(job: unknown, { field, isRelative }: Sweep): Pick<JobNumber, "path" | "value">[] {
  const path = field.replace(/\.(\d+)\b/g, "[$1]");
  const numbers = numbersIn(jobSchema, job);
  const exact = numbers.filter((number) => number.path === path);
  const held = exact.length > 0 ? exact : valuesUnder(path, numbers);
  if (isRelative && held.length === 0)
    throw refusal(
      `the job gives no number for ${field} to change by a share. Add it, or give the values themselves.`,
    );
  if (!isRelative && held.some(({ value }) => value !== held[0].value)) {
    const remedy = `Name one, such as ${held[0].path}, or change each by a share, as in ${field}=-20%:+20%:9.`;
    throw refusal(`${field} holds different numbers, which one value would replace. ${remedy}`);
  }
  // A key that is left out, or written as a tenor or a schedule, takes the value as a whole.
  return held.length > 0 ? held : [{ path, value: 0 }];
}

/** The jobs keep their seed, so that the curve through their values is smooth. Each id gives its value. */
export function varied({ jobs, book, warnings = [] }: Input, sweep: Sweep): Input {
  const { field, values, isRelative } = sweep;
  const { length } = book?.rows ?? jobs;
  if (length !== 1) throw refusal(`takes one job, and the file has ${count(length)}.`);
  const [row] = book?.rows ?? [];
  if (row?.error) throw new MlmcError(row.error.code, row.error.message);
  const [job] = jobs;
  const targets = targetsOf(job, sweep);
  const variants = values.map((given) => {
    const changes = targets.map(({ path, value }) => ({
      path,
      value: isRelative ? rounded(value * (1 + given / 100)) : given,
    }));
    const variant = withNumbers(job, changes);
    if (!variant) throw refusal(`the job has no place for ${field}. Name a key such as model.spot.`);
    const id = `${job?.id === undefined ? "" : `${job.id} `}${field}=${given}${isRelative ? "%" : ""}`;
    return { ...(variant as Job), id };
  });
  // A misspelt key is one error, and not one a value. The ends of a range may be out of bounds by themselves.
  validateJob(variants[Math.floor(variants.length / 2)]);
  return { jobs: variants, isSingle: false, warnings: [...warnings, ...(row?.warnings ?? [])] };
}

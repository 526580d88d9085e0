// `--vary`: one job at evenly spaced values of a key.

import { InvalidArgumentError } from "commander";
import { LIMITS } from "../base/limits.ts";
import { count } from "../base/number-format.ts";
import { type Job, MlmcError, validateJob } from "../node.ts";
import type { Input } from "./input.ts";

export interface Sweep {
  /** As errors name it, such as `model.spot[1]`. */
  field: string;
  values: number[];
}

export function sweepOf(text: string, earlier?: Sweep): Sweep {
  if (earlier) throw new InvalidArgumentError(`Vary one key a run; ${earlier.field} is varied already.`);
  const [, field, ...parts] = /^([^=]+)=([^:]+):([^:]+):(\d+)$/.exec(text) ?? [];
  const [from, to, length] = parts.map(Number);
  if (!Number.isFinite(to - from) || length < 2 || length > LIMITS.rows) {
    throw new InvalidArgumentError(
      "Give a key, its first and last values and their count, such as model.spot=80:120:21.",
    );
  }
  // Rounded, so that the third of 0.1, 0.2, … is 0.3.
  const valueAt = (i: number) => Number(((from * (length - 1 - i) + to * i) / (length - 1)).toPrecision(14));
  return { field: field.trim(), values: Array.from({ length }, (_, i) => valueAt(i)) };
}

function withValue(whole: unknown, [key, ...deeper]: string[], value: number): unknown {
  if (key === undefined) return value;
  if (Array.isArray(whole) && Number(key) < whole.length) {
    return whole.with(Number(key), withValue(whole[Number(key)], deeper, value));
  }
  if (whole !== undefined && (typeof whole !== "object" || Array.isArray(whole))) {
    throw new MlmcError(
      "invalid-option",
      `vary: the job has no "${key}" there. Name a key such as model.spot.`,
    );
  }
  return { ...whole, [key]: withValue((whole as Record<string, unknown> | undefined)?.[key], deeper, value) };
}

/** The jobs keep their seed, so that the curve through their values is smooth. Each id gives its value. */
export function varied({ jobs, book, warnings = [] }: Input, { field, values }: Sweep): Input {
  const { length } = book?.rows ?? jobs;
  if (length !== 1)
    throw new MlmcError("invalid-option", `vary: takes one job, and the file has ${count(length)}.`);
  const [row] = book?.rows ?? [];
  if (row?.error) throw new MlmcError(row.error.code, row.error.message);
  const path = field.split(/[.[\]]+/).filter(Boolean);
  const variants = values.map((value) => {
    const id = `${jobs[0]?.id === undefined ? "" : `${jobs[0].id} `}${field}=${value}`;
    return { ...(withValue(jobs[0], path, value) as Job), id };
  });
  // A misspelt key is one error, and not one a value. The ends of a range may be out of bounds by themselves.
  validateJob(variants[Math.floor(variants.length / 2)]);
  return { jobs: variants, isSingle: false, warnings: [...warnings, ...(row?.warnings ?? [])] };
}

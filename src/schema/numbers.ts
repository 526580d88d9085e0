// The schema says where a job holds numbers, so that no other code keeps a list of them.

import type * as v from "valibot";
import { REGULAR_DATES, TIME } from "./keys.ts";

export interface JobNumber {
  /** As errors and `--vary` write it: `model.rate.values[2]`. Formulas name the number so too. */
  path: string;
  value: number;
  /** True for a point or a length in time, which shapes the grid. */
  isTime: boolean;
}

/** The kinds of valibot schema from which keys are made, as far as they can lead to a number. */
type Shape =
  | { type: "number" | "string" }
  | { type: "optional"; wrapped: Shape }
  | { type: "array"; item: Shape }
  | { type: "record"; value: Shape }
  | { type: "strict_object"; entries: Record<string, Shape> }
  | { type: "union"; options: Shape[] }
  | { type: "variant"; options: (Shape & { entries: { type: { literal: string } } })[] };

function hasShape(value: unknown, { type }: Shape): boolean {
  if (type === "array" || Array.isArray(value)) return type === "array" && Array.isArray(value);
  return type === "strict_object" ? typeof value === "object" : typeof value === type;
}

/** A value in a job, the schema that it fits, and the union of which that is an option, if any. */
type Part = { path: string; value: unknown; shape: Shape; union?: unknown };

/** `data` and all within it, in the order of its keys. Whatever does not fit the schema is passed over. */
function partsOf(schema: v.GenericSchema, data: unknown): Part[] {
  const parts: Part[] = [];

  function visit(shape: Shape | undefined, value: unknown, path: string, union?: Shape): void {
    if (!shape || value === undefined || value === null) return;
    parts.push({ path, value, shape, union });
    const fields = value as Record<string, unknown>;
    switch (shape.type) {
      case "optional":
        visit(shape.wrapped, value, path);
        break;
      case "array":
        if (Array.isArray(value))
          for (const [i, item] of value.entries()) visit(shape.item, item, `${path}[${i}]`);
        break;
      case "record":
      case "strict_object":
        for (const key of Object.keys(fields)) {
          const inner = shape.type === "record" ? shape.value : shape.entries[key];
          visit(inner, fields[key], path ? `${path}.${key}` : key);
        }
        break;
      case "union": {
        const option = shape.options.find((each) => hasShape(value, each));
        visit(option, value, path, shape);
        break;
      }
      case "variant": {
        const option = shape.options.find(({ entries }) => entries.type.literal === fields.type);
        visit(option, value, path);
      }
    }
  }

  visit(schema as unknown as Shape, data, "");
  return parts;
}

export function numbersIn(schema: v.GenericSchema, data: unknown): JobNumber[] {
  return partsOf(schema, data).flatMap(({ path, value, shape, union }) =>
    shape.type === "number" && typeof value === "number" ? { path, value, isTime: union === TIME } : [],
  );
}

/** The schedules that are written as a rule, such as {"every": "1M"}. */
export function regularDatesIn(schema: v.GenericSchema, data: unknown) {
  const rules = partsOf(schema, data).filter(({ shape }) => shape === (REGULAR_DATES as unknown));
  return rules.map(({ path, value }) => ({ path, rule: value as v.InferOutput<typeof REGULAR_DATES> }));
}

/** The numbers at a path or within it, times aside: a list's entries, or a curve's values. */
export function valuesUnder(prefix: string, numbers: JobNumber[]): JobNumber[] {
  return numbers.filter(
    ({ path, isTime }) => !isTime && path.startsWith(prefix) && /^($|[.[])/.test(path.slice(prefix.length)),
  );
}

/** A copy of `data` with these numbers, and any objects on the way to them. Undefined if a path leads nowhere. */
export function withNumbers(data: unknown, numbers: Pick<JobNumber, "path" | "value">[]): unknown {
  const copy = structuredClone(data);
  for (const { path, value } of numbers) {
    const keys = path.split(/[.[\]]+/).filter(Boolean);
    let holder = copy as Record<string, unknown>;
    for (const [i, key] of keys.entries()) {
      if (typeof holder !== "object" || holder === null) return undefined;
      const isOwn = Object.hasOwn(holder, key);
      if (!isOwn && (Array.isArray(holder) || key in holder)) return undefined;
      if (i === keys.length - 1) holder[key] = value;
      else if (!isOwn) holder[key] = {};
      holder = holder[key] as Record<string, unknown>;
    }
  }
  return copy;
}

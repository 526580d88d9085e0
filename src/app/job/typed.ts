// Fields take what a book's cells take: 20%, 0,25, 6M, 18-Jun-2027, lists and curves.

import { MlmcError } from "../../base/errors.ts";
import { readCell } from "../../book/cells.ts";
import type { Context } from "../../book/context.ts";
import { readDate } from "../../book/time-cells.ts";
import type { Description, Kind, Unit } from "../../job/catalogue.ts";
import { isTimeText, yearsOf } from "../../market/times.ts";
import { isObject, listOf, textOf } from "../json.ts";

/** What a box holds. `dates` is a list of times. */
export interface Form {
  kind: Extract<Kind, "number" | "time" | "series"> | "date" | "dates";
  unit: Unit;
}

export const TIME: Form = { kind: "time", unit: "years" };
export const DATE: Form = { kind: "date", unit: "years" };
export const DATES: Form = { kind: "dates", unit: "years" };
export const ANY_NUMBER: Form = { kind: "number", unit: "own" };

/** A book's messages speak of its file and its headers, and a form has neither. */
const ABOUT_FILES = /(, and|:) the file's [^.]*|, or end its header.*(?=\.)/g;

function read(text: string, { kind, unit }: Form): unknown {
  if (kind === "dates") {
    const times = text.split(/[;|]|,\s+(?!\d{4}(?![-/.\d]))|(?<=[dwmy]),/i).filter((time) => time.trim());
    return times.map((time) => read(time.trim(), TIME));
  }
  const key = { section: undefined, name: "", descriptions: [], aliases: [] };
  const context = { types: {}, delimiter: ",", warnings: [] } as unknown as Context;
  if (kind === "date") return readDate({ key, text }, context);
  return readCell({ key, text, description: { kind, unit } as Description }, context);
}

/** Text that cannot be read goes into the job as it is, so that the job is refused until it is mended. */
export function readTyped(typed: string, form: Form): { value: unknown; fault?: string } {
  const text = typed.trim();
  if (!text) return { value: undefined };
  try {
    const value = read(text, form);
    // JSON has no infinity.
    return { value: typeof value === "number" && !Number.isFinite(value) ? typed : value };
  } catch (error) {
    if (!(error instanceof MlmcError)) throw error;
    return { value: typed, fault: error.message.replace(/^[^"]*/, "").replace(ABOUT_FILES, "") };
  }
}

/** Where a slider rests for a tenor. The longest tenors, which the engine refuses, have no place. */
export function yearsOfTenor(time: unknown): number | undefined {
  const isTenor = typeof time === "string" && isTimeText(time) && /^[\d.]{1,4}\D$/.test(time);
  return isTenor ? yearsOf(time, "", { valuationDate: undefined }) : undefined;
}

export function isCurve(value: unknown): value is { times: unknown[]; values: unknown } {
  return isObject(value) && Array.isArray(value.times);
}

/** A value as it would be typed. */
export function asTyped(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOf).join("; ");
  if (!isCurve(value)) return textOf(value);
  return value.times.map((time, i) => `${textOf(time)}: ${textOf(listOf(value.values)[i])}`).join("; ");
}

import { foreseen, invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { quote, suggest } from "../base/suggest.ts";
import { CATALOGUE, type Descriptions, keysOfType, typeNames } from "../job/catalogue.ts";
import type { Job } from "../public.ts";
import { readCell } from "./cells.ts";
import type { Context } from "./context.ts";
import { datesOf } from "./dates.ts";
import type { Entry, Terms } from "./entries.ts";
import { descriptionOn, fieldOf, mayBeGreek, type Types } from "./keys.ts";
import { mayHaveSeveralAssets } from "./number-cells.ts";
import { mayPredateKeys } from "./reserved.ts";
import { checkStyle } from "./style.ts";
import { readDate } from "./time-cells.ts";
import { PLACEHOLDER } from "./words.ts";

type Values = Record<string, unknown>;

const JSON_START = /^(\{\s*"|\[\s*[[{"\d-])/;
const BLANK = /^(\p{Pd}+|n\/?a|none)$/iu;

function refuseUnknownTypes(types: Types): void {
  if (!types.model && !types.payoff) {
    throw invalidJob("model", "is missing, and so is the payoff. If the row is a note, remove it.");
  }
  for (const section of ["model", "payoff"] as const) {
    const type = types[section];
    if (CATALOGUE[section].has(type)) continue;
    const problem = type ? `cannot be ${quote(type)}` : "is missing";
    throw invalidJob(`${section}.type`, `${problem}. ${suggest(type, typeNames(section))}`);
  }
}

/** True if the column may be the user's own, under a name that later became a key (see reserved.ts). */
function mayBeOwn({ column }: Entry, { types }: Context): boolean {
  return column.isTentative && mayPredateKeys(types);
}

function warnUnread({ column }: Entry, { warnings }: Context, reason: string): void {
  const message = `The column ${quote(column.header)} has no effect on the price of this row. ${reason}`;
  warnings.push({ code: "unread-cell", message });
}

function cellOf<Described>({ key, text, column: { meaning } }: Entry, description: Described) {
  return { key, text, description, unit: meaning?.unit, dateOrder: meaning?.dateOrder };
}

function fits(entry: Entry, context: Context): boolean {
  try {
    readCell(cellOf(entry, entry.key.descriptions[0]), { ...context, warnings: [] });
    return true;
  } catch (error) {
    return !foreseen(error);
  }
}

/** Checks a filled cell that does not apply: a barrier beside a European payoff may mean that the payoff is wrong. */
function checkStrayCell(entry: Entry, context: Context): void {
  const { key, text, column } = entry;
  // On the rows of other models, a column such as "underlying" holds the desk's own name for the asset.
  if (PLACEHOLDER.test(text) || key.descriptions.some(({ kind }) => kind === "state-name")) return;
  if (mayBeGreek(key) && !column.header.includes(".")) return;
  if (!column.isCertain && !fits(entry, context)) return;
  const section = key.section === "model" ? "model" : "payoff";
  const problem = `the ${section} "${context.types[section]}" has no such key`;
  if (mayBeOwn(entry, context)) {
    warnUnread(entry, context, `It looks like ${fieldOf(key)}, and ${problem}.`);
    return;
  }
  const remedy = `Empty the cell, name another ${section} in the column "${section}", or rename the column if it is your own.`;
  throw invalidJob(fieldOf(key), `is ${quote(text)}, but ${problem}. ${remedy}`);
}

/** Undefined if the cell gives the job nothing. */
function readEntry(entry: Entry, context: Context): unknown {
  const { key, text } = entry;
  const description = descriptionOn(key, context.types);
  if (!description) return checkStrayCell(entry, context);
  // A dash leaves an optional number out, but not a strike, whose absence would make it a floating one.
  const isOptional = description.absent !== undefined;
  const isFigure = "unit" in description || description.kind === "structure";
  if (isOptional && isFigure && key.name !== "strike" && !key.member && BLANK.test(text)) return undefined;
  if (key.name === "correlation" && mayBeOwn(entry, context) && !mayHaveSeveralAssets(context.types))
    return undefined;
  if (!isOptional || !mayBeOwn(entry, context) || JSON_START.test(text)) {
    return readCell(cellOf(entry, description), context);
  }
  // On a payoff that needs none, a lone date of exercise is the maturity again.
  if (key.name === "exercise" && datesOf(text).length > 0) return undefined;
  if (description.kind !== "number" && PLACEHOLDER.test(text)) return undefined;
  try {
    return readCell(cellOf(entry, description), context);
  } catch (error) {
    return warnUnread(entry, context, foreseen(error).message);
  }
}

/** The model's lists that have one entry for each Brownian motion. */
function listsByNoise(model: Values, keys: Descriptions): unknown[] {
  return [...keys].flatMap(([name, { kind }]) => {
    if (kind === "named-formula-lists") return Object.values(model[name] ?? {});
    return kind === "per-asset" ? [model[name]] : [];
  });
}

function equalCorrelations(value: number, model: Values): number[][] {
  const lists = listsByNoise(model, keysOfType("model", model.type));
  const longest = lists.reduce(
    (most: number, list) => Math.max(most, Array.isArray(list) ? list.length : 1),
    1,
  );
  if (longest === 1) {
    throw invalidJob("model.correlation", "needs several assets. Give a list of spots, such as [100, 95].");
  }
  const length = Math.min(longest, LIMITS.assets);
  return Array.from({ length }, (_, i) => Array.from({ length }, (_, j) => (i === j ? 1 : value)));
}

function hasDate(value: unknown): boolean {
  if (typeof value === "string") return /^\d{4}-\d\d-\d\d$/.test(value);
  return typeof value === "object" && value !== null && Object.values(value).some(hasDate);
}

/** A row's job, and the entries that went into it. */
export function jobOf(terms: Terms, context: Context): { job: Job; used: Entry[] } {
  const { entries, types } = terms;
  refuseUnknownTypes(types);
  if (entries.every(({ key }) => key.name === "id")) {
    throw invalidJob(
      "maturity",
      "is missing, and so is every other term. If the row is a heading or a note, start it with #.",
    );
  }
  const job: Values = {};
  const sections: Record<string, Values> = { model: { type: types.model }, payoff: { type: types.payoff } };
  const used: Entry[] = [];
  const hasKey = (name: string) => entries.some(({ key }) => key.name === name);
  for (const entry of entries) {
    const { section, name, member } = entry.key;
    if (name === "type" || name === "valuationDate" || section === "desk") continue;
    if (name === "upperBound" && mayBeOwn(entry, context) && !hasKey("exercise")) continue;
    const value = readEntry(entry, context);
    if (value === undefined) continue;
    used.push(entry);
    if (section) sections[section] ??= {};
    const home = section ? sections[section] : job;
    if (member) home[name] = { ...(home[name] as Values), [member]: value };
    else if (!(name in home)) home[name] = value;
    else if (typeof value === "object") home[name] = { ...(home[name] as Values), ...value };
    else if (value !== home[name]) {
      // A product such as "American Put" gives the option, and so may a column of its own.
      const problem = `is ${quote(value)} in the column ${quote(entry.column.header)}, and ${quote(home[name])} in another.`;
      throw invalidJob(fieldOf(entry.key), `${problem} Change the one or the other.`);
    }
  }
  const { model, payoff } = sections;
  if (typeof model.correlation === "number") model.correlation = equalCorrelations(model.correlation, model);
  context.warnings.push(...checkStyle(terms, "exercise" in payoff));

  // A row with no date has no use for the valuation date, and so is not refused for how that is written.
  const valueIn = ({ key }: Entry) => (key.section ? sections[key.section] : job)[key.name];
  if (used.some((entry) => entry.key.name !== "id" && hasDate(valueIn(entry)))) {
    const entry = entries.find(({ key }) => key.name === "valuationDate");
    if (context.valuationDate) job.valuationDate = context.valuationDate;
    else if (entry) {
      job.valuationDate = readDate(cellOf(entry, undefined), context);
      used.push(entry);
    }
  }
  return { job: Object.assign(job as Job, sections), used };
}

// The vocabulary in which a job's keys are declared. A key is a value of some kind, such as `number({…})`,
// wrapped in `required`, `withDefault` or `optional`. The validator, the `Job` type, the JSON Schema, the
// cells of books and the app's forms are all made from these declarations.
//
// To add a kind, give it an entry in `Kinds` and a function here. The type check then asks for its reader in
// src/book/cells.ts and its control in src/app/job/fields.ts.

import * as v from "valibot";
import { LIMITS } from "../base/limits.ts";

/** What a form knows of the model on show. */
export interface Market {
  /** The size of the underlying at the start. */
  scale: number;
  assets: number;
  /** The underlying's name in formulas. */
  underlying: string;
}

/** A setting of a form, either fixed or fitted to the model on show. */
export type Fitted<Setting> = Setting | ((market: Market) => Setting);

/**
 * A `price` is in the underlying's currency, and a form rescales it with the spot. A book may write a
 * `fraction` as a percentage, and so too a number in the user's `own` units.
 */
export type Unit = "price" | "fraction" | "own" | "years" | "per-year" | "seconds" | "count";

/** The numbers that the validator accepts. */
export type Range = v.GenericSchema<number>;

/** The usual values. Others can still be typed. */
export interface Slider {
  min: number;
  max: number;
  /** Absent for a logarithmic slider. */
  step?: number;
}

interface Wording {
  /** Its name in a form, and its title in the JSON Schema. */
  label: string;
  /** One short sentence. */
  help: string;
  /** Other headers that a book reads as this key. Of two in one book, the earlier here is read. */
  aliases?: readonly string[];
  /** Words of a header that may mean this key or something else. A book warns of them, and does not read them. */
  lookalikes?: readonly string[];
}

interface Measure {
  unit: Unit;
  range: Range;
}

export interface Quantity extends Measure {
  slider: Fitted<Slider>;
  /** Above this size, a number is more likely a percentage than the fraction that is asked for. */
  largestLikely?: number;
}

interface Choices<Choice extends string = string> {
  /** The label of each choice. */
  choices: Record<Choice, string>;
  /** The keys beside this one that a form must change with it, given their values before the change. */
  alsoChanges?(chosen: string, before: Record<string, unknown>, market: Market): Record<string, unknown>;
}

/** What each kind of value declares, beside its wording. */
interface Kinds {
  number: Quantity;
  "per-asset": Quantity;
  list: Quantity & { entries: "one-an-asset" | readonly string[] };
  correlation: Quantity;
  /** Years, a tenor or a date. */
  time: Quantity;
  /** The quantity describes a count of even dates, which may stand for a schedule. */
  schedule: Quantity;
  /** A list of any length. */
  series: Measure;
  /** Lists or objects that only JSON can write. */
  structure: unknown;
  choice: Choices;
  flag: unknown;
  text: unknown;
  formula: unknown;
  "state-name": unknown;
  greeks: { usual: readonly string[] };
  "named-numbers": Measure;
  "named-formulas": unknown;
  "named-formula-lists": unknown;
}
export type Kind = keyof Kinds;

interface Presence {
  /** Undefined for a key that must be given. */
  absent?: {
    /** What leaving it out means, as a placeholder. */
    text: string;
    /** Where its control then rests. */
    at?: Fitted<unknown>;
  };
  /** What a form fills in when the user switches to this key's type. */
  start?: Fitted<unknown>;
}

type Value = { [Each in Kind]: { kind: Each } & Wording & Kinds[Each] }[Kind];

/** All that books and forms know of a key. */
export type Description<Of extends Kind = Kind> = {
  [Each in Of]: { kind: Each } & Wording & Kinds[Each] & Presence;
}[Of];

/** A value that is yet to be made required or optional. */
export interface Checked<Schema extends v.GenericSchema> {
  value: Value;
  schema: Schema;
}

export interface Key<Schema extends v.GenericSchema = v.GenericSchema> {
  description: Description;
  schema: Schema;
}
export type Keys = Record<string, Key>;

// Ranges. Each requirement completes "field: …", and is followed by the value that was given.

export function between(least: number, most: number, requirement: string): Range {
  return v.pipe(v.number(requirement), v.minValue(least, requirement), v.maxValue(most, requirement));
}

export function whole(least: number, most: number): Range {
  const requirement = `must be a whole number from ${least} to ${most}`;
  return v.pipe(between(least, most, requirement), v.integer(requirement));
}

export function positive(requirement: string): Range {
  return v.pipe(v.number(requirement), v.gtValue(0, requirement), v.maxValue(1e30, requirement));
}

const { largestNumber } = LIMITS;
export const ANY_NUMBER = between(-largestNumber, largestNumber, "must be a number of size at most 1e15");

// Kinds of value.

export const FORMULA = v.union([v.string(), ANY_NUMBER], 'must be a formula, such as "r * S"');

export function listOf<Item extends v.GenericSchema>(item: Item, most: number) {
  const requirement = `must be a list of 1 to ${most} entries`;
  return v.pipe(v.array(item, requirement), v.minLength(1, requirement), v.maxLength(most, requirement));
}

export function byName<Item extends v.GenericSchema>(item: Item) {
  return v.record(v.string(), item, "must be an object from names to values");
}

function checked<Of extends Kind, Schema extends v.GenericSchema>(
  kind: Of,
  declared: Wording & Kinds[Of],
  schema: Schema,
): Checked<Schema> {
  return { value: { kind, ...declared } as Value, schema };
}

export function number(declared: Wording & Quantity) {
  return checked("number", declared, declared.range);
}

export const TIME = v.union(
  [between(-1e4, 1e4, "must be a time of at most 1e4 years"), v.string()],
  'must be a time, such as 0.5, "6M" or "2027-06-18"',
);

export const DATES = listOf(TIME, LIMITS.dates);
export const REGULAR_DATES = v.strictObject({ every: TIME, from: v.optional(TIME), until: v.optional(TIME) });

function curveOf(range: Range) {
  return v.strictObject({
    times: listOf(TIME, LIMITS.curvePoints),
    values: listOf(range, LIMITS.curvePoints),
  });
}

export function time(declared: Wording & Quantity) {
  const requirement = 'must be a number of years, a tenor such as "6M" or a date such as "2027-06-18"';
  return checked("time", declared, v.union([declared.range, v.string()], requirement));
}

export function countOrSchedule(declared: Wording & Quantity) {
  const requirement = `must be a whole number from 1 to ${LIMITS.dates}, a list of times, or such as {"every": "1M"}`;
  return checked("schedule", declared, v.union([declared.range, DATES, REGULAR_DATES], requirement));
}

export function series(declared: Wording & Measure, most: number) {
  const requirement = `must be a list of at most ${most} numbers`;
  return checked(
    "series",
    declared,
    v.pipe(v.array(declared.range, requirement), v.maxLength(most, requirement)),
  );
}

export function structure<Schema extends v.GenericSchema>(declared: Wording, schema: Schema) {
  return checked("structure", declared, schema);
}

export function numberOrCurve(declared: Wording & Quantity) {
  const { range } = declared;
  return checked(
    "number",
    declared,
    v.union([range, curveOf(range)], 'must be a number, or a curve with "times" and "values"'),
  );
}

/** One number or curve for all assets, or a list. */
export function curvePerAsset(declared: Wording & Quantity) {
  const one = numberOrCurve(declared).schema;
  const requirement =
    'must be a number, a curve with "times" and "values", or a list with one of those an asset';
  return checked("per-asset", declared, v.union([...one.options, listOf(one, LIMITS.assets)], requirement));
}

/** One number for all assets, or a list. */
export function perAsset(declared: Wording & Quantity) {
  const { range } = declared;
  const requirement = "must be a number, or a list with one number an asset";
  return checked("per-asset", declared, v.union([range, listOf(range, LIMITS.assets)], requirement));
}

/** A list with one number for each asset. */
export function assetList(declared: Wording & Quantity) {
  return checked("list", { ...declared, entries: "one-an-asset" }, listOf(declared.range, LIMITS.assets));
}

/** A list of two numbers, with a label for each. */
export function pair(declared: Wording & Quantity & { entries: [string, string] }) {
  const schema = v.pipe(listOf(declared.range, 2), v.length(2, "must be a list of two numbers"));
  return checked("list", declared, schema);
}

export function correlationMatrix(declared: Wording & Quantity) {
  return checked("correlation", declared, listOf(listOf(declared.range, LIMITS.assets), LIMITS.assets));
}

export function choice<Choice extends string>(declared: Wording & Choices<Choice>) {
  return checked("choice", declared, v.picklist(Object.keys(declared.choices) as Choice[]));
}

export function flag(declared: Wording) {
  return checked("flag", declared, v.boolean("must be true or false"));
}

/** Books and forms pass it on as it was typed. `schema` says what else JSON may hold there. */
export function text<Schema extends v.GenericSchema>(declared: Wording, schema: Schema) {
  return checked("text", declared, schema);
}

export function formula(declared: Wording) {
  return checked("formula", declared, FORMULA);
}

export function stateName(declared: Wording) {
  return checked("state-name", declared, v.string("must be the name of a state"));
}

export type UsualGreek = "delta" | "gamma" | "vega" | "rho" | "theta";

export function greekNames(declared: Wording & Kinds["greeks"]) {
  // Any text will do. The union keeps the usual names for editors to complete.
  const name: v.GenericSchema<UsualGreek | (string & {})> = v.string("must be the name of a Greek");
  const schema = v.array(name, 'must be a list, such as ["delta"]');
  return checked("greeks", declared, schema);
}

export function namedNumbers(declared: Wording & Measure) {
  return checked("named-numbers", declared, byName(declared.range));
}

export function namedFormulas(declared: Wording) {
  return checked("named-formulas", declared, byName(FORMULA));
}

export function namedFormulaLists(declared: Wording, most: number) {
  return checked("named-formula-lists", declared, byName(listOf(FORMULA, most)));
}

// Whether a key must be given.

type Input<Schema extends v.GenericSchema> = v.InferInput<Schema>;

/** `start` is what a form fills in when the user switches to the key's type. */
export function required<Schema extends v.GenericSchema>(
  { value, schema }: Checked<Schema>,
  start: Fitted<Input<Schema>>,
): Key<Schema> {
  return { description: { ...value, start }, schema };
}

/** The validator fills in `fallback` where the key is left out. */
export function withDefault<Schema extends v.GenericSchema>(
  { value, schema }: Checked<Schema>,
  fallback: Input<Schema>,
  { start }: { start?: Fitted<Input<Schema>> } = {},
): Key<v.OptionalSchema<Schema, () => Input<Schema>>> {
  return {
    description: { ...value, absent: { text: String(fallback), at: fallback }, start },
    schema: v.optional(schema, () => fallback),
  };
}

/** Leaving the key out has a meaning of its own, which `absent` gives in a word or two. */
export function optional<Schema extends v.GenericSchema>(
  { value, schema }: Checked<Schema>,
  { absent, at, start }: { absent: string; at?: Fitted<Input<Schema>>; start?: Fitted<Input<Schema>> },
): Key<v.OptionalSchema<Schema, undefined>> {
  return { description: { ...value, absent: { text: absent, at }, start }, schema: v.optional(schema) };
}

// Groups of keys.

type Entries<Declared extends Keys> = { [Name in keyof Declared]: Declared[Name]["schema"] };

export function entriesOf<Declared extends Keys>(keys: Declared): Entries<Declared> {
  const entries = Object.entries(keys).map(([name, { schema }]) => [name, schema]);
  return Object.fromEntries(entries);
}

/** A type of model or payoff. Forms show its keys in the order in which they are declared. */
export interface Declaration<Type extends string = string, Declared extends Keys = Keys> {
  type: Type;
  label: string;
  help: string;
  keys: Declared;
}

export interface PayoffDeclaration<Type extends string = string, Declared extends Keys = Keys>
  extends Declaration<Type, Declared> {
  /** How many assets it is written on. A book reads lists of spots only where there may be several. */
  assets: "one" | "several" | "any";
}

function schemaOf<Type extends string, Declared extends Keys>({ type, keys }: Declaration<Type, Declared>) {
  return v.strictObject({ type: v.literal(type), ...entriesOf(keys) });
}

export function declareModel<Type extends string, Declared extends Keys>(model: Declaration<Type, Declared>) {
  return { ...model, schema: schemaOf(model) };
}

export function declarePayoff<Type extends string, Declared extends Keys>(
  payoff: PayoffDeclaration<Type, Declared>,
) {
  return { ...payoff, schema: schemaOf(payoff) };
}

/** A declared model or payoff as it leaves the validator, with its defaults filled in. */
export type SpecOf<Declared extends { schema: v.GenericSchema }> = v.InferOutput<Declared["schema"]>;

// What a header means, taken alone: a key by its own name or by an alias, with or without a unit.

import { invalidOption } from "../base/options.ts";
import { quote, suggest } from "../base/suggest.ts";
import type { DateOrder } from "./dates.ts";
import { fieldOf, headerOf, KEYS, type Key, keyOf, squash } from "./keys.ts";
import { narrow } from "./narrow.ts";
import { CURRENCIES } from "./numbers.ts";
import { UNUSED } from "./types.ts";

/** What follows each bare number of a column: a share, or the letter of a tenor. */
export type HeaderUnit = "%" | "bp" | "D" | "W" | "M" | "Y";

export interface Meaning {
  key: Key;
  unit?: HeaderUnit;
  /** From a header such as "Expiry (dd/mm/yyyy)". */
  dateOrder?: DateOrder;
  /** Of two columns for one key, the lower rank is read. */
  rank: number;
}

export const RANK = { chosen: -1, ownName: 0, ownNameWithUnit: 1, alias: 2, byContent: 100 };

const UNITS: [RegExp, HeaderUnit][] = [
  [/^(%|pct|percent)(pa)?$/, "%"],
  [/^(bps?|basispoints)$/, "bp"],
  [/^(d|(calendar)?days?|dte)$/, "D"],
  [/^(w|weeks?)$/, "W"],
  [/^(m|months?|mths)$/, "M"],
  [/^(y|yrs?|years?)$/, "Y"],
];
const CURRENCY = new RegExp(`^(ccy|${CURRENCIES})$`, "u");
const NO_UNIT = /^(pa|annual|annuali[sz]ed|decimal|cont|continuous|date|σ|y{4}mmdd)$/;
const LONGEST_HEADER = 80;

/** `squash`, which also evens out punctuation and letters of full width. */
function normalised(header: string): string {
  return squash(narrow(header)).replace(/[./:*]/g, "");
}

/** The words of a header, in lower case: "DivYield_pct" has three. */
export function wordsOf(header: string): string[] {
  const parted = header.slice(0, LONGEST_HEADER).replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return parted.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}

function unitOf(word: string): HeaderUnit | undefined {
  return UNITS.find(([pattern]) => pattern.test(word))?.[1];
}

/** True for a cell of a row that gives the units of the headers above it. */
export function isUnit(cell: string): boolean {
  const word = normalised(cell).replace(/[()[\]]/g, "");
  return unitOf(word) !== undefined || CURRENCY.test(word) || NO_UNIT.test(word);
}

const BY_ALIAS = new Map(
  KEYS.flatMap((key) =>
    key.aliases.map((alias, i): [string, Meaning] => [
      normalised(alias),
      // An alias such as "days to expiry" starts with its unit.
      { key, unit: unitOf(alias.split(" ")[0]), rank: RANK.alias + i },
    ]),
  ),
);

function meaningOfName(name: string): Meaning | undefined {
  const key = keyOf(name);
  return key ? { key, rank: RANK.ownName } : BY_ALIAS.get(normalised(name));
}

/** Splits "Vol (%)", "Vol %" or "vol_in_pct" into a name and a note. */
function nameAndNote(header: string): [name: string, note: string] | undefined {
  if (header.length > LONGEST_HEADER) return undefined;
  const match =
    /^(.+?)[([](?:in )?(.*)[)\]]$/s.exec(header) ??
    /^(.+?)(?:\bin )?(%)$/s.exec(header) ??
    /^(.+?)[\s_,]+(?:in[\s_])?(\p{L}{2,})$/su.exec(header.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2"));
  return match ? [match[1].trim(), normalised(match[2])] : undefined;
}

/** What a note adds to a key; undefined if it may make the column something else, as in "Strike (old)". */
function noteOn(key: Key, note: string): Pick<Meaning, "unit" | "dateOrder"> | undefined {
  const [description] = key.descriptions;
  const measure = description && "unit" in description ? description.unit : undefined;
  const unit = unitOf(note);
  if (unit === "%" || unit === "bp") return measure ? { unit } : undefined;
  if (unit) return measure === "years" ? { unit } : undefined;
  if (/^ddmmy+$/.test(note)) return { dateOrder: "day first" };
  if (/^mmddy+$/.test(note)) return { dateOrder: "month first" };
  if (note === "date" && measure !== "years") return undefined;
  const saysNothing = NO_UNIT.test(note) || (measure === "price" && CURRENCY.test(note));
  return saysNothing || meaningOfName(note)?.key === key ? {} : undefined;
}

export function meaningOf(header: string): Meaning | undefined {
  const whole = meaningOfName(header);
  if (whole) return whole;
  const [name, note = ""] = nameAndNote(narrow(header)) ?? [];
  const meaning = name === undefined ? undefined : meaningOfName(name);
  const added = meaning && noteOn(meaning.key, note);
  return added && { ...meaning, ...added, rank: Math.max(meaning.rank, RANK.ownNameWithUnit) };
}

/** The user's choices, by squashed header. A column that is not to be read has no meaning. */
export type Mapping = ReadonlyMap<string, { header: string; meaning?: Meaning }>;

export function mappingOf(columns: Readonly<Record<string, string>>): Mapping {
  if (typeof columns !== "object" || columns === null || Array.isArray(columns)) {
    throw invalidOption("columns", 'must be an object from headers to keys, such as {"Level": "strike"}.');
  }
  const entries = Object.entries(columns).map(([header, target]) => {
    if (target === UNUSED) return [squash(header), { header }] as const;
    const meaning = meaningOf(String(target).trim());
    if (!meaning) {
      const remedy = suggest(String(target), [...KEYS.map(headerOf), UNUSED]);
      throw invalidOption("columns", `${quote(header)} cannot be read as ${quote(target)}. ${remedy}`);
    }
    // The header's own unit holds, unless the user gives another.
    const noted = noteOn(meaning.key, nameAndNote(header)?.[1] ?? "");
    const unit = meaning.unit ?? noted?.unit ?? noteOn(meaning.key, wordsOf(header)[0] ?? "")?.unit;
    return [squash(header), { header, meaning: { ...noted, ...meaning, unit, rank: RANK.chosen } }] as const;
  });
  return new Map<string, { header: string; meaning?: Meaning }>(entries);
}

export function meaningUnder(mapping: Mapping, header: string): Meaning | undefined {
  const chosen = mapping.get(squash(header));
  return chosen ? chosen.meaning : meaningOf(header);
}

/** What a form offers for a column: each key, and the units that headers often leave unsaid. */
export function mappableKeys(): string[] {
  const units: Record<string, HeaderUnit[]> = {
    maturity: ["D", "M"],
    volatility: ["%"],
    rate: ["%", "bp"],
    dividend: ["%"],
  };
  return KEYS.flatMap((key) =>
    [undefined, ...(units[key.name] ?? [])].map((unit) => spell({ key, unit })),
  ).sort();
}

const UNIT_NAMES = { "%": "%", bp: "bp", D: "days", W: "weeks", M: "months", Y: "years" };

/** A meaning as the option `columns` would give it, such as "volatility (%)". */
export function spell({ key, unit }: Pick<Meaning, "key" | "unit">): string {
  const name = key.member ? fieldOf(key) : headerOf(key);
  return unit ? `${name} (${UNIT_NAMES[unit]})` : name;
}

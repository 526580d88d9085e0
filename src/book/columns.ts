// Decides which column of a book is read as which key.

import { invalidOption } from "../base/options.ts";
import { quote, suggest } from "../base/suggest.ts";
import { invalidFile } from "./decode.ts";
import { isSpeltOut } from "./find-header.ts";
import { type Mapping, type Meaning, meaningUnder, RANK } from "./headers.ts";
import { belongsToCustomModelAlone, fieldOf, type Key, keyOf, MODEL, PAYOFF, squash } from "./keys.ts";
import { isReserved } from "./reserved.ts";
import { GREEK_PREFIX, numbered, RESULT_COLUMNS, withoutResults } from "./result-columns.ts";
import type { Table } from "./table.ts";
import { trimmed } from "./text-cells.ts";
import { agree, isVague, keyByContent } from "./vague-headers.ts";
import { typeOf } from "./words.ts";

export interface Column {
  /** The place of its cell in a row of the file. */
  index: number;
  header: string;
  /** Absent for a column that is not read. */
  meaning?: Meaning;
  /** The key that its header stands for, if it is not read all the same. */
  standsFor?: Key;
  /** True if it is beyond doubt what the column is: the user chose, or it has a reserved key's own name. */
  isCertain: boolean;
  /** True if a cell that does not fit must not stop its row from being priced: see reserved.ts. */
  isTentative: boolean;
}

export function columnFor(key: Key, columns: Column[]): Column | undefined {
  return columns.find(({ meaning }) => meaning?.key === key);
}

function filledCells({ rows }: Table, index: number): string[] {
  return rows.map(({ cells }) => trimmed(cells[index] ?? "")).filter(Boolean);
}

function columnOf(header: string, index: number, table: Table, mapping: Mapping, speltOut: boolean): Column {
  const isChosen = mapping.has(squash(header));
  const shown = !isChosen && isVague(header) ? keyByContent(filledCells(table, index)) : undefined;
  const meaning = shown ? { key: shown, rank: RANK.byContent } : meaningUnder(mapping, header);
  const isCertain = isChosen || (meaning?.rank === RANK.ownName && isReserved(meaning.key));
  const isDotted = meaning?.rank === RANK.ownName && /^(model|payoff|method)\./i.test(header);
  const column = { index, header, meaning, isCertain, isTentative: speltOut && !isCertain && !isDotted };
  // Among keys that are spelt out, "K" or "q" is too little to go on.
  const isTooShort = column.isTentative && header.length <= 2;
  return isTooShort ? { ...column, meaning: undefined, standsFor: meaning?.key } : column;
}

function refuseAbsentChoices(mapping: Mapping, columns: Column[]): void {
  const headers = columns.map(({ header }) => header);
  for (const [word, { header }] of mapping) {
    if (headers.some((each) => squash(each) === word)) continue;
    throw invalidOption("columns", `the book has no column ${quote(header)}. ${suggest(header, headers)}`);
  }
}

/** With no other volatility and no sign of Heston's model, "sigma" is the volatility. */
function resolveSigma(columns: Column[]): void {
  const withName = (name: string) => columns.find(({ meaning }) => meaning?.key.name === name);
  const sigma = withName("sigma");
  if (!sigma?.meaning || !/^sigma/i.test(sigma.header) || sigma.meaning.rank === RANK.chosen) return;
  if (withName("volatility") || withName("v0")) return;
  sigma.meaning = { ...sigma.meaning, key: keyOf("volatility") as Key };
}

/** Desks have columns called "underlying" or "state" that have nothing to do with a custom model. */
function ignoreCustomKeys(columns: Column[], table: Table): void {
  const has = (key: Key, section: "model" | "payoff", type: string) =>
    columns.some(
      ({ meaning, index }) =>
        meaning?.key === key &&
        [...new Set(filledCells(table, index))].some((cell) => typeOf(section, cell) === type),
    );
  if (has(MODEL, "model", "custom")) return;
  const hasContract = has(PAYOFF, "payoff", "contract");
  for (const column of columns) {
    const key = column.meaning?.key;
    if (!key || !belongsToCustomModelAlone(key) || (hasContract && key.name === "parameters")) continue;
    Object.assign(column, { meaning: undefined, isCertain: false });
  }
}

/** Leaves each key with one column. Two that are equally certain are an error, unless they are vague and agree. */
function resolveDuplicates(columns: Column[], { header: { line }, rows }: Table): void {
  const read = new Map<string, Column>();
  const rankOf = ({ meaning }: Column) => meaning?.rank ?? 0;
  const repeats = (key: Key, first: Column, second: Column) =>
    rankOf(second) === RANK.byContent &&
    rows.every(({ cells }) => {
      const [a, b] = [first, second].map(({ index }) => trimmed(cells[index] ?? ""));
      return !b || agree(key, a, b);
    });
  for (const column of columns.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    if (!column.meaning) continue;
    const { key } = column.meaning;
    const first = read.get(fieldOf(key));
    if (!first) read.set(fieldOf(key), column);
    else if (rankOf(first) < rankOf(column) || column.isTentative || repeats(key, first, column)) {
      Object.assign(column, {
        meaning: undefined,
        standsFor: key,
        isCertain: first.meaning?.rank === RANK.chosen,
      });
    } else {
      const [a, b] = [first, column].map(({ index, header }) => `${index + 1} (${quote(header)})`);
      throw invalidFile(
        `Line ${line}: columns ${a} and ${b} are both ${fieldOf(key)}. Remove or rename one.`,
      );
    }
  }
}

/** Numbers the headers, as in "value (2)", where they repeat or clash with a column of the results. */
function makeHeadersUnique(columns: Column[]): void {
  const taken = new Set(RESULT_COLUMNS.map(squash));
  for (const column of columns) {
    if (column.header.startsWith(GREEK_PREFIX)) taken.add(squash(column.header));
    column.header = numbered(column.header || `column ${column.index + 1}`, (name) =>
      taken.has(squash(name)),
    );
    taken.add(squash(column.header));
  }
}

export function columnsOf(table: Table, mapping: Mapping): Column[] {
  const headers = table.header.cells.map(trimmed);
  const speltOut = isSpeltOut(headers);
  const columns = withoutResults(headers).flatMap((header, index) =>
    header === undefined || (!header && filledCells(table, index).length === 0)
      ? []
      : columnOf(header, index, table, mapping, speltOut),
  );
  refuseAbsentChoices(mapping, columns);
  resolveSigma(columns);
  ignoreCustomKeys(columns, table);
  resolveDuplicates(columns, table);
  makeHeadersUnique(columns.filter(({ meaning, isCertain }) => !(meaning && isCertain)));
  return columns;
}

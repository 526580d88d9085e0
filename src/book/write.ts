import Papa from "papaparse";
import { invalidOption } from "../base/options.ts";
import type { Result } from "../public.ts";
import { ESTIMATE_COLUMNS, GREEK_PREFIX, numbered, REMARK_COLUMNS } from "./result-columns.ts";
import { guard } from "./text-cells.ts";
import type { Book, BookRow, Dialect } from "./types.ts";

/** A result, or a failure of any kind. */
export type Outcome = Result | { id?: string | number; error: { message: string } };

const PLAIN: Dialect = { delimiter: ",", decimalMark: ".", needsByteOrderMark: false };

type Row = Pick<BookRow, "cells" | "quantity">;
type Estimates = Result["report"];
type Figure = [header: string, of: (result: Result, row: Row) => number | boolean | undefined];

/** For each name that any result has: a column for its value, and one for each of `errors`. */
function estimateFigures(
  results: Result[],
  prefix: string,
  of: (result: Result) => Estimates,
  errors: ("standardError" | "bias")[] = ["standardError"],
): Figure[] {
  const names = new Set(results.flatMap((result) => Object.keys(of(result) ?? {})));
  return [...names].flatMap((name): Figure[] => [
    [`${prefix}${name}`, (result) => of(result)?.[name]?.value],
    ...errors.map((error): Figure => [`${prefix}${name}.${error}`, (result) => of(result)?.[name]?.[error]]),
  ]);
}

function figuresOf(rows: Row[], outcomes: readonly Outcome[]): Figure[] {
  const results = outcomes.filter((outcome): outcome is Result => !("error" in outcome));
  const position: Figure = ["position", ({ value }, { quantity }) => quantity && quantity * value];
  const volatility: Figure = ["impliedVolatility", ({ impliedVolatility }) => impliedVolatility];
  const probability: Figure = ["exercise.probability", ({ exercise }) => exercise?.probability];
  return [
    ...ESTIMATE_COLUMNS.map((name): Figure => [name, (result) => result[name]]),
    ...(rows.some(({ quantity }) => quantity !== undefined) ? [position] : []),
    ...(results.some((result) => "impliedVolatility" in result) ? [volatility] : []),
    ...estimateFigures(results, GREEK_PREFIX, ({ greeks }) => greeks),
    ...estimateFigures(results, "report.", ({ report }) => report, ["standardError", "bias"]),
    ...estimateFigures(results, "exercise.", ({ exercise }) => exercise?.upper && { upper: exercise.upper }),
    ...(results.some(({ exercise }) => exercise) ? [probability] : []),
  ];
}

function write(columns: string[], given: Row[], outcomes: readonly Outcome[], dialect: Dialect): string {
  const figures = figuresOf(given, outcomes);
  const show = (figure?: number | boolean) => String(figure ?? "").replace(".", dialect.decimalMark);

  function cellsOf(outcome: Outcome, row: Row): string[] {
    if ("error" in outcome) return [...figures.map(() => ""), "", outcome.error.message];
    const warnings = outcome.warnings.map(({ message }) => message).join(" ");
    return [...figures.map(([, of]) => show(of(outcome, row))), warnings, ""];
  }

  const headers = figures.map(([name]) => numbered(name, (header) => columns.includes(header)));
  const rows = [
    [...columns, ...headers, ...REMARK_COLUMNS],
    ...outcomes.map((each, i) => [...given[i].cells, ...cellsOf(each, given[i])]),
  ];
  const text = Papa.unparse(
    rows.map((cells) => cells.map(guard)),
    // A spreadsheet may split on another delimiter than ours, and so start a cell in the middle of a text.
    { delimiter: dialect.delimiter, newline: "\n", quotes: (cell: string) => /[;\t]|,\s*[=+\-@]/.test(cell) },
  );
  return `${dialect.needsByteOrderMark && /\P{ASCII}/u.test(text) ? "\ufeff" : ""}${text}\n`;
}

export function refuseMismatch(rows: BookRow[], outcomes: readonly Outcome[]): void {
  if (outcomes.length === rows.length) return;
  throw invalidOption(
    "outcomes",
    `must have one entry for each of the ${rows.length} rows; got ${outcomes.length}.`,
  );
}

/** The book's own cells with the results to their right, as CSV with the book's delimiter and decimal mark. */
export function writeBook({ columns, rows, dialect }: Book, outcomes: readonly Outcome[]): string {
  refuseMismatch(rows, outcomes);
  return write(columns, rows, outcomes, dialect);
}

/** CSV for outcomes that came from no book: the id, then the results. */
export function writeResults(outcomes: readonly Outcome[]): string {
  const ids = outcomes.map(({ id }) => ({ cells: [String(id ?? "")] }));
  return write(["id"], ids, outcomes, PLAIN);
}

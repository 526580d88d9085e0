import Papa from "papaparse";
import { invalidOption } from "../options.ts";
import type { Result } from "../public.ts";
import { ESTIMATE_COLUMNS, GREEK_PREFIX, REMARK_COLUMNS } from "./columns.ts";
import { guard } from "./text-cells.ts";
import type { Book, Dialect } from "./types.ts";

/** A result, or a failure of any kind. */
type Outcome = Result | { id?: string | number; error: { message: string } };

const PLAIN: Dialect = { delimiter: ",", decimalMark: ".", needsByteOrderMark: false };

function write(columns: string[], given: string[][], outcomes: readonly Outcome[], dialect: Dialect): string {
  const greeks = [
    ...new Set(outcomes.flatMap((each) => ("error" in each ? [] : Object.keys(each.greeks ?? {})))),
  ];
  const figures = [
    ...ESTIMATE_COLUMNS,
    ...greeks.flatMap((name) => [`${GREEK_PREFIX}${name}`, `${GREEK_PREFIX}${name}.standardError`]),
  ];
  const show = (figure?: number | boolean) => String(figure ?? "").replace(".", dialect.decimalMark);

  function cellsOf(outcome: Outcome): string[] {
    if ("error" in outcome) return [...figures.map(() => ""), "", outcome.error.message];
    return [
      ...ESTIMATE_COLUMNS.map((name) => show(outcome[name])),
      ...greeks
        .map((name) => outcome.greeks?.[name])
        .flatMap((greek) => [show(greek?.value), show(greek?.standardError)]),
      outcome.warnings.map(({ message }) => message).join(" "),
      "",
    ];
  }

  const rows = [
    [...columns, ...figures, ...REMARK_COLUMNS],
    ...outcomes.map((each, i) => [...given[i], ...cellsOf(each)]),
  ];
  const text = Papa.unparse(
    rows.map((cells) => cells.map(guard)),
    // A spreadsheet may split on another delimiter than ours, and so start a cell in the middle of a text.
    { delimiter: dialect.delimiter, newline: "\n", quotes: (cell: string) => /[;\t]|,\s*[=+\-@]/.test(cell) },
  );
  return `${dialect.needsByteOrderMark && /\P{ASCII}/u.test(text) ? "\ufeff" : ""}${text}\n`;
}

/** The book's own cells with the results to their right, as CSV with the book's delimiter and decimal mark. */
export function writeBook({ columns, rows, dialect }: Book, outcomes: readonly Outcome[]): string {
  if (outcomes.length !== rows.length) {
    throw invalidOption(
      "outcomes",
      `must have one entry for each of the ${rows.length} rows; got ${outcomes.length}.`,
    );
  }
  const given = rows.map(({ cells }) => cells);
  return write(columns, given, outcomes, dialect);
}

/** CSV for outcomes that came from no book: the id, then the results. */
export function writeResults(outcomes: readonly Outcome[]): string {
  const ids = outcomes.map(({ id }) => [String(id ?? "")]);
  return write(["id"], ids, outcomes, PLAIN);
}

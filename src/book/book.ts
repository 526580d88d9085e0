// From a table of cells, whichever kind of file held it, to a book.

import { foreseen, plainError } from "../base/errors.ts";
import type { Failure, Warning } from "../public.ts";
import { holdsOneNumber } from "./cells.ts";
import { type Column, columnFor, columnsOf } from "./columns.ts";
import type { Context } from "./context.ts";
import { dateOrderOf } from "./dates.ts";
import { invalidFile } from "./decode.ts";
import { unreadColumnCheck } from "./doubts.ts";
import { type Terms, termsOf } from "./entries.ts";
import { spell } from "./headers.ts";
import { jobOf } from "./job.ts";
import { applies, type Key, MODEL, mayBeGreek, PAYOFF, STYLE } from "./keys.ts";
import { decimalMarkOf } from "./numbers.ts";
import type { Settings } from "./options.ts";
import { positionDoubts, quantityOf } from "./positions.ts";
import { holdsResults } from "./result-columns.ts";
import { warnOfScales } from "./scales.ts";
import { isTotal, raggedRows, shapeProblem, tradesOf, unsplit, withUnitsInHeader } from "./shape.ts";
import type { Table, TableRow } from "./table.ts";
import { trimmed, unguard } from "./text-cells.ts";
import type { BookRow, DecimalMark, OpenedBook, Reading } from "./types.ts";
import { PLACEHOLDER } from "./words.ts";

/** A row whose cells have been matched with keys, but not yet read. */
interface Draft {
  source: TableRow;
  cells: string[];
  terms: Terms;
}

export function errorOnLine(line: number, error: Failure["error"]): Failure["error"] {
  return { ...plainError(error), message: `Line ${line}: ${error.message}` };
}

function decimalMarkIn(drafts: Draft[], { isSheet, delimiter }: Table): DecimalMark | undefined {
  function* numbers(areTentative: boolean) {
    for (const { entries, types } of drafts.map(({ terms }) => terms)) {
      for (const { key, text, column } of entries) {
        if (column.isTentative === areTentative && holdsOneNumber(key, types)) yield text;
      }
    }
  }
  if (isSheet) {
    // Only a number that was typed as text can have a comma.
    const typed = [...numbers(false), ...numbers(true)].filter((text) => text.includes(","));
    return decimalMarkOf(typed, delimiter) ?? ".";
  }
  return decimalMarkOf(numbers(false), delimiter) ?? decimalMarkOf(numbers(true), delimiter);
}

function* cellsOf(drafts: Draft[]) {
  for (const { cells } of drafts) yield* cells;
}

/** The columns that turned out to give no row anything, though their headers name a key. */
function idleColumns(columns: Column[], used: Set<Column>, drafts: Draft[]): Column[] {
  return columns.filter((column, i) => {
    const key = column.meaning?.key;
    if (!key || used.has(column) || key.name === "type") return false;
    const isFilled = ({ cells }: Draft) => trimmed(cells[i]) && !PLACEHOLDER.test(trimmed(cells[i]));
    if (column.isTentative) return true;
    return mayBeGreek(key) && drafts.some(isFilled);
  });
}

function assumedFor(columns: Column[]): Reading["assumed"] {
  const lacks = (key: Key) => !columnFor(key, columns);
  return {
    ...(lacks(MODEL) && { model: "black-scholes" }),
    ...(lacks(PAYOFF) && { payoff: lacks(STYLE) ? "european" : "vanilla" }),
  };
}

export function bookOf(
  whole: Table,
  { mapping, valuationDate }: Settings,
  needsByteOrderMark: boolean,
): OpenedBook {
  const { header, delimiter } = whole;
  const table = withUnitsInHeader({ ...whole, rows: tradesOf(whole, mapping) });
  const columns = columnsOf(table, mapping);
  const wasPriced = holdsResults(header.cells);

  const totalLines: number[] = [];
  const drafts = table.rows.flatMap((source): Draft | [] => {
    const cells = columns
      .map(({ index }) => source.cells[index] ?? "")
      .map((cell) => (wasPriced ? unguard(cell) : cell));
    const terms = termsOf(cells, columns);
    if (shapeProblem(source, table) || !isTotal(terms, cells)) return { source, cells, terms };
    totalLines.push(source.line);
    return [];
  });
  if (drafts.length === 0)
    throw invalidFile(`The book has a header on line ${header.line}, and no trade below it.`);
  const file = {
    delimiter,
    valuationDate,
    isSheet: table.isSheet,
    mark: decimalMarkIn(drafts, table),
    dateOrder: dateOrderOf(cellsOf(drafts)),
  };

  // Unread columns are checked, unless the user chose to leave them out. So is "rho", which may be a correlation.
  const checks = columns.map((column) =>
    (column.meaning ? column.meaning.key.name === "rho" : !column.isCertain)
      ? unreadColumnCheck(column, columns)
      : undefined,
  );
  const doubts = new Map<string, Warning>();
  const used = new Set<Column>();

  function rowOf({ source, cells, terms }: Draft): BookRow {
    const { line } = source;
    const id = terms.entries.find(({ key }) => key.name === "id")?.text;
    const row: BookRow = { line, ...(id && { id }), warnings: [], own: {}, cells };
    const context: Context = { types: terms.types, warnings: row.warnings, ...file };
    try {
      const problem = shapeProblem(source, table);
      if (problem) {
        row.cells = unsplit(source, columns, delimiter);
        throw invalidFile(problem);
      }
      const quantity = quantityOf(terms, columns, context);
      if (quantity !== undefined) row.quantity = quantity;
      const read = Object.assign(jobOf(terms, context), terms);
      row.job = read.job;
      for (const { column } of read.used) used.add(column);
      for (const [i, check] of checks.entries()) {
        const cell = check && trimmed(cells[i]);
        const doubt = cell && !read.used.some(({ column }) => column === columns[i]) && check(cell, read);
        if (!doubt) continue;
        if (!doubts.has(doubt.message)) doubts.set(doubt.message, doubt);
        row.warnings.push(doubts.get(doubt.message) ?? doubt);
      }
    } catch (error) {
      row.error = errorOnLine(line, foreseen(error));
      for (const { key, column } of terms.entries) {
        if (key.section && applies(key, terms.types)) used.add(column);
      }
    }
    return row;
  }
  const rows = drafts.map(rowOf);
  const allTerms = drafts.map(({ terms }) => terms);
  const allCells = drafts.map(({ cells }) => cells);

  const idle = idleColumns(columns, used, drafts);
  const isForDesk = (column: Column) =>
    allTerms.some(({ entries }) =>
      entries.some((entry) => entry.column === column && entry.key.section === "desk"),
    );
  const isUnused = (column: Column) => !column.meaning || (idle.includes(column) && !isForDesk(column));
  const isOwn = (column: Column) =>
    !column.meaning ||
    idle.includes(column) ||
    column.meaning?.key.section === "desk" ||
    (column.isTentative && column.meaning?.key.name === "id");
  const own = [...columns.entries()].filter(([, column]) => isOwn(column));
  for (const [r, row] of rows.entries()) {
    row.own = Object.fromEntries(own.map(([i, { header }]) => [header, trimmed(drafts[r].cells[i])]));
  }

  return {
    rows,
    columns: columns.map(({ header }) => header),
    ownColumns: own.map(([, { header }]) => header),
    warnings: [
      ...doubts.values(),
      ...warnOfScales(columns, rows, allTerms),
      ...positionDoubts(columns, allCells),
      ...raggedRows({ ...table, rows: drafts.map(({ source }) => source) }),
    ],
    dialect: { delimiter, decimalMark: file.mark ?? ".", needsByteOrderMark },
    reading: {
      columns: columns.map((column) => ({
        header: column.header,
        ...(column.meaning && !isUnused(column) && { key: spell(column.meaning) }),
      })),
      assumed: assumedFor(columns),
      totalLines,
    },
  };
}

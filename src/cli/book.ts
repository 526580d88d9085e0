// What the command line says and takes that is peculiar to books.

import { InvalidArgumentError } from "commander";
import { margin, toError, withMargin } from "../base/number-format.ts";
import { describeChoices, describeColumns, listTotals } from "../book/describe.ts";
import { type Book, type OpenedBook, type ReadOptions, totalsOf } from "../book/index.ts";
import { table } from "./format.ts";
import type { Outcome } from "./status.ts";
import { notify } from "./streams.ts";

/** Gathers each `--column`. A header may hold "=", and a key may not. */
export function withColumn(text: string, columns: ReadOptions["columns"]): ReadOptions["columns"] {
  const [, header, key] = /^(.+)=(.+)$/s.exec(text) ?? [];
  if (!key) throw new InvalidArgumentError('Give a header and a key, such as "Fixed Level=strike".');
  return { ...columns, [header.trim()]: key.trim() };
}

export function notifyReading({ reading }: OpenedBook): void {
  for (const sentence of [describeColumns(reading), ...describeChoices(reading)]) notify(`note: ${sentence}`);
}

/** The rows' errors ask for a job's key, which is not how a book's user gives the day. */
export function notifyUndated(outcomes: Outcome[]): void {
  if (outcomes.some((outcome) => "error" in outcome && outcome.error.message.includes("no valuationDate")))
    notify('note: Give the day with --valuation-date YYYY-MM-DD, or in a column "Valuation Date".');
}

function totalLines(book: Book, outcomes: Outcome[]) {
  const totals = totalsOf(book, outcomes);
  return totals ? listTotals(totals, book.rows.length) : [];
}

/** Empty for a book with no positions. */
export function totalsTable(book: Book, outcomes: Outcome[]): string {
  const lines = totalLines(book, outcomes);
  if (lines.length === 0) return "";
  return table(lines, [
    ["total", ({ name }) => name, "text"],
    ["value", ({ total }) => toError(total.value, total.rmse)],
    ["rmse at most", ({ total }) => margin(total.rmse)],
    ["", ({ remark }) => remark, "text"],
  ]);
}

/** For CSV and JSON, which keep to one entry a trade. */
export function notifyTotals(book: Book, outcomes: Outcome[]): void {
  for (const { name, total, remark } of totalLines(book, outcomes)) {
    const figure = withMargin(total.value, total.rmse);
    notify(`note: Total ${name}: ${figure}${remark && ` (${remark})`}.`);
  }
}

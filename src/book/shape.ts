// Rows that are no trade, and rows whose cells do not fit the columns.

import { quote } from "../base/suggest.ts";
import type { Warning } from "../public.ts";
import type { Column } from "./columns.ts";
import { columnFor } from "./columns.ts";
import type { Terms } from "./entries.ts";
import { isSpeltOut, LEAST_KEYS } from "./find-header.ts";
import { isUnit, type Mapping, meaningOf, meaningUnder, spell } from "./headers.ts";
import { MODEL, mayBeGreek, QUANTITY } from "./keys.ts";
import type { Table, TableRow } from "./table.ts";
import { trimmed } from "./text-cells.ts";

const TOTAL = /\b((sub)?total[es]?|totaux|sum|somme|(zwischen|gesamt)?(summe|ergebnis)|gesamt|net)\b/i;

/** A total has no maturity, and says what it is or holds nothing but sums. A trade may well be called "Total". */
export function isTotal({ entries }: Terms, cells: string[]): boolean {
  if (
    entries.some(({ key, text }) => (key.name === "maturity" || key.name === "option") && !TOTAL.test(text))
  )
    return false;
  if (cells.some((cell) => TOTAL.test(cell))) return true;
  const holdsSums = entries.every(({ key }) => key === QUANTITY || mayBeGreek(key));
  return holdsSums && cells.every((cell) => !/\p{L}/u.test(cell));
}

/** Moves a row of units, right below a desk's headers, into them: "Vol" over "%" becomes "Vol (%)". */
export function withUnitsInHeader(table: Table): Table {
  const { header } = table;
  const [first, ...rows] = table.rows;
  const units = first?.cells.map((cell) => cell.replace(/[()[\]]/g, "").trim()) ?? [];
  if (isSpeltOut(header.cells) || !units.some(isUnit) || units.some((unit) => /\d/.test(unit))) return table;
  const cells = header.cells.map((name, i) => {
    const joined = `${name.trim()} (${units[i]})`;
    return units[i] && meaningOf(joined)?.unit ? joined : name;
  });
  return { ...table, header: { ...header, cells }, rows };
}

/** A comment, a Markdown fence or a rule of dashes. */
function isDecoration({ cells }: TableRow): boolean {
  if (/^(#|```)/.test(cells[0]) && cells.slice(1).every((cell) => !cell.trim())) return true;
  return cells.every((cell) => /^[\s=\p{Pd}]*$/u.test(cell));
}

/** The rows that may be trades. Where files were joined, the header comes again, perhaps in another order. */
export function tradesOf({ header, rows }: Table, mapping: Mapping): TableRow[] {
  const meaningsOf = (cells: string[]) => cells.map((cell) => meaningUnder(mapping, trimmed(cell)));
  const layoutOf = (cells: string[]) =>
    meaningsOf(cells)
      .flatMap((meaning, i) => (meaning ? `${i} ${spell(meaning)} ${meaning.dateOrder}` : []))
      .join();
  function isHeader(cells: string[]): boolean {
    // No header is a number, and this test is much quicker than looking up keys.
    if (cells.some((cell) => /^\s*\d[\d.,]*%?\s*$/.test(cell))) return false;
    const names = new Set(meaningsOf(cells).flatMap((meaning) => meaning?.key.name ?? []));
    return names.size >= LEAST_KEYS && names.has("maturity");
  }

  let otherHeader: number | undefined;
  return rows.flatMap((row) => {
    if (isDecoration(row)) return [];
    const isRepeat = header.cells.every((name, i) => name.trim() === row.cells[i]?.trim());
    if (isRepeat || isHeader(row.cells)) {
      otherHeader = isRepeat || layoutOf(row.cells) === layoutOf(header.cells) ? undefined : row.line;
      if (otherHeader === undefined) return [];
    }
    return otherHeader === undefined ? row : { ...row, otherHeader };
  });
}

/** Why the row's cells cannot be matched with the columns, if they cannot. */
export function shapeProblem(
  { cells, hasStrayQuote, otherHeader }: TableRow,
  { header, delimiter }: Table,
): string | undefined {
  if (otherHeader) {
    return `a second table starts on line ${otherHeader}, with other columns than line ${header.line}. Give it a file or a sheet of its own.`;
  }
  if (hasStrayQuote) {
    return 'a quote (") is not closed, or text follows it. Close it, and double a quote within a cell.';
  }
  if (!cells.slice(header.cells.length).some((cell) => cell.trim())) return undefined;
  const remedy = `Put quotes around a cell that holds ${quote(delimiter)}.`;
  return `the row has ${cells.length} cells, and the header ${header.cells.length}. ${remedy}`;
}

/**
 * The cells to write back for a row that does not fit the columns. The whole row goes in the model's cell, or the maturity's, so that
 * nothing is lost, and so that pricing the written book again refuses the row and does not read misplaced cells.
 */
export function unsplit({ cells }: TableRow, columns: Column[], delimiter: string): string[] {
  const home = columnFor(MODEL, columns) ?? columns.find(({ meaning }) => meaning?.key.name === "maturity");
  return columns.map((column) => {
    if (column === home) return cells.join(delimiter);
    return column.meaning?.key.name === "id" ? (cells[column.index] ?? "") : "";
  });
}

export function raggedRows({ header, rows }: Table): Warning[] {
  const width = header.cells.length;
  const named = header.cells.findLastIndex((name) => name.trim()) + 1;
  const ragged = rows.filter(
    ({ cells, hasStrayQuote, otherHeader }) =>
      !hasStrayQuote &&
      !otherHeader &&
      (cells.length < named || (cells.length > width && !cells.slice(width).join("").trim())),
  );
  if (ragged.length === 0) return [];
  const [{ line, cells }] = ragged;
  const others = ragged.length > 1 ? ` (${ragged.length} rows differ from it)` : "";
  const message = `Line ${line} has ${cells.length} cells, and the header ${width}${others}. Check that no cell has slipped into the wrong column.`;
  return [{ code: "ragged-rows", message }];
}

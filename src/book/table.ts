import Papa from "papaparse";
import { LIMITS } from "../base/limits.ts";
import { invalidFile } from "./decode.ts";
import { findHeader, TITLE_LINES } from "./find-header.ts";
import type { Mapping } from "./headers.ts";

const DELIMITERS = [",", ";", "\t", "|"];
/** Each stray quote costs a scan of the rest of the file. */
const MOST_STRAY_QUOTES = 100;

export interface TableRow {
  line: number;
  cells: string[];
  hasStrayQuote?: boolean;
  /** The line of a later header with other columns, if the row is that header or below it. */
  otherHeader?: number;
}

export interface Table {
  delimiter: string;
  /** True for a workbook's sheet. Its true numbers come with a point, whatever mark those typed as text have. */
  isSheet?: boolean;
  header: TableRow;
  rows: TableRow[];
}

function firstRow(text: string, delimiter: string): string[] {
  return Papa.parse<string[]>(text, { delimiter, newline: "\n", preview: 1, fastMode: false }).data[0] ?? [];
}

function nextLine(text: string, offset: number): number {
  return text.indexOf("\n", offset) + 1 || text.length;
}

/** Where the header is, under any delimiter. Excel's `sep=` line is skipped like a title. */
function startOf(text: string, mapping: Mapping) {
  const delimiters = [...(/^"?sep=([^"\n])/i.exec(text)?.[1] ?? ""), ...DELIMITERS];
  function* candidates() {
    for (let line = 1, offset = 0; line <= TITLE_LINES && offset < text.length; line++) {
      for (const delimiter of delimiters) {
        yield { line, offset, delimiter, cells: firstRow(text.slice(offset, offset + 65_536), delimiter) };
      }
      offset = nextLine(text, offset);
    }
  }
  return findHeader(candidates(), mapping);
}

export function refuseTooMany(rows: number): void {
  if (rows > LIMITS.rows)
    throw invalidFile(`The book has more than ${LIMITS.rows} rows. Split it into several files.`);
}

function countOf(part: string, text: string): number {
  return text.split(part).length - 1;
}

/** The header and the rows below it that are not empty. A stray quote spoils its own line alone. */
export function readTable(text: string, mapping: Mapping): Table {
  const {
    delimiter,
    cells: { length: width },
    ...start
  } = startOf(text, mapping);
  let { offset, line } = start;
  const rows: TableRow[] = [];
  // Two stray quotes on different lines look like one valid cell, which would swallow the trades between them.
  const holdsRows = (cell: string) => cell.includes("\n") && countOf(delimiter, cell) >= width - 1;

  for (let strayQuotes = 0; offset < text.length; strayQuotes++) {
    if (strayQuotes > MOST_STRAY_QUOTES) {
      const first = rows.find((row) => row.hasStrayQuote)?.line;
      throw invalidFile(
        `Line ${first}: this and many more lines have a stray quote ("). Export the file again.`,
      );
    }
    const base = offset;
    Papa.parse<string[]>(text.slice(base), {
      delimiter,
      newline: "\n",
      fastMode: false,
      step({ data: cells, errors, meta }, parser) {
        const hasStrayQuote = errors.length > 0 || cells.some(holdsRows);
        const end = hasStrayQuote ? nextLine(text, offset) : base + meta.cursor;
        const source = text.slice(offset, end);
        if (hasStrayQuote) rows.push({ line, cells: source.trimEnd().split(delimiter), hasStrayQuote });
        else if (cells.some((cell) => cell.trim())) rows.push({ line, cells });
        refuseTooMany(rows.length - 1);
        line += countOf("\n", source);
        offset = end;
        if (hasStrayQuote) parser.abort();
      },
    });
  }
  const [header] = rows.splice(0, 1);
  if (header.hasStrayQuote)
    throw invalidFile(`Line ${header.line}: the header has a stray quote ("). Remove it.`);
  return { delimiter, header, rows };
}

import { invalidOption } from "../../base/options.ts";
import { quote, suggest } from "../../base/suggest.ts";
import { bookOf } from "../book.ts";
import { invalidFile } from "../decode.ts";
import { findHeader, HeaderError, TITLE_LINES } from "../find-header.ts";
import type { Settings } from "../options.ts";
import { refuseTooMany, type Table, type TableRow } from "../table.ts";
import type { OpenedBook } from "../types.ts";
import { Archive } from "./archive.ts";
import { type Shared, sharedPartsOf } from "./parts.ts";
import { rowsOf } from "./sheet.ts";

function sheetsToTry({ sheets }: Shared, wanted?: string): Shared["sheets"] {
  if (wanted === undefined) return sheets.filter(({ isHidden }) => !isHidden);
  const sheet = sheets.find(({ name }) => name.toLowerCase() === String(wanted).toLowerCase());
  if (sheet) return [sheet];
  const names = sheets.map(({ name }) => name);
  throw invalidOption("sheet", `cannot be ${quote(wanted)}. ${suggest(String(wanted), names)}`);
}

function tableOf(rows: TableRow[], { mapping }: Settings): Table | HeaderError {
  try {
    const header = findHeader(rows.slice(0, TITLE_LINES), mapping);
    return { delimiter: ",", isSheet: true, header, rows: rows.slice(rows.indexOf(header) + 1) };
  } catch (error) {
    if (error instanceof HeaderError) return error;
    throw error;
  }
}

/** Reads the first visible sheet that holds a book, or the one that is asked for. */
export function readWorkbook(bytes: Uint8Array, settings: Settings): OpenedBook {
  const archive = new Archive(bytes);
  const shared = sharedPartsOf(archive);
  const tables: { name: string; table: Table }[] = [];
  let nearestMiss: HeaderError | undefined;
  for (const { name, path } of sheetsToTry(shared, settings.sheet)) {
    const table = tableOf(rowsOf(archive, path, shared), settings);
    if (!(table instanceof HeaderError)) tables.push({ name, table });
    else if (!nearestMiss || table.columns.length > nearestMiss.columns.length) nearestMiss = table;
  }
  const filled = tables.filter(({ table }) => table.rows.length > 0);
  const [first, ...others] = filled.length > 0 ? filled : tables;
  if (!first) throw nearestMiss ?? invalidFile("The workbook has no visible sheet.");
  refuseTooMany(first.table.rows.length);

  const book = bookOf(first.table, settings, true);
  Object.assign(book.reading, { sheet: first.name, sheets: [first, ...others].map(({ name }) => name) });
  if (others.length > 0) {
    const names = others.map(({ name }) => quote(name)).join(", ");
    const message = `Only the sheet ${quote(first.name)} was read, and there are trades on ${names} too. Choose a sheet by its name, as with --sheet.`;
    book.warnings.unshift({ code: "other-sheets", message });
  }
  return book;
}

import { checkKeys, invalidOption } from "../base/options.ts";
import { quote } from "../base/suggest.ts";
import { datesOf } from "./dates.ts";
import { type Mapping, mappingOf } from "./headers.ts";
import type { ReadOptions } from "./types.ts";

/** Options that have been checked. */
export interface Settings extends Omit<ReadOptions, "columns"> {
  mapping: Mapping;
}

export function settingsOf(given: ReadOptions = {}): Settings {
  // `files.map(readBook)` passes an index.
  const options = typeof given === "number" ? {} : given;
  checkKeys(options, ["columns", "valuationDate", "sheet"]);
  const { columns = {}, valuationDate, sheet } = options;
  const dates = valuationDate === undefined ? [undefined] : datesOf(String(valuationDate));
  if (dates.length !== 1) {
    throw invalidOption("valuationDate", `must be a date such as "2026-12-18"; got ${quote(valuationDate)}.`);
  }
  return { mapping: mappingOf(columns), valuationDate: dates[0], sheet };
}

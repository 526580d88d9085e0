// The engine warns of a single number that is too large to be a fraction, or to be years. A column has one unit, so its
// smaller numbers are then suspect too: beside a maturity of 90, 14 is days, and beside a rate of 4.25, 0.25 is per cent.

import { quote } from "../base/suggest.ts";
import { LONGEST_MATURITY } from "../job/notices.ts";
import type { Warning } from "../public.ts";
import { RATE } from "../schema/quantities.ts";
import type { Column } from "./columns.ts";
import type { Terms } from "./entries.ts";
import { SHARE } from "./numbers.ts";
import type { BookRow } from "./types.ts";

interface Scale {
  code: Warning["code"];
  /** From here on, the job has a warning of its own. */
  isTooLarge(size: number): boolean;
  isInDoubt(size: number, isBesideLarge: boolean): boolean;
  problem: string;
}

/** Few rates and yields reach 20 %, and many are 0.25 % or $0.82 a share. */
const LARGE_RATE = 0.2;

const YIELD: Scale = {
  code: "looks-like-percent",
  isTooLarge: (size) => size > RATE.largestLikely,
  isInDoubt: (size, isBesideLarge) => size >= LARGE_RATE || isBesideLarge,
  problem:
    "was read as fractions a year, in which 0.25 is 25 %. If that is meant, write 25%. If 0.25 % is, end the header with (%).",
};
const SCALES: Record<string, Scale | undefined> = {
  rate: YIELD,
  dividend: YIELD,
  maturity: {
    code: "looks-like-days",
    isTooLarge: (size) => size >= LONGEST_MATURITY,
    isInDoubt: (size, isBesideLarge) => isBesideLarge && Number.isInteger(size),
    problem:
      "was read as years, and some of its numbers look like days. If years are meant, write them as in 30Y. If days are, end the header with (days).",
  },
};

/** The size of a row's number under the column, if nothing gives its unit. */
function bareSize(column: Column, { job }: BookRow, { entries, types }: Terms): number | undefined {
  const entry = entries.find((each) => each.column === column);
  if (!job || !entry || types.model === "custom" || SHARE.test(entry.text)) return undefined;
  const { section, name } = entry.key;
  const value = ((section ? job.model : job) as Record<string, unknown>)[name];
  return typeof value === "number" ? Math.abs(value) : undefined;
}

/** Adds the warnings to the rows, and gives each once. `terms` has an entry for each row. */
export function warnOfScales(columns: Column[], rows: BookRow[], terms: Terms[]): Warning[] {
  return columns.flatMap((column) => {
    const scale = column.meaning && !column.meaning.unit && SCALES[column.meaning.key.name];
    if (!scale) return [];
    const sizes = rows.map((row, i) => bareSize(column, row, terms[i]) ?? 0);
    const isBesideLarge = sizes.some(scale.isTooLarge);
    const doubted = rows.filter(
      (_, i) => sizes[i] > 0 && !scale.isTooLarge(sizes[i]) && scale.isInDoubt(sizes[i], isBesideLarge),
    );
    const message = `The column ${quote(column.header)} ${scale.problem}`;
    const warning = { code: scale.code, message };
    for (const row of doubted) row.warnings.push(warning);
    return doubted.length > 0 ? warning : [];
  });
}

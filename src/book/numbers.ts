import { narrow } from "./narrow.ts";
import type { DecimalMark } from "./types.ts";

/** The groups of thousands may be set off by the other mark, by a space or by an apostrophe. */
const PATTERNS = {
  ".": /^(\d*|[1-9]\d{0,2}(?:[,\s'’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i,
  ",": /^(\d*|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,(\d*))?(?:e([+-]?\d{1,3}))?$/i,
};

const LONGEST_NUMBER = 100;

/** The end of a percentage, or of basis points. */
export const SHARE = /\s*([%％]|bps?)$/i;

export const CURRENCIES = "\\p{Sc}|usd|eur|gbp|jpy|chf|cad|aud|nzd|hkd|sgd|cny|inr|sek|nok|dkk";
const CURRENCY = new RegExp(`\\s*(${CURRENCIES})\\s*`, "iu");

export function isMoney(cell: string): boolean {
  return cell.length <= LONGEST_NUMBER && CURRENCY.test(cell) && anyNumberIn(cell) !== undefined;
}

/** The number that a cell shows with a decimal point, or else with a decimal comma. */
export function anyNumberIn(cell: string): number | undefined {
  return numberUnder(".", cell) ?? numberUnder(",", cell);
}

/** The number that a cell shows under one decimal mark, in any of a spreadsheet's number formats. */
export function numberUnder(mark: DecimalMark, cell: string): number | undefined {
  if (cell.length > LONGEST_NUMBER) return undefined;
  const signed = narrow(cell)
    .replace(CURRENCY, "")
    .replace(/[−–]/g, "-")
    .replace(/^\((.*)\)$|^(.*\d)-$/, "-$1$2");
  const match = PATTERNS[mark].exec(signed.replace(/^[+-]/, "").replace(SHARE, ""));
  if (!match || !(match[1] || match[2])) return undefined;
  const [, whole, fraction = "", exponent = 0] = match;
  // A percentage shifts the exponent, as dividing by 100 can round differently from the decimal that was meant.
  const power = Number(exponent) - (signed.endsWith("%") ? 2 : SHARE.test(signed) ? 4 : 0);
  return Number(`${signed.startsWith("-") ? "-" : ""}${whole.replace(/\D/g, "")}.${fraction}e${power}`);
}

/** The mark that the cells agree on, if they do. "1,000" is no evidence; "0,2" is. */
export function decimalMarkOf(cells: Iterable<string>, delimiter: string): DecimalMark | undefined {
  const seen = new Set<DecimalMark>();
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    const marks = ([".", ","] as const).filter((mark) => numberUnder(mark, cell) !== undefined);
    if (marks.length === 1) seen.add(marks[0]);
    if (delimiter === "," && seen.has(".")) return ".";
  }
  return seen.size === 1 ? [...seen][0] : undefined;
}

import { anyNumberIn } from "./numbers.ts";

/** A cell's text, without the quotes that the CSV parser leaves in when a space comes before them. */
export function trimmed(cell: string): string {
  return /^\s+"([^"]*)"\s*$/.exec(cell)?.[1].trim() ?? cell.trim();
}

const FORMULA_START = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;

/** Keeps a spreadsheet from running a user's text as a formula. A negative number stays a number. */
export function guard(cell: string): string {
  if (!FORMULA_START.test(cell)) return cell;
  const isNumber = /^ *-/.test(cell) && anyNumberIn(cell.trim()) !== undefined;
  return isNumber ? cell : `'${cell}`;
}

export function unguard(cell: string): string {
  return cell.startsWith("'") && FORMULA_START.test(cell.slice(1)) ? cell.slice(1) : cell;
}

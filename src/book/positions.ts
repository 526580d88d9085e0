import { quote } from "../base/suggest.ts";
import type { Warning } from "../public.ts";
import type { Column } from "./columns.ts";
import { columnFor } from "./columns.ts";
import type { Context } from "./context.ts";
import { type Entry, entryOf, type Terms } from "./entries.ts";
import { wordsOf } from "./headers.ts";
import { QUANTITY, SIDE } from "./keys.ts";
import { numberUnder, SHARE } from "./numbers.ts";
import { trimmed } from "./text-cells.ts";
import { sideOf } from "./words.ts";

function amountOf(text: string, { mark, delimiter }: Context): number | undefined {
  if (SHARE.test(text)) return undefined;
  const [point, comma] = [numberUnder(".", text), numberUnder(",", text)];
  if (point === undefined || comma === undefined || point === comma) return point ?? comma;
  if (mark) return mark === "." ? point : comma;
  return delimiter === "," ? point : undefined;
}

/** The units that a row holds. A cell that cannot be read costs the row its position, and not its price. */
export function quantityOf(terms: Terms, columns: Column[], context: Context): number | undefined {
  const [size, side] = [entryOf(terms, QUANTITY), entryOf(terms, SIDE)];
  if (!size && (columnFor(QUANTITY, columns) || !side)) return undefined;
  function without({ column, text }: Entry, problem: string): undefined {
    const message = `The row has no position, as ${quote(text)} in the column ${quote(column.header)} ${problem}`;
    context.warnings.push({ code: "no-position", message });
  }

  const amount = size ? amountOf(size.text, context) : 1;
  if (amount === undefined || !Number.isFinite(amount))
    return size && without(size, "is not plainly a number. Write one such as 1000.");
  if (!side) return amount;
  const direction = sideOf(side.text);
  if (!direction) return without(side, "is neither Buy nor Sell.");
  // Some desks sign the quantity of a sale as well.
  if (direction === "sell") return 0 - Math.abs(amount);
  return amount < 0 ? without(side, "contradicts a negative quantity.") : amount;
}

const MULTIPLIER = /multiplier|(contract|lot).?size|point.?value|bezugsverh|^(mult|ratio|parit[yé])$/i;
const SIZE =
  /\b(notional|nominal|size|volume|amount|qty|quantity|pos|position|anzahl|menge|stück|quantité)(?!\p{L})/u;

/** Warns of unread columns that leave the prices right, but may make the positions wrong. `rows` has a cell for each column. */
export function positionDoubts(columns: Column[], rows: string[][]): Warning[] {
  const [hasSizes, hasSides] = [QUANTITY, SIDE].map((key) => columnFor(key, columns) !== undefined);
  if (!hasSizes && !hasSides) return [];

  function doubtOf(header: string, i: number): string | undefined {
    if (MULTIPLIER.test(header)) return "a position is the quantity times the value of one unit.";
    if (!hasSizes && SIZE.test(wordsOf(header).join(" ")))
      return 'each row counts as one unit. Did you mean "quantity"?';
    if (hasSides) return undefined;
    const cells = [...new Set(rows.map((row) => trimmed(row[i])))].filter(Boolean);
    const sides = cells.flatMap((cell) => sideOf(cell) ?? []);
    const holdsSales = sides.includes("sell") && 2 * sides.length >= cells.length;
    return holdsSales || /^(side|direction|sign)$/i.test(header)
      ? 'only a negative quantity counts as a sale. Did you mean "buy/sell"?'
      : undefined;
  }
  return columns.flatMap(({ header, meaning, isCertain }, i) => {
    const doubt = !meaning && !isCertain && doubtOf(header, i);
    return doubt
      ? { code: "unknown-column", message: `The column ${quote(header)} is not read: ${doubt}` }
      : [];
  });
}

import type { Column } from "./columns.ts";
import { columnFor } from "./columns.ts";
import { type Key, keyOn, MODEL, OPTION, PAYOFF, STYLE, type Types } from "./keys.ts";
import { trimmed } from "./text-cells.ts";
import { hyphenated, PLACEHOLDER, productOf, styleOf, typeOf } from "./words.ts";

/** A cell that is not empty, in a column that is read. */
export interface Entry {
  column: Column;
  key: Key;
  text: string;
}

/** A row's cells by their keys, and the types that say which keys apply. */
export interface Terms {
  entries: Entry[];
  types: Types;
  /** True if no cell names the payoff. */
  isVanillaByDefault: boolean;
}

export function entryOf({ entries }: Pick<Terms, "entries">, key: Key): Entry | undefined {
  return entries.find((entry) => entry.key === key);
}

/** The column `exercise` is a schedule to the schema, and a style to most desks. */
function holdsStyle(key: Key, text: string): boolean {
  return key.name === "exercise" && styleOf(text) !== undefined;
}

export function termsOf(cells: string[], columns: Column[]): Terms {
  const entries: Entry[] = [];
  for (const [i, column] of columns.entries()) {
    const key = column.meaning?.key;
    const text = key && trimmed(cells[i]);
    if (!text || (key === STYLE && PLACEHOLDER.test(text))) continue;
    const product = key === PAYOFF ? productOf(text) : undefined;
    if (product)
      entries.push({ column, key, text: product.payoff }, { column, key: OPTION, text: product.option });
    else entries.push({ column, key: holdsStyle(key, text) ? STYLE : key, text });
  }
  const typeIn = (section: keyof Types, key: Key, usual: string) => {
    const text = entryOf({ entries }, key)?.text;
    if (text) return typeOf(section, text) ?? hyphenated(text);
    return columnFor(key, columns) ? "" : usual;
  };
  const types = {
    model: typeIn("model", MODEL, "black-scholes"),
    payoff: typeIn("payoff", PAYOFF, "european"),
  };
  const style = styleOf(entryOf({ entries }, STYLE)?.text ?? "") ?? "european";
  if (types.payoff === "european" && style !== "european") types.payoff = "american";
  for (const entry of entries) entry.key = keyOn(entry.key, types);
  return { entries, types, isVanillaByDefault: !entryOf({ entries }, PAYOFF) };
}

import { MlmcError } from "../base/errors.ts";
import { type Mapping, meaningUnder, spell } from "./headers.ts";
import { headerOf, keyOf } from "./keys.ts";
import { SPELT_OUT } from "./reserved.ts";
import { trimmed } from "./text-cells.ts";
import type { Reading } from "./types.ts";

/** How far down the header is looked for. */
export const TITLE_LINES = 100;
/** A title may hold a key or two by chance. */
export const LEAST_KEYS = 3;
const EXAMPLE = "id,model,payoff,option,spot,strike,volatility,rate,maturity";

/** No line will do as the header. `columns` are those of the likeliest, for the user to map. */
export class HeaderError extends MlmcError {
  constructor(
    message: string,
    readonly columns: Reading["columns"],
  ) {
    super("invalid-file", message);
  }
}

export function isSpeltOut(headers: string[]): boolean {
  const names = headers.flatMap((header) => keyOf(header) ?? []).map(headerOf);
  return SPELT_OUT.every((name) => names.includes(name));
}

/** The first line that spells out its keys. Failing that, the one that names the most, with a maturity among them. */
export function findHeader<Line extends { line: number; cells: string[] }>(
  lines: Iterable<Line>,
  mapping: Mapping,
): Line {
  let best: { line?: Line; score: number; keys: number; hasMaturity?: boolean } = { score: 0, keys: 0 };
  for (const line of lines) {
    const headers = line.cells.map(trimmed).filter(Boolean);
    if (isSpeltOut(headers)) return line;
    const names = new Set(headers.flatMap((header) => meaningUnder(mapping, header)?.key.name ?? []));
    // The width decides between lines with as many keys.
    const score = names.size + headers.length / (headers.length + 1);
    if (score > best.score) best = { line, score, keys: names.size, hasMaturity: names.has("maturity") };
  }
  const { line, keys, hasMaturity } = best;
  if (line && hasMaturity && keys >= LEAST_KEYS) return line;

  const columns = (line?.cells ?? [])
    .map(trimmed)
    .filter(Boolean)
    .map((header) => {
      const meaning = meaningUnder(mapping, header);
      return { header, ...(meaning && { key: spell(meaning) }) };
    });
  const remedy = 'map your own headers to keys, as with --column "End=maturity"';
  const message =
    keys > 1 && !hasMaturity
      ? `Line ${line?.line}: the header has no column "maturity" or "expiry". Add one, or ${remedy}.`
      : `No header was found. Start the book with a line of keys, such as ${EXAMPLE}, or ${remedy}.`;
  throw new HeaderError(message, columns.length >= LEAST_KEYS ? columns : []);
}

import type { Range } from "./controls.ts";

export const RATE: Range = { min: -0.05, max: 0.2, step: 0.001 };
export const OPTIONAL_RATE: Range = { ...RATE, absent: { text: "0", at: 0 } };
export const CORRELATION: Range = { min: -1, max: 1, step: 0.01 };

/** About 0 to twice a value, in round steps. */
export function around(value: unknown): Range & { step: number } {
  const size = typeof value === "number" && value !== 0 ? Math.abs(value) : 1;
  const step = Number(`1e${Math.round(Math.log10(size)) - 2}`);
  const max = Math.ceil((2 * size) / step) * step;
  return { min: typeof value === "number" && value <= 0 ? -max : 0, max, step };
}

export function optional(range: Range, text: string, at = range.min): Range {
  return { ...range, absent: { text, at } };
}

export function whole(min: number, max: number): Range {
  return { min, max, step: 1 };
}

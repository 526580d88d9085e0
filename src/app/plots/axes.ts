import type { ScaleOptions } from "@observablehq/plot";

const RAISED: Record<string, string> = Object.fromEntries(
  [..."-0123456789"].map((digit, i) => [digit, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"[i]]),
);

function powerOfTen(value: number): string {
  const [factor, power] = value.toExponential(0).split("e");
  const exponent = Number(power);
  if (Math.abs(exponent) <= 2) return String(value);
  return `${factor === "1" ? "" : `${factor}·`}10${[...String(exponent)].map((digit) => RAISED[digit]).join("")}`;
}

export function isPlottable(value: number): boolean {
  return value > 0 && value < Infinity;
}

/** A logarithmic axis from decade to decade, around the values that it can show. */
export function logAxis(values: number[]): ScaleOptions & { domain: number[] } {
  const logs = values.filter(isPlottable).map(Math.log10);
  const least = logs.length > 0 ? Math.floor(Math.min(...logs)) : 0;
  const most = Math.max(Math.ceil(Math.max(...logs)), least + 1);
  const stride = Math.ceil((most - least) / 6);
  const decade = (exponent: number) => Number(`1e${exponent}`);
  const ticks = Array.from({ length: Math.floor((most - least) / stride) + 1 }, (_, i) =>
    decade(most - i * stride),
  );
  if (most - least === 1) ticks.push(Number(`2e${least}`), Number(`5e${least}`));
  return { type: "log", domain: [decade(least), decade(most)], ticks, tickFormat: powerOfTen };
}

export function levelAxis(levels: number[]): ScaleOptions {
  const deepest = Math.max(1, ...levels);
  const ticks = Array.from({ length: deepest + 1 }, (_, level) => level).filter(
    (level) => deepest < 11 || level % 2 === 0,
  );
  return { label: "Level", domain: [0, deepest], inset: 12, ticks, tickFormat: "d" };
}

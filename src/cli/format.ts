import type { BackendInfo, Method } from "../node.ts";
import { printable } from "./streams.ts";

/** A column's heading and how to fill it. Columns are aligned right, unless they hold text. */
export type Column<Row> = [heading: string, cell: (row: Row) => string, kind?: "text"];

export function table<Row>(rows: readonly Row[], columns: Column<Row>[]): string {
  const padded = columns.map(([heading, cell, kind]) => {
    const cells = [heading, ...rows.map(cell)].map(printable);
    const width = cells.reduce((most, { length }) => Math.max(most, length), 0);
    return cells.map((text) => (kind === "text" ? text.padEnd(width) : text.padStart(width)));
  });
  return padded[0]
    .map((_, i) =>
      padded
        .map((cells) => cells[i])
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Labelled lines, without those that have no text. */
export function facts(entries: [label: string, text: string | number | undefined][]): string {
  return entries
    .flatMap(([label, text]) => (text === undefined ? [] : `${label.padEnd(10)}${printable(String(text))}`))
    .join("\n");
}

export function paragraphs(...parts: string[]): string {
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}

export function count(amount: number): string {
  return amount.toLocaleString("en-US");
}

function counted(amount: number, noun: string): string {
  return `${count(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

export function scientific(value: number): string {
  return value === 0 ? "0" : value.toExponential(3);
}

export function rounded(value: number, digits = 2): string {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && Math.abs(short) < 1e-4 ? short.toExponential() : String(short);
}

/** An error, to two digits. */
export function margin(error: number): string {
  return error >= 1e-6 && error < 99 ? error.toPrecision(2) : rounded(error);
}

/** A value down to the second digit of its error. */
export function toError(value: number, error: number): string {
  const decimals = 1 - Math.floor(Math.log10(error));
  const digits = decimals + 1 + Math.floor(Math.log10(Math.abs(value)));
  if (error === 0 || digits > 10) return rounded(value, 10);
  return decimals > 10 ? rounded(value, Math.max(digits, 1)) : value.toFixed(Math.max(decimals, 0));
}

const TIME_UNITS = [
  ["years", 31_557_600],
  ["days", 86_400],
  ["hours", 3600],
  ["minutes", 60],
] as const;

export function duration(seconds: number): string {
  const [unit, size] = TIME_UNITS.find(([, size]) => seconds >= 2 * size) ?? ["s", 1];
  return `${rounded(seconds / size)} ${unit}`;
}

export function describeBackend({ kind, adapter, software }: BackendInfo): string {
  return `${kind}: ${adapter}${software ? " (software)" : ""}`;
}

export function describeMethod(method: Method): string {
  return [
    method.scheme,
    method.antithetic && "antithetic",
    method.levyAreas !== "none" && `${method.levyAreas} Lévy areas (${method.bridge} bridge)`,
    method.estimator,
    method.allocation,
    `${counted(method.baseSteps, "step")} on level 0`,
  ]
    .filter(Boolean)
    .join(", ");
}

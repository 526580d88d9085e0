import { count } from "../base/number-format.ts";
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

function counted(amount: number, noun: string): string {
  return `${count(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

export function describeBackend({ kind, adapter, software }: BackendInfo): string {
  return `${kind}: ${adapter}${software ? " (software)" : ""}`;
}

export function describeMethod(method: Method): string {
  return [
    method.scheme,
    method.antithetic && "antithetic",
    method.levyAreas !== "none" && `${method.levyAreas} Lévy areas (${method.bridge} bridge)`,
    `${method.sampling} sampling`,
    method.estimator,
    method.allocation,
    `${counted(method.baseSteps, "step")} on level 0`,
  ]
    .filter(Boolean)
    .join(", ");
}

import { scientific, withMargin } from "../base/number-format.ts";
import type { Check } from "./checkup.ts";

export const CHECK_HEADINGS = ["Case", "Known", "GPU", "CPU", "GPU − CPU", "Verdict"];

export function hasFaults({ faults }: Check): boolean {
  return faults.length > 0;
}

export function cellsOf({ name, known, gpu, cpu, faults }: Check): string[] {
  return [
    name,
    String(Number(known.toPrecision(6))),
    ...[gpu, cpu].map((figure) => (figure ? withMargin(figure.value, figure.error) : "–")),
    gpu && cpu ? scientific(gpu.value - cpu.value) : "–",
    faults.length > 0 ? `FAILED: ${faults.join("; ")}` : "passed",
  ];
}

export function verdictOf(checks: Check[]): string {
  const failed = checks.filter(hasFaults).length;
  if (failed > 0) return `${failed} of ${checks.length} checks FAILED. Please paste this report into a bug.`;
  return `All ${checks.length} checks passed${checks.some(({ gpu }) => gpu) ? "" : ", on the CPU alone"}.`;
}

/** It lines up in a terminal too. The last column is ragged, as it may hold a long message. */
export function markdownTable(headings: string[], rows: string[][]): string {
  const lines = [headings, ...rows].map((cells) => cells.map((cell) => cell.replace(/[|\p{Cc}]+/gu, " ")));
  const widths = headings.map((heading, i) =>
    i === headings.length - 1 ? heading.length : Math.max(...lines.map((cells) => cells[i].length)),
  );
  return lines
    .toSpliced(
      1,
      0,
      widths.map((width) => "-".repeat(width)),
    )
    .map((cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`)
    .join("\n");
}

/** As Markdown, to paste into a bug. */
export function checkupReport(checks: Check[]): string {
  return `${markdownTable(CHECK_HEADINGS, checks.map(cellsOf))}\n\n${verdictOf(checks)}`;
}

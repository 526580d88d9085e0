import type { Row } from "../benchmarks/benchmark.ts";
import { formatted } from "./tables.ts";

const LAYOUT = { width: 720, margin: 16, barStart: 170, longestBar: 460, line: 20 };
const COLOURS = { engine: "#2563eb", peer: "#9ca3af" };

function text(x: number, y: number, content: string, attributes = ""): string {
  const escaped = content.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x}" y="${y}"${attributes}>${escaped}</text>`;
}

/** Bars of the races' times, each job on its own scale. */
export function chart(rows: Row[]): string {
  const { width, margin, barStart, longestBar, line } = LAYOUT;
  const title = "Seconds to the same accuracy: shorter is better, and blue is this engine";
  let y = margin + line / 2;
  const marks = [text(margin, y, title)];
  for (const job of new Set(rows.map(({ Job }) => Job))) {
    const own = rows.filter(({ Job }) => Job === job);
    const slowest = Math.max(...own.map(({ Seconds = 0 }) => Number(Seconds)));
    y += 1.6 * line;
    marks.push(text(margin, y, String(job), ' font-weight="bold"'));
    for (const { Contender, Seconds, "Compilation, s": compilation } of own) {
      y += line;
      const length = Math.max(1, Math.round((longestBar * Number(Seconds ?? 0)) / slowest));
      const fill = COLOURS[typeof compilation === "number" ? "engine" : "peer"];
      marks.push(
        text(barStart - 8, y, String(Contender), ' text-anchor="end"'),
        `<rect x="${barStart}" y="${y - 12}" width="${length}" height="15" fill="${fill}"/>`,
        text(barStart + length + 6, y, Seconds === undefined ? "not run" : `${formatted(Seconds)} s`),
      );
    }
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${y + margin}" font-family="sans-serif" font-size="13">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="white"/>',
    ...marks,
    "</svg>\n",
  ].join("\n");
}

import { EXAMPLES } from "../job/examples.ts";
import { h, table } from "../ui/dom.ts";
import { compact, gainColumn, NOTHING, rate, saving, significant, withError } from "../ui/format.ts";
import type { Findings } from "./findings.ts";

const HEADINGS = {
  mean: "Mean",
  variance: "Variance",
  fineMean: "Payoff mean",
  fineVariance: "Payoff variance",
  strongError: "Strong error",
  kurtosis: "Kurtosis",
  consistency: "Consistency",
  cost: "Cost",
};
const STATISTICS = Object.keys(HEADINGS) as (keyof typeof HEADINGS)[];
const COLUMNS = ["level", "samples", ...STATISTICS] as const;

export const RATE_SCHEMES = ["euler", "milstein"] as const;

/** The variance's rate β under each of `RATE_SCHEMES`, as observed by Giles, Debrabant and Rößler. */
export const RATE_ROWS = [
  { name: "European", job: EXAMPLES.european.job, expected: [1, 2] },
  {
    name: "Asian",
    job: { ...EXAMPLES.asian.job, payoff: { type: "asian", option: "call", strike: 100 } },
    expected: [1, 2],
  },
  { name: "Lookback", job: EXAMPLES.lookback.job, expected: [1, 2] },
  { name: "Barrier", job: EXAMPLES.barrier.job, expected: [0.5, 1.5] },
  { name: "Digital", job: EXAMPLES.digital.job, expected: [0.5, 1.5] },
];

/** `betas` are those measured so far, row by row. */
export function rateTable(betas: (number | null)[]): HTMLElement {
  const rows = RATE_ROWS.map(({ name, expected }, row) => [
    name,
    ...expected.flatMap((beta, i) => [
      rate(betas[row * expected.length + i] ?? null),
      h("span", { class: "muted" }, String(beta)),
    ]),
  ]);
  return table("Variance rates", ["Payoff", "Euler β", "In the limit", "Milstein β", "In the limit"], rows);
}

export function summaryTable(findings: Findings[]): HTMLElement {
  const rows = findings.map(({ label, convergence: { rates }, prices }) => {
    const price = prices.at(-1);
    const figures = price && [
      withError(price.value, price.rmse),
      String(price.levels.at(-1)?.level),
      compact(price.cost),
      saving(price),
    ];
    return [
      label,
      ...[rates.alpha, rates.beta, rates.gamma, rates.strong].map(rate),
      ...(figures ?? Array(4).fill(NOTHING)),
    ];
  });
  return table(
    "Fitted rates",
    ["Method", "Mean α", "Variance β", "Cost γ", "Strong", "Value", "Deepest level", "Cost", "Saving"],
    rows,
  );
}

export function levelTables(findings: Findings[]): HTMLElement[] {
  const headings = ["Level", ...Object.values(HEADINGS)];
  return findings.flatMap(({ label, convergence }) => {
    const gain = gainColumn(convergence.levels);
    const rows = convergence.levels.map((level) => [
      String(level.level),
      ...STATISTICS.map((key) => significant(level[key])),
      ...gain.cell(level),
    ]);
    return [h("h3", {}, label), table(`Levels of ${label}`, [...headings, ...gain.heading], rows)];
  });
}

export function levelsCsv(findings: Findings[]): string {
  const rows = findings.flatMap(({ label, convergence }) =>
    convergence.levels.map((level) => [`"${label}"`, ...COLUMNS.map((key) => level[key])]),
  );
  return [["method", ...COLUMNS], ...rows].map((cells) => `${cells.join(",")}\n`).join("");
}

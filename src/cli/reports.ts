import { count, duration, margin, rounded, scientific, toError, withMargin } from "../base/number-format.ts";
import type { Book } from "../book/index.ts";
import type { Convergence, ConvergenceLevel, Greek, Level, Rates, Result, Warning } from "../node.ts";
import { totalsTable } from "./book.ts";
import { type Column, describeBackend, describeMethod, facts, paragraphs, table } from "./format.ts";
import type { Outcome } from "./status.ts";
import { printable } from "./streams.ts";

const LEVEL: Column<Level> = ["level", ({ level }) => String(level)];
const CORRECTION: Column<Level>[] = [
  ["mean", ({ mean }) => scientific(mean)],
  ["variance", ({ variance }) => scientific(variance)],
  ["kurtosis", ({ kurtosis }) => rounded(kurtosis, 3)],
  ["cost", ({ cost }) => rounded(cost, 3)],
];

/** How many times Sobol points lowered each level's variance of the mean. No column if they did so nowhere. */
function gainColumns(levels: Level[]): Column<Level>[] {
  if (levels.every(({ gain }) => gain === 1)) return [];
  return [["gain", ({ gain }) => (gain === 1 ? "" : gain < 1000 ? rounded(gain, 3) : count(gain))]];
}

function describeRates(rates: Rates): string | undefined {
  const fitted = Object.entries(rates).flatMap(([name, rate]) =>
    rate === null ? [] : `${name} ${rate.toFixed(2)}`,
  );
  return fitted.join(", ") || undefined;
}

function howItRan({ rates, method, backend, seconds }: Result | Convergence): string {
  return facts([
    ["rates", describeRates(rates)],
    ["method", describeMethod(method)],
    ["back end", describeBackend(backend)],
    ["time", duration(seconds)],
  ]);
}

function warningLines(warnings: Warning[]): string {
  return warnings.map(({ message }) => `warning: ${printable(message)}`).join("\n");
}

type NamedEstimate = [name: string, estimate: NonNullable<Result["report"]>[string]];

function estimateColumns(nameHeading: string, valueHeading: string): Column<NamedEstimate>[] {
  return [
    [nameHeading, ([name]) => name, "text"],
    [valueHeading, ([, { value, standardError }]) => toError(value, standardError)],
    ["standard error", ([, { standardError }]) => margin(standardError)],
    ["bias", ([, { bias }]) => (bias === undefined ? "" : margin(bias))],
  ];
}

function greekTable(greeks: Record<string, Greek>): string {
  return table(Object.entries(greeks), [
    ...estimateColumns("Greek", "value"),
    ["method", ([, { method }]) => method, "text"],
  ]);
}

function exerciseFacts({
  lower,
  upper,
  probability,
}: NonNullable<Result["exercise"]>): [string, string | undefined][] {
  const shown = ({ value, standardError }: typeof lower) => withMargin(value, standardError);
  return [
    ["exercise", `early with a chance of ${rounded(100 * probability, 3)} %`],
    ["bounds", upper && `${shown(lower)} to ${shown(upper)}`],
  ];
}

export function resultReport(result: Result): string {
  const { id, value, rmse, standardError, bias, epsilon, converged, greeks, levels, warnings } = result;
  return paragraphs(
    facts([
      ["id", id],
      ["value", withMargin(value, rmse)],
      ["error", `standard error ${margin(standardError)}, bias ${margin(bias)}`],
      ["implied", result.impliedVolatility && `volatility ${rounded(100 * result.impliedVolatility, 4)} %`],
      ...(result.exercise ? exerciseFacts(result.exercise) : []),
      ["status", `${converged ? "converged" : "NOT CONVERGED"} to epsilon ${rounded(epsilon, 5)}`],
    ]),
    greeks ? greekTable(greeks) : "",
    result.report ? table(Object.entries(result.report), estimateColumns("report", "mean")) : "",
    table(levels, [
      LEVEL,
      ["samples", ({ samples }) => count(samples)],
      ...CORRECTION,
      ...gainColumns(levels),
    ]),
    howItRan(result),
    warningLines(warnings),
  );
}

function remarkOn(outcome: Outcome): string {
  if ("error" in outcome) return `NOT PRICED (${outcome.error.code})`;
  return [...(outcome.converged ? [] : ["NOT CONVERGED"]), ...outcome.warnings.map(({ code }) => code)].join(
    ", ",
  );
}

export function listReport(outcomes: Outcome[], book: Book | undefined, seconds: number): string {
  const results = outcomes.filter((outcome): outcome is Result => !("error" in outcome));
  const ofResult = (cell: (result: Result) => string) => (index: number) => {
    const outcome = outcomes[index];
    return "error" in outcome ? "" : cell(outcome);
  };
  const greekColumn = (name: string): Column<number> => [
    name,
    ofResult(({ greeks: { [name]: greek } = {} }) =>
      greek ? toError(greek.value, greek.standardError) : "",
    ),
  ];
  const position: Column<number> = [
    "position",
    (index) => {
      const quantity = book?.rows[index].quantity;
      if (quantity === undefined) return "";
      return ofResult(({ value, rmse }) => toError(quantity * value, Math.abs(quantity) * rmse))(index);
    },
  ];
  const converged = results.filter((result) => result.converged).length;
  const tally = [
    `${count(converged)} converged`,
    results.length > converged && `${count(results.length - converged)} not converged`,
    outcomes.length > results.length && `${count(outcomes.length - results.length)} not priced`,
  ];
  return paragraphs(
    table(
      [...outcomes.keys()],
      [
        [book ? "line" : "job", (index) => String(book ? book.rows[index].line : index + 1)],
        ["id", (index) => String(outcomes[index].id ?? "").slice(0, 60), "text"],
        ["value", ofResult(({ value, rmse }) => toError(value, rmse))],
        ["rmse", ofResult(({ rmse }) => margin(rmse))],
        ...(book?.rows.some(({ quantity }) => quantity !== undefined) ? [position] : []),
        ...[...new Set(results.flatMap(({ greeks = {} }) => Object.keys(greeks)))].map(greekColumn),
        ["", (index) => remarkOn(outcomes[index]), "text"],
      ],
    ),
    book ? totalsTable(book, outcomes) : "",
    facts([
      ["jobs", tally.filter(Boolean).join(", ")],
      ["back end", results[0] && describeBackend(results[0].backend)],
      ["time", duration(seconds)],
    ]),
  );
}

export function convergenceReport(report: Convergence): string {
  const { id, levels, warnings } = report;
  const aboveLevel0 = (cell: (level: ConvergenceLevel) => string) => (level: ConvergenceLevel) =>
    level.level > 0 ? cell(level) : "";
  return paragraphs(
    facts([
      ["id", id],
      ["samples", `${count(levels[0].samples)} on each level`],
    ]),
    table(levels, [
      LEVEL,
      ...CORRECTION,
      ...gainColumns(levels),
      [
        "fine mean",
        ({ fineMean, fineVariance, samples }) => toError(fineMean, Math.sqrt(fineVariance / samples)),
      ],
      ["fine variance", ({ fineVariance }) => scientific(fineVariance)],
      ["consistency", aboveLevel0(({ consistency }) => consistency.toFixed(2))],
      ["strong error", aboveLevel0(({ strongError }) => scientific(strongError))],
    ]),
    howItRan(report),
    warningLines(warnings),
  );
}

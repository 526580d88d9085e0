import * as plain from "../../base/number-format.ts";
import type { BackendInfo, Level, Method, Result } from "../../index.ts";
import { CATALOGUE, choiceLabel } from "../../job/catalogue.ts";

export const NOTHING = "–";

export const { count, shortDuration: duration } = plain;

/** A number as the page sets it: with a true minus sign, and as a dash where there is no number. */
function typeset(value: number, format: () => string): string {
  return Number.isFinite(value) ? format().replaceAll("-", "−") : NOTHING;
}

export function significant(value: number, digits = 3): string {
  return typeset(value, () => plain.significant(value, digits));
}

/** As many digits as an error of this size leaves meaningful. With no error, as many as the headline has room for. */
export function toError(value: number, error: number): string {
  return error > 0 && error < Infinity
    ? typeset(value, () => plain.toError(value, Number(error.toPrecision(2))))
    : significant(value, 7);
}

/** The error that goes beside `toError`: with the same decimals, where the value has plain ones. */
export function errorOf(value: number, error: number): string {
  const [, decimals] = /^−?\d+(?:\.(\d+))?$/.exec(toError(value, error)) ?? [];
  const plainly = decimals && error.toFixed(decimals.length);
  return plainly && Number(plainly) > 0 ? plainly : significant(error, 2);
}

export function withError(value: number, error: number): string {
  return `${toError(value, error)} ± ${errorOf(value, error)}`;
}

export function compact(value: number): string {
  return value.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 });
}

export function ratio(value: number): string {
  return Number.isFinite(value) ? `${value >= 99.5 ? count(value) : significant(value, 2)}×` : NOTHING;
}

export function saving({ cost, plainCost }: Result): string {
  return ratio(plainCost / cost);
}

/** What a table of levels adds for the gain of Sobol points: nothing, if there is none on any level. */
export function gainColumn(levels: Level[]): { heading: string[]; cell(level: Level): string[] } {
  if (levels.every(({ gain }) => gain === 1)) return { heading: [], cell: () => [] };
  return { heading: ["Gain"], cell: ({ gain }) => [gain === 1 ? NOTHING : ratio(gain)] };
}

export function rate(value: number | null): string {
  return value === null ? NOTHING : typeset(value, () => value.toFixed(2));
}

export function backendName({ kind, adapter, software }: BackendInfo): string {
  return `${software ? "Software GPU" : kind.toUpperCase()} · ${adapter}`;
}

/** The choices of a method in words, leaving out those that go without saying. */
export function methodWords(method: Method): string[] {
  return [
    choiceLabel(CATALOGUE.method, "scheme", method.scheme),
    method.antithetic && "antithetic",
    method.levyAreas === "subsampled" && "Lévy areas",
    method.bridge === "step" && "step bridge",
    method.sampling === "sobol" ? "Sobol points" : "random numbers",
    choiceLabel(CATALOGUE.method, "estimator", method.estimator),
    method.allocation === "pilot" && "pilot plan",
    method.baseSteps > 1 && `${method.baseSteps} steps on level 0`,
  ].filter((word) => word !== false);
}

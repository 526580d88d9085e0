import { readFileSync } from "node:fs";
import { expect } from "vitest";

export const CASE_FILES = [
  "terminal",
  "path",
  "levy",
  "heston",
  "estimators",
  "custom",
  "greeks",
  "dates",
  "contracts",
  "windows",
  "exercise",
  "market",
  "misses",
  "faults",
];

export function casesIn(file) {
  return JSON.parse(readFileSync(new URL(`../cases/${file}.json`, import.meta.url), "utf8"));
}

export function expectPass(
  { job, expected, referenceError = 0, expectedGreeks = {}, expectedReport = {} },
  result,
) {
  // Of a worthless trade it is right to say that no path paid.
  const harmless = ["pilot-extended", expected === 0 && "few-paths-paid"];
  expect(result.warnings.filter(({ code }) => !harmless.includes(code))).toEqual([]);
  expect(result.converged).toBe(true);
  expect(Math.abs(result.value - expected)).toBeLessThanOrEqual(3.5 * job.epsilon + referenceError);
  for (const [name, due] of Object.entries(expectedGreeks)) expectGreek(result, name, due);
  for (const [name, due] of Object.entries(expectedReport)) {
    const { value, standardError, bias } = result.report[name];
    expect(Math.abs(value - due), `${name}: ${value} for ${due}`).toBeLessThanOrEqual(
      4 * Math.hypot(standardError, bias),
    );
  }
}

/** With a large enough standard error, any value would agree with any other. */
export function expectPrecise({ greeks }, name, size) {
  expect(greeks[name].standardError, `the standard error of ${name}`).toBeLessThan(
    0.1 * Math.abs(size) + 0.02,
  );
}

export function expectGreek(result, name, due, share = 0.015) {
  const { value, standardError } = result.greeks[name];
  expect(Math.abs(value - due), `${name}: ${value} for ${due}`).toBeLessThanOrEqual(
    4 * standardError + share * Math.abs(due),
  );
  expectPrecise(result, name, due);
}

export function expectValue(result, expected) {
  expect(result.converged).toBe(true);
  expect(Math.abs(result.value - expected), `${result.value} for ${expected}`).toBeLessThanOrEqual(
    3.5 * result.epsilon,
  );
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** The relative standard error of a level's variance. */
export const varianceError = ({ kurtosis }, samples) => Math.sqrt(Math.max(kurtosis - 1, 0) / samples);

// When today's figures are the stored ones. Both are estimates, so each bound adds their errors in squares.
import { expect } from "vitest";

/** For figures with no noise, which a new order of additions still moves. */
const ROUNDING = 1e-12;
/** Whether a run gets these depends on its samples. */
const CHANCE_WARNINGS = ["pilot-extended"];

function expectWithin(value, stored, bound, name) {
  expect(Math.abs(value - stored), `${name}: ${value} for ${stored}`).toBeLessThanOrEqual(
    bound + ROUNDING * Math.abs(stored),
  );
}

const valueBound = (now, stored) => 3.5 * Math.hypot(now.rmse, stored.rmse);
const meanBound = (now, stored) => 4 * Math.hypot(now.standardError, stored.standardError);

export function expectSameValue(now, stored, name = "value") {
  expectWithin(now.value, stored.value, valueBound(now, stored), name);
}

function expectSameMean(now, stored, name) {
  expectWithin(now.value, stored.value, meanBound(now, stored), name);
}

/** The 1.5 % is the bias that `mlmc doctor --full` allows a Greek. */
function expectSameGreek(now, stored, name) {
  expectWithin(now.value, stored.value, meanBound(now, stored) + 0.015 * Math.abs(stored.value), name);
}

/** The value of a result or of a row of CSV, and whichever other estimates the stored one has. */
export function expectSameFigures(now, stored) {
  const nameOf = (figure) => `${stored.id ?? "result"}: ${figure}`;
  expectSameValue(now, stored, nameOf("value"));
  for (const [name, greek] of Object.entries(stored.greeks ?? {}))
    expectSameGreek(now.greeks[name], greek, nameOf(name));
  for (const [name, mean] of Object.entries(stored.report ?? {}))
    expectSameMean(now.report[name], mean, nameOf(name));
  for (const side of ["lower", "upper"].filter((each) => stored.exercise?.[each])) {
    // Each run trains a policy of its own, whose loss is in the run's bias.
    const [bound, storedBound] = [now, stored].map(({ exercise, bias }) => ({
      value: exercise[side].value,
      rmse: Math.hypot(exercise[side].standardError, bias),
    }));
    expectSameValue(bound, storedBound, nameOf(side));
  }
  if (stored.impliedVolatility && stored.greeks?.vega) {
    const bound = valueBound(now, stored) / stored.greeks.vega.value;
    expectWithin(now.impliedVolatility, stored.impliedVolatility, bound, nameOf("impliedVolatility"));
  }
}

/** Each key of a stored value is still there, with the same type. A list is judged by its first entry. */
export function expectKeysKept(now, stored, path = "result") {
  // A rate is null where it cannot be fitted, which depends on the samples.
  if (path.includes(".rates.")) return expect(now === null || Number.isFinite(now), path).toBe(true);
  expect(typeof now, path).toBe(typeof stored);
  if (typeof stored !== "object" || (path.endsWith(".warnings") && now.length === 0)) return;
  for (const key of Object.keys(Array.isArray(stored) ? stored.slice(0, 1) : stored))
    expectKeysKept(now[key], stored[key], `${path}.${key}`);
}

export const codesOf = (warnings) =>
  warnings.map(({ code }) => code).filter((code) => !CHANCE_WARNINGS.includes(code));

/** A result or a failure. A default epsilon is itself an estimate, and is not compared. */
export function expectSameOutcome(now, stored, { isEpsilonGiven = true } = {}) {
  const fixedPartOf = ({ id, own, error, converged, epsilon, warnings = [] }) => ({
    id,
    own,
    error: error && { code: error.code, field: error.field },
    converged,
    epsilon: isEpsilonGiven ? epsilon : undefined,
    warnings: codesOf(warnings),
  });
  expect(fixedPartOf(now)).toEqual(fixedPartOf(stored));
  expectKeysKept(now, stored);
  if (!stored.error) expectSameFigures(now, stored);
  if (stored.position) expectSameQuantity(now, stored);
}

export function expectSameOutcomes(now, stored) {
  expect(now).toHaveLength(stored.length);
  for (const [i, outcome] of stored.entries()) expectSameOutcome(now[i], outcome);
}

export function expectSameQuantity(now, stored) {
  expectWithin(now.position / now.value, stored.position / stored.value, 0, `${stored.id}: quantity`);
}

export function expectSameTotals(now, stored) {
  expectKeysKept(now, stored, "totals");
  expect(now).toMatchObject({ converged: stored.converged, position: { rows: stored.position.rows } });
  expectSameValue(now.position, stored.position, "total position");
  for (const [name, total] of Object.entries(stored.greeks)) {
    expect(now.greeks[name].rows, name).toBe(total.rows);
    expectSameGreek(now.greeks[name], total, `total ${name}`);
  }
}

export function expectSameConvergence(now, stored) {
  expectKeysKept(now, stored, "convergence");
  expect(now).toMatchObject({
    id: stored.id,
    levels: stored.levels.map(({ level, samples }) => ({ level, samples })),
  });
  for (const i of stored.levels.keys()) {
    for (const [mean, variance] of Object.entries({ mean: "variance", fineMean: "fineVariance" })) {
      const estimateIn = ({ levels }) => ({
        value: levels[i][mean],
        standardError: Math.sqrt(levels[i][variance] / levels[i].samples),
      });
      expectSameMean(estimateIn(now), estimateIn(stored), `level ${i}: ${mean}`);
    }
  }
}

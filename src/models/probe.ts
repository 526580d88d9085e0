import { rememberingLast } from "../base/memoised.ts";
import { type Expr, isZero, ONE, ZERO } from "../compiler/formula/expression.ts";
import type { DomainCheck } from "../compiler/formula/parse.ts";
import { dependence, evaluation, joined, type Numbers } from "../compiler/formula/traverse.ts";
import { SAME_DATE } from "../market/dates.ts";
import { along, diffusionOf, itoCorrection, motionFields } from "./calculus.ts";
import { clockAt } from "./clock.ts";
import { type Equation, type Model, type Observable, observe } from "./model.ts";

// Numerical looks at a user's equation. They choose a method, and never enter a value.

type Probe = (formula: Expr) => number;

const NOW = clockAt([0]);

function stateOf(model: Equation, move: (start: number, index: number) => number): Numbers {
  const start = evaluation(model.numbers);
  return model.states.reduce(
    (state, { name }, i) => state.set(name, move(start(model.initial[i]), i)),
    new Map(),
  );
}

function placeAt(model: Equation, time: number, move: (start: number, index: number) => number): Numbers {
  return joined(model.numbers, stateOf(model, move), clockAt([time]));
}

function probeAt(...place: Parameters<typeof placeAt>): Probe {
  return evaluation(placeAt(...place));
}

/** The initial state, at the time that a clock gives. */
function startAt(model: Equation): (clock: Numbers) => Probe {
  const state = stateOf(model, (start) => start);
  return (clock) =>
    evaluation({ get: (name) => model.numbers.get(name) ?? state.get(name) ?? clock.get(name) });
}

/** A job looks at its start many times in a row, and so computes each value once. */
export const probeStart = rememberingLast((model: Equation) => startAt(model)(NOW));

/** The first check that fails in the initial state, with these numbers beside the model's. Starting on an edge is no fault. */
export function brokenAtStart(
  model: Equation,
  numbers: Numbers,
  checks: DomainCheck[],
): DomainCheck | undefined {
  if (checks.length === 0) return undefined;
  const start = probeStart({ ...model, numbers: joined(model.numbers, numbers) });
  return checks.find(({ kind, violated }) => kind !== "edge" && start(violated) > 0);
}

/** A diffusion that changes with time is looked at in so many parts of the maturity, and between its curves' times. */
const PARTS_OF_TIME = 16;

/** How far a quantity would spread by maturity, if the state in its diffusion stayed as at the start. */
export const deviationOf = rememberingLast((model: Model, observable: Observable, maturity: number) => {
  const { variance } = diffusionOf(model, observe(observable));
  const { knots, formulas } = model.timetable;
  if (knots.length + formulas.length === 0 || !dependence(NOW)(variance))
    return Math.sqrt(probeStart(model)(variance) * maturity);
  const own = knots.filter(({ name }) => dependence(new Set([name]))(variance));
  const ends = [
    ...Array.from({ length: PARTS_OF_TIME }, (_, i) => (maturity * (i + 1)) / PARTS_OF_TIME),
    ...own.flatMap(({ dates }) => dates.map(({ time }) => time)),
  ].sort((a, b) => a - b);
  const probe = startAt(model);
  const total = ends.reduce((sum, end, i) => {
    const start = ends[i - 1] ?? 0;
    return sum + (end - start) * probe(clockAt([(start + end) / 2]))(variance);
  }, 0);
  return Math.sqrt(total);
});

/** The same, if its diffusion were all along as it is just before the maturity. */
export function closingDeviationOf(model: Equation, observable: Observable, maturity: number): number {
  const { variance } = diffusionOf(model, observe(observable));
  return Math.sqrt(startAt(model)(clockAt([maturity - SAME_DATE]))(variance) * maturity);
}

/** A few irregular points near the start, at later times. */
export function placesAround(model: Equation, maturity: number): Numbers[] {
  return [0.37, 0.71, 0.98].map((share) =>
    placeAt(
      model,
      share * maturity,
      (start, i) => start + 0.3 * (Math.abs(start) || 1) * Math.sin(17 * share + i),
    ),
  );
}

function probesAround(model: Equation, maturity: number): Probe[] {
  return [probeStart(model), ...placesAround(model, maturity).map(evaluation)];
}

export function noiseCommutes(model: Equation, maturity: number): boolean {
  const fields = motionFields(model);
  const slopes = fields.map((field) => along(model, field));
  const probes = probesAround(model, maturity);
  const agree = (a: Expr, b: Expr) =>
    (isZero(a) && isZero(b)) ||
    probes.every((probe) => Math.abs(probe(a) - probe(b)) <= 1e-9 * Math.abs(probe(a)));
  return fields.every((field, k) =>
    fields
      .slice(0, k)
      .every((other, j) => field.every((entry, i) => agree(slopes[j](entry), slopes[k](other[i])))),
  );
}

/** From the diagonal of the drift's Jacobian and its two-cycles, which do not depend on units. */
export function stiffnessOf(model: Equation, maturity: number): number {
  const partials = model.states.map((_, i) =>
    along(
      model,
      model.states.map((_, j) => (i === j ? ONE : ZERO)),
    ),
  );
  let fastest = 0;
  for (const probe of probesAround(model, maturity)) {
    const jacobian = model.drift.map((entry) => partials.map((partial) => probe(partial(entry))));
    for (const [i, row] of jacobian.entries()) {
      const cycles = row.map((entry, j) => Math.sqrt(Math.abs(entry * jacobian[j][i])));
      const noise = model.diffusion[i].reduce((sum, entry) => sum + 2 * probe(partials[i](entry)) ** 2, 0);
      // The slope of a root has no bound near 0, and asks for no such steps.
      const speeds = [...cycles, Math.min(noise, 16 / maturity)];
      fastest = Math.max(fastest, ...speeds.filter(Number.isFinite));
    }
  }
  return fastest;
}

/** True for a diffusion such as x^0.3, whose Milstein term grows without bound towards 0. */
export function milsteinTermExplodes(model: Equation): boolean {
  const [near, nearer] = [1e-6, 1e-18].map((share) => probeAt(model, 0, (start) => (start || 1) * share));
  return itoCorrection(model).some((term) => Math.abs(nearer(term)) > 2 * Math.abs(near(term)));
}

/** True if no noise is seen to enter, at the start, near it, or at the given times. */
export function isDeterministic(model: Equation, maturity: number, times: () => number[]): boolean {
  const isQuiet = (probe: Probe) => model.diffusion.every((row) => row.every((entry) => probe(entry) === 0));
  return (
    isQuiet(probeStart(model)) &&
    probesAround(model, maturity).every(isQuiet) &&
    times().every((time) => isQuiet(probeAt(model, time, (start) => start)))
  );
}

/** How far each state moves by maturity, over its size. */
function relativeMotions(model: Equation, maturity: number) {
  const start = probeStart(model);
  return model.states
    .map((state, i) => {
      const size = Math.abs(start(state));
      const noise = Math.hypot(...model.diffusion[i].map(start)) * Math.sqrt(maturity);
      return { size, drift: (Math.abs(start(model.drift[i])) * maturity) / size, noise: noise / size };
    })
    .filter(({ size }) => size > 0);
}

/**
 * A state with no noise stands still once its steps fall below its last digit, and finer grids then agree on that.
 * Gives the largest share of a state that may be lost in this way.
 */
export function lostMotionOf(model: Equation, maturity: number): (steps: number, roundoff: number) => number {
  const motions = relativeMotions(model, maturity);
  return (steps, roundoff) => {
    const stalled = motions.filter(
      ({ drift, noise }) => Math.max(drift / steps, noise / Math.sqrt(steps)) < 8 * roundoff,
    );
    return Math.max(0, ...stalled.map(({ drift }) => Math.min(drift, steps * roundoff)));
  };
}

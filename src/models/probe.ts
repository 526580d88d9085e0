// Evaluates an equation's formulas at a few points, to learn how it behaves. This chooses methods and guards, and never
// enters a value.

import { rememberingLast } from "../base/memoised.ts";
import { type Expr, input, isZero } from "../compiler/formula/expression.ts";
import type { DomainCheck } from "../compiler/formula/parse.ts";
import { dependenceOn, evaluation, joined, type Numbers } from "../compiler/formula/traverse.ts";
import { SPAN_INDEX } from "../compiler/program.ts";
import { SAME_DATE } from "../market/dates.ts";
import { along, diffusionOf, itoCorrection, motionFields, partials } from "./calculus.ts";
import { clockAt, TIME } from "./clock.ts";
import { type Equation, type Observable, observe } from "./dynamics.ts";
import type { Model } from "./model.ts";

/** An equation with its numbers. */
interface Probed {
  dynamics: Equation;
  numbers: Numbers;
}

type Probe = (formula: Expr) => number;

/** The numbers at a time, with each state moved from its start. */
function pointAt(
  { dynamics, numbers }: Probed,
  time: number,
  move = (start: number, _index: number) => start,
): Numbers {
  const start = evaluation(numbers);
  const state = new Map(dynamics.states.map(({ name }, i) => [name, move(start(dynamics.initial[i]), i)]));
  return joined(numbers, state, clockAt([time]));
}

function probeAt(...point: Parameters<typeof pointAt>): Probe {
  return evaluation(pointAt(...point));
}

/** Evaluates formulas in the initial state. A job does so many times in a row, and computes each value once. */
export const probeStart = rememberingLast((model: Probed) => probeAt(model, 0));

export function startOf(model: Probed, observable: Observable): number {
  return probeStart(model)(observe(observable));
}

/** The first check that fails in the initial state, with these numbers beside the model's. A root of 0 is no fault. */
export function brokenAtStart(
  model: Probed,
  numbers: Numbers | undefined,
  checks: DomainCheck[],
): DomainCheck | undefined {
  const start = probeStart({ ...model, numbers: joined(model.numbers, numbers) });
  return checks.find(({ kind, violated }) => kind !== "edge" && start(violated) > 0);
}

/**
 * A diffusion that changes with time is integrated over so many equal parts of the maturity, cut at its curves' knots.
 */
const PARTS_OF_TIME = 16;

/** How far a quantity would spread by maturity, if the state in its diffusion stayed as at the start. */
export const deviationOf = rememberingLast((model: Model, observable: Observable, maturity: number) => {
  const { variance } = diffusionOf(model.dynamics, observe(observable));
  const { knots, formulas } = model.ownDates;
  if (knots.length + formulas.length === 0 || !dependenceOn(TIME, SPAN_INDEX)(variance))
    return Math.sqrt(probeStart(model)(variance) * maturity);
  const own = knots.filter(({ name }) => dependenceOn(input(name))(variance));
  const ends = [
    ...Array.from({ length: PARTS_OF_TIME }, (_, i) => (maturity * (i + 1)) / PARTS_OF_TIME),
    ...own.flatMap(({ dates }) => dates.map(({ time }) => time)),
  ].sort((a, b) => a - b);
  const total = ends.reduce((sum, end, i) => {
    const start = ends[i - 1] ?? 0;
    return sum + (end - start) * probeAt(model, (start + end) / 2)(variance);
  }, 0);
  return Math.sqrt(total);
});

/** The same, if its diffusion were all along as it is just before the maturity. */
export function closingDeviationOf(model: Probed, observable: Observable, maturity: number): number {
  const { variance } = diffusionOf(model.dynamics, observe(observable));
  return Math.sqrt(probeAt(model, maturity - SAME_DATE)(variance) * maturity);
}

/** A few states within 30 % of the start, at later times. They are irregular, so that no formula happens to be 0. */
export function pointsAround(model: Probed, maturity: number): Numbers[] {
  return [0.37, 0.71, 0.98].map((share) => {
    const move = (start: number, i: number) =>
      start + 0.3 * (Math.abs(start) || 1) * Math.sin(17 * share + i);
    return pointAt(model, share * maturity, move);
  });
}

function probesAround(model: Probed, maturity: number): Probe[] {
  return [probeStart(model), ...pointsAround(model, maturity).map(evaluation)];
}

export function noiseCommutes(model: Probed, maturity: number): boolean {
  const fields = motionFields(model.dynamics);
  const slopes = fields.map((field) => along(model.dynamics, field));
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

/** The diffusion asks for no more steps than this: the slope of a square root has no bound near 0, and does no harm. */
const MOST_STEPS_FOR_NOISE = 16;

/**
 * The fastest rate of change, per year. It is taken from the drift's Jacobian J as the largest √|J_ij J_ji|, which does
 * not depend on the states' units, and from the slope of the diffusion.
 */
export function stiffnessOf(model: Probed, maturity: number): number {
  const byState = partials(model.dynamics);
  let fastest = 0;
  for (const probe of probesAround(model, maturity)) {
    const jacobian = model.dynamics.drift.map((entry) => byState.map((partial) => probe(partial(entry))));
    for (const [i, row] of jacobian.entries()) {
      const cycles = row.map((entry, j) => Math.sqrt(Math.abs(entry * jacobian[j][i])));
      const slopes = model.dynamics.diffusion[i].map((entry) => probe(byState[i](entry)));
      const noise = slopes.reduce((sum, slope) => sum + 2 * slope ** 2, 0);
      const speeds = [...cycles, Math.min(noise, MOST_STEPS_FOR_NOISE / maturity)];
      fastest = Math.max(fastest, ...speeds.filter(Number.isFinite));
    }
  }
  return fastest;
}

/** True for a diffusion such as x^0.3, whose Milstein term grows without bound as the state is scaled towards 0. */
export function milsteinTermExplodes(model: Probed): boolean {
  const [near, nearer] = [1e-6, 1e-18].map((share) => probeAt(model, 0, (start) => (start || 1) * share));
  return itoCorrection(model.dynamics).some((term) => Math.abs(nearer(term)) > 2 * Math.abs(near(term)));
}

/** True if no noise is seen to enter, at the start, near it, or at the given times. */
export function isDeterministic(model: Probed, maturity: number, times: number[]): boolean {
  const isQuiet = (probe: Probe) =>
    model.dynamics.diffusion.every((row) => row.every((entry) => probe(entry) === 0));
  return probesAround(model, maturity).every(isQuiet) && times.every((time) => isQuiet(probeAt(model, time)));
}

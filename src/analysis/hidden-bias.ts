// A seasonal term or a smooth bump in a formula of the time can fall between the points of several grids in a row,
// which then agree on a wrong value. (A switch cannot: it is a point of every grid.) So the formula's integral is taken
// on each grid and on a much finer one, with the state frozen, to see what the levels have not shown.

import { getOrCreate } from "../base/memoised.ts";
import { add, type Expr, entry, square } from "../compiler/formula/expression.ts";
import { Tape } from "../compiler/formula/tape.ts";
import {
  bind,
  dependenceOn,
  joined,
  type Numbers,
  named,
  nodeCount,
  substitution,
} from "../compiler/formula/traverse.ts";
import { SPAN_INDEX } from "../compiler/program.ts";
import { clockAt, TIME } from "../models/clock.ts";
import { pointsAround } from "../models/probe.ts";
import type { Scheme } from "../models/schemes/scheme.ts";
import type { TimeGrid } from "../simulate/grid.ts";
import type { Problem } from "./problem.ts";

/** The steps of the reference grid: a prime, so that its points fall on no level's. */
const REFERENCE_POINTS = 16381;
/** Long formulas get fewer points, so that they take at most this many operations. */
const MOST_EVALUATIONS = 4e6;
/** A grid's error is hidden if it is this many times what the differences between the last grids suggest. */
const UNEXPLAINED_RATIO = 1.5;
const SAMPLE_TIMES = "sample times";

/** A formula on a grid of `count` steps: each step's length, and the value at the share `offset` of it. */
function sampled(formula: Expr, frozen: Numbers, grid: TimeGrid, count: number, offset: number) {
  const steps = Float64Array.from({ length: count }, (_, i) => i);
  const timesAt = (share: number) => steps.map((i) => grid.timeAt((i + share) / count));
  const [starts, ends] = [timesAt(0), timesAt(1)];
  const numbers = joined(frozen, clockAt(timesAt(0.5)), named({ [SAMPLE_TIMES]: timesAt(offset) }));
  const timed = substitution(bind([TIME], [entry(SAMPLE_TIMES, SPAN_INDEX)]))(formula);
  const values = new Float64Array(count);
  new Tape([timed], SPAN_INDEX).write(numbers, values, () => 0, count);
  return { values, lengths: ends.map((end, i) => end - starts[i]) };
}

function integralOf(values: Float64Array, lengths: Float64Array): number {
  return values.reduce((sum, value, i) => sum + value * lengths[i], 0);
}

/** For a number of steps, the hidden error as a share of the integral. Undefined if no formula has the time in it. */
export function hiddenShareOf(
  { model, payoff, maturity }: Problem,
  scheme: Scheme,
  grid: TimeGrid,
): ((steps: number) => number) | undefined {
  const variances = model.dynamics.diffusion.map((row) => add(...row.map(square)));
  const coordinates = payoff.contract.monitors.map(({ coordinate }) => coordinate);
  const formulas = [...model.dynamics.drift, ...variances, ...coordinates].filter(dependenceOn(TIME));
  if (formulas.length === 0) return undefined;
  const nodes = nodeCount(formulas);
  const points = Math.min(REFERENCE_POINTS, 2 * Math.floor(MOST_EVALUATIONS / nodes / 2) + 1);
  // Away from the start, where a factor of the state may be 0.
  const frozen = joined(pointsAround(model, maturity)[0], payoff.numbers);
  const offset = scheme.isSplitting ? 0.5 : 0;

  const shares = formulas.map((formula) => {
    const { values, lengths } = sampled(formula, frozen, grid, points, 0.5);
    const [integral, size] = [values, values.map(Math.abs)].map((each) => integralOf(each, lengths));
    // The reference grid itself may be off by its largest change in one step.
    const changes = values.map((value, i) => Math.abs(value - (values[i - 1] ?? value)) * lengths[i]);
    const resolution = changes.reduce((a, b) => Math.max(a, b), 0);
    const sums = new Map<number, number>();
    const sumOver = (steps: number) =>
      getOrCreate(sums, steps, () => {
        const own = sampled(formula, frozen, grid, Math.ceil(steps), offset);
        return integralOf(own.values, own.lengths);
      });
    return (steps: number) => {
      const [last, before, earlier] = [steps, steps / 2, steps / 4].map(sumOver);
      const seen = Math.max(Math.abs(last - before), Math.abs(before - earlier) / 2);
      const missed = Math.abs(integral - last) - 2 * resolution;
      return missed > UNEXPLAINED_RATIO * seen ? missed / size : 0;
    };
  });
  return (steps) =>
    steps > points ? 0 : Math.max(0, ...shares.map((share) => share(steps)).filter(Number.isFinite));
}

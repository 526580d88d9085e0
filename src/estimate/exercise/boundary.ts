// Reads the boundary of early exercise from what a trained policy does on fresh paths.

import { fingerprint } from "../../compiler/formula/traverse.ts";
import { rightsOf } from "../../products/contract.ts";
import { regressorOf } from "../../products/rights.ts";
import { KernelCache } from "../kernels.ts";
import type { Run } from "../run.ts";
import { SharedClock } from "../shared-clock.ts";
import { Rows } from "./fit.ts";
import { proceeding } from "./interruption.ts";
import type { DateRule } from "./policy.ts";
import { isTempting } from "./policy.ts";
import { record } from "./recorder.ts";
import { type ExerciseDate, FIELDS } from "./recording.ts";
import { regressorsOf } from "./regressors.ts";
import { RECORD_OUTER } from "./rules.ts";
import { train } from "./training.ts";

export interface BoundaryPoint {
  time: number;
  level: number;
  /** Which right, and on which side of the level it is used. */
  side: ExerciseDate["side"];
  isBelow: boolean;
}

const PATHS = 2048;
const MOST_DATES = 32;
const TRAINING_MILLISECONDS = 2000;
/** With fewer paths on one side, they do not place the boundary. */
const FEWEST_PATHS = 8;
/** Of the paths on the rarer side. If more are on the wrong side of a level, the decision is not one of level. */
const MOST_MISPLACED = 0.25;

/** For each path that may exercise: the regressor at `column`, and whether the rule exercises. */
function decisionsOf(date: ExerciseDate, rule: DateRule, column: number) {
  const { fields } = date;
  const rows = new Rows(date, rule);
  const isUsed = (path: number) => isTempting(date, rule, path) && rows.exercises(rule, path);
  return [...fields[FIELDS.isOpen].keys()]
    .filter((path) => fields[FIELDS.isOpen][path] > 0)
    .map((path) => ({ level: fields[FIELDS.regressors + column][path], isUsed: isUsed(path) }));
}

/** The level that parts the paths that exercise from the others, if there is one. */
function parting(decisions: ReturnType<typeof decisionsOf>) {
  const used = decisions.filter(({ isUsed }) => isUsed).length;
  const rarer = Math.min(used, decisions.length - used);
  if (rarer < FEWEST_PATHS) return [];
  return [true, false].flatMap((isBelow) => {
    const sorted = decisions.toSorted((a, b) => (isBelow ? a.level - b.level : b.level - a.level));
    const misplaced = sorted.slice(used).filter(({ isUsed }) => isUsed).length;
    if (misplaced > MOST_MISPLACED * rarer) return [];
    return [{ isBelow, level: (sorted[used - 1].level + sorted[used].level) / 2 }];
  });
}

/** Empty where no level of one underlying decides. */
export async function boundaryOf(given: Run, signal?: AbortSignal): Promise<BoundaryPoint[]> {
  const { underlying } = given.model.dynamics;
  if (!underlying) return [];
  const runner = { cache: new KernelCache(), clock: new SharedClock() };
  const deadline = runner.clock.now() + TRAINING_MILLISECONDS;
  const { run: prepared, policy } = await train(runner, given, { signal, deadline });
  const { model, contract } = prepared.structure;
  const columns = rightsOf(contract).map((_, right) =>
    regressorsOf(contract, model, right).findIndex(
      (regressor) => fingerprint([regressor]) === fingerprint([regressorOf(underlying)]),
    ),
  );
  const pause = proceeding(runner, { signal, deadline: Infinity });
  const { dates } = await record(RECORD_OUTER, prepared, runner.cache, { first: 0, paths: PATHS }, pause);
  const spans = [...new Set(dates.map(({ span }) => span))];
  const stride = Math.ceil(spans.length / MOST_DATES);
  const drawn = new Set(spans.filter((_, i) => (spans.length - 1 - i) % stride === 0));

  const points: BoundaryPoint[] = [];
  for (const [i, date] of dates.entries()) {
    const { right, side, time, span } = date;
    if (!drawn.has(span) || columns[right] < 0) continue;
    await pause();
    for (const { level, isBelow } of parting(decisionsOf(date, policy.rules[i], columns[right])))
      points.push({ time, side, isBelow, level: underlying.scale ? Math.exp(level) : level });
  }
  return points;
}

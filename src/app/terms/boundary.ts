// Reads the boundary of early exercise from what a trained policy does on fresh paths.

import { pausing } from "../../base/next-turn.ts";
import { input, ONE } from "../../compiler/formula/expression.ts";
import { evaluation, fingerprint, type Table } from "../../compiler/formula/traverse.ts";
import {
  decision,
  policyTable,
  type Rule,
  regressorsOf,
  tableOfRules,
} from "../../estimate/exercise/policy.ts";
import { record } from "../../estimate/exercise/recorder.ts";
import { type Chance, FIELDS } from "../../estimate/exercise/recording.ts";
import { levelOf } from "../../estimate/exercise/regressors.ts";
import { train } from "../../estimate/exercise/training.ts";
import { KernelCache } from "../../estimate/kernels.ts";
import { SharedClock } from "../../estimate/shared-clock.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import { rightsOf } from "../../products/contract.ts";

export interface BoundaryPoint {
  time: number;
  level: number;
  /** Which right, and on which side of the level it is used. */
  side: Chance["side"];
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
function decisionsOf({ right, side, fields }: Chance, rule: Rule, column: number) {
  const inputs = fields.map((_, i) => input(`field ${i}`));
  const terms = { kind: "exercise", side, lag: ONE } as const;
  const formula = decision(right, terms, ONE, inputs[FIELDS.amount], inputs.slice(FIELDS.regressors));
  const numbers = new Map<string, number | Table>([[policyTable(right), tableOfRules([rule])]]);
  return [...fields[FIELDS.isOpen].keys()]
    .filter((path) => fields[FIELDS.isOpen][path] > 0)
    .map((path) => {
      for (const [i, { name }] of inputs.entries()) numbers.set(name, fields[i][path]);
      return { level: fields[FIELDS.regressors + column][path], isUsed: evaluation(numbers)(formula) > 0 };
    });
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
export async function boundaryOf(given: PreparedJob, signal?: AbortSignal): Promise<BoundaryPoint[]> {
  const { underlying } = given.problem.model.market;
  if (!underlying) return [];
  const runner = { cache: new KernelCache(), clock: new SharedClock() };
  const deadline = runner.clock.now() + TRAINING_MILLISECONDS;
  const { prepared, policy } = await train(runner, given, { signal, deadline });
  const { model, payoff } = prepared.problem;
  const columns = rightsOf(payoff.contract).map((_, right) =>
    regressorsOf(payoff.contract, model, right).findIndex(
      (regressor) => fingerprint([regressor]) === fingerprint([levelOf(underlying)]),
    ),
  );
  const pause = pausing(signal);
  const { chances } = await record("survey", prepared, runner.cache, { first: 0, paths: PATHS }, pause);
  const spans = [...new Set(chances.map(({ span }) => span))];
  const stride = Math.ceil(spans.length / MOST_DATES);
  const drawn = new Set(spans.filter((_, i) => (spans.length - 1 - i) % stride === 0));

  const points: BoundaryPoint[] = [];
  for (const [i, chance] of chances.entries()) {
    const { right, side, time, span } = chance;
    if (!drawn.has(span) || columns[right] < 0) continue;
    await pause();
    for (const { level, isBelow } of parting(decisionsOf(chance, policy.rules[i], columns[right])))
      points.push({ time, side, isBelow, level: underlying.scale ? Math.exp(level) : level });
  }
  return points;
}

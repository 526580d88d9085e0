// Andersen and Broadie's (2004) dual: how much more than the policy any way of exercising could gain. On a few
// outer paths, inner runs find what the policy is worth at each date. Where the policy errs, those values fail to
// be a fair game, and one who knew the path could gain by that; the mean of that gain bounds the policy's loss.

import type { Order } from "../../backends/scheduler.ts";
import { untilAborted } from "../../base/abort.ts";
import { type Moments, merge, momentsOf, NO_MOMENTS, varianceOf } from "../../base/moments.ts";
import { dependenceOn, evaluation, joined, named } from "../../compiler/formula/traverse.ts";
import { LAST_SPAN } from "../../compiler/program.ts";
import { standardErrorOf } from "../controller/statistics.ts";
import { sourceOf } from "../levels.ts";
import type { Runner } from "../runner.ts";
import { Rows } from "./fit.ts";
import { type Interruption, type Proceed, proceeding } from "./interruption.ts";
import type { DateRule } from "./policy.ts";
import { isTempting } from "./policy.ts";
import { type OuterPaths, pathsUnder, record, trainingGrid } from "./recorder.ts";
import { FIELDS } from "./recording.ts";
import { RECORD_OUTER, RESUME, resumedAt } from "./rules.ts";
import type { Trained } from "./training.ts";

/** Noise in the inner runs only raises the bound, by about the payoff's deviation over their paths. */
const INNER_PATHS = { least: 2 ** 9, most: 2 ** 14, overDeviation: 4 };
/** Rounds double from the first size, so that a time limit finds some paths complete. */
const OUTER_PATHS = { first: 4, aRound: 128, least: 256, most: 4096 };
/** Of epsilon: the standard error at which the outer paths are enough. */
const TOLERANCE = 0.25;
/** Each inner run has its own copy of the kernel's constants. This many of them are under way at once. */
const CONSTANTS_AT_ONCE = 2 ** 21;

function innerPathsFor({ policy, epsilon }: Trained): number {
  const wanted =
    2 **
      Math.round(Math.log2((INNER_PATHS.overDeviation * Math.sqrt(varianceOf(policy.payoff))) / epsilon)) ||
    0;
  return Math.min(Math.max(wanted, INNER_PATHS.least), INNER_PATHS.most);
}

/** Gives the orders for inner runs from the end of a span; they differ only in where they start. */
function innerRuns(trained: Trained, { cache }: Runner, span: number, count: number) {
  const { run: prepared } = trained;
  const inputs = Array.from({ length: count }, (_, i) => resumedAt(i));
  const { kernel, layout } = pathsUnder(RESUME, prepared, trainingGrid(prepared).from(span + 1), cache);
  const numbersAt = (values: number[]) =>
    joined(
      layout.numbers,
      named({ [LAST_SPAN.name]: layout.iterations.span - 1 }),
      new Map(inputs.map(({ name }, i) => [name, values[i]])),
    );
  const common = sourceOf(prepared, kernel, { ...layout, numbers: numbersAt(inputs.map(() => 0)) });
  const slots = [...kernel.constants.map(({ formula }) => formula).entries()].filter(([, node]) =>
    dependenceOn(...inputs)(node),
  );

  return (markovState: number[], run: number, receive: (value: Moments) => void): Order => {
    const [constants, evaluate] = [common.constants.slice(), evaluation(numbersAt(markovState))];
    for (const [slot, node] of slots) constants[slot] = evaluate(node);
    const key = [(common.key[0] + run) >>> 0, common.key[1]] as const;
    return {
      source: { ...common, constants, key },
      first: 0,
      count: innerPathsFor(trained),
      receive: ({ outputs }) => receive(outputs[0]),
    };
  };
}

/** The most that one who knows this path gains over the policy. `ahead` is what a path is worth after a span's end. */
function gainWithForesight(
  outer: OuterPaths,
  rules: DateRule[],
  rows: Rows[],
  path: number,
  ahead: (span: number) => number,
): number {
  const tempting = [...outer.dates.entries()].filter(([i, date]) => isTempting(date, rules[i], path));
  // Backwards, `gain` is the most to be had from here on, and `worth` the policy's value at the next date.
  let [gain, worth, span] = [0, 0, Number.NaN];
  for (const [i, { side, fields, span: own }] of tempting.reverse()) {
    const goingOn = own === span ? worth : side * ahead(own);
    const amount = side * fields[FIELDS.amount][path];
    const exercising = side * fields[FIELDS.paid][path] + amount;
    const exercises = rows[i].exercises(rules[i], path);
    [worth, span] = [exercises ? exercising : goingOn, own];
    gain = Math.max(exercising, goingOn + gain) - worth;
  }
  return gain;
}

/** What the policy is worth after each date that tempts an outer path, by span and path. Undefined if time ran out. */
async function innerValues(
  runner: Runner,
  trained: Trained,
  outer: OuterPaths,
  first: number,
  { signal, deadline }: Interruption,
  proceed: Proceed,
) {
  const { spans } = trainingGrid(trained.run);
  const isLate = () => runner.clock.now() > deadline;
  const values = new Map<number, Moments[]>();
  let [orders, held]: [Order[], number] = [[], 0];
  async function runOrders(): Promise<void> {
    if (orders.length > 0) await untilAborted(runner.backend.prepare(orders[0].source.kernel), signal);
    // One call each: a batch takes a task from every order of a call.
    await Promise.all(orders.map((order) => runner.scheduler.run([order], isLate, signal)));
    [orders, held] = [[], 0];
  }

  for (const [span, [, ...markovState]] of outer.stops) {
    const dates = [...outer.dates.entries()].filter(([, date]) => date.span === span);
    if (span === spans - 1) continue;
    const own = Array<Moments>(outer.paths).fill(NO_MOMENTS);
    values.set(span, own);
    let start: ReturnType<typeof innerRuns> | undefined;
    for (let path = 0; path < outer.paths; path++) {
      if (!dates.some(([i, date]) => isTempting(date, trained.policy.rules[i], path))) continue;
      start ??= innerRuns(trained, runner, span, markovState.length);
      const receive = (value: Moments) => {
        own[path] = merge(own[path], value);
      };
      const order = start(
        markovState.map((column) => column[path]),
        (first + path) * spans + span + 1,
        receive,
      );
      orders.push(order);
      held += order.source.constants.length;
      if (held > CONSTANTS_AT_ONCE) await runOrders();
      if (!(await proceed())) return undefined;
    }
  }
  await runOrders();
  return isLate() ? undefined : values;
}

/** The distance from the policy's value to the dual bound. */
export interface Gap {
  value: number;
  standardError: number;
  /** The outer paths that it rests on, and whether time left them too few. */
  paths: number;
  isOutOfTime: boolean;
}

export async function dualGap(runner: Runner, trained: Trained, interruption: Interruption): Promise<Gap> {
  const { run, policy, epsilon } = trained;
  const proceed = proceeding(runner, interruption);
  const onRandom = { ...run, method: { ...run.method, sampling: "random" as const } };
  let gains = NO_MOMENTS;
  const isEnough = () =>
    gains.count >= OUTER_PATHS.most ||
    (gains.count >= OUTER_PATHS.least && standardErrorOf(gains) <= TOLERANCE * epsilon);

  while (!isEnough()) {
    const range = {
      first: gains.count,
      paths: Math.min(gains.count || OUTER_PATHS.first, OUTER_PATHS.aRound),
    };
    const outer = await record(RECORD_OUTER, onRandom, runner.cache, range, proceed);
    const inner = await innerValues(runner, trained, outer, range.first, interruption, proceed);
    if (!inner) break;
    const rows = outer.dates.map((date, i) => new Rows(date, policy.rules[i]));
    const found = Array.from({ length: outer.paths }, (_, path) =>
      gainWithForesight(outer, policy.rules, rows, path, (span) => {
        const ahead = inner.get(span)?.[path].mean;
        return ahead === undefined
          ? outer.end[FIELDS.paid][path]
          : (outer.stops.get(span)?.[0][path] ?? 0) + ahead;
      }),
    );
    gains = merge(gains, momentsOf(found));
  }
  return {
    value: gains.mean,
    standardError: standardErrorOf(gains),
    paths: gains.count,
    isOutOfTime: gains.count < OUTER_PATHS.least,
  };
}

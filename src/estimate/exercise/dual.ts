// Andersen and Broadie's (2004) dual: how much more than the policy any way of exercising could gain. On a few
// outer paths, inner runs find what the policy is worth at each date. Where the policy errs, those values fail to
// be a fair game, and one who knew the path could gain by that; the mean of that gain bounds the policy's loss.

import type { Order } from "../../backends/scheduler.ts";
import { type Moments, merge, momentsOf, NO_MOMENTS } from "../../base/moments.ts";
import { pausing } from "../../base/next-turn.ts";
import { dependenceOn, evaluation, joined, named } from "../../compiler/formula/traverse.ts";
import { LAST_SPAN } from "../../compiler/program.ts";
import { standardErrorOf } from "../controller/statistics.ts";
import { sourceOf } from "../levels.ts";
import type { Runner } from "../runner.ts";
import { Rows } from "./fit.ts";
import type { Rule } from "./policy.ts";
import { type OuterPaths, pathsUnder, record, trainingGrid } from "./recorder.ts";
import { type ExerciseDate, FIELDS } from "./recording.ts";
import { RECORD_OUTER, RESUME, resumedAt } from "./rules.ts";
import type { Interruption, Trained } from "./training.ts";

/** Noise in the inner runs only raises the bound, by about the payoff's deviation over their paths. */
const INNER_PATHS = { least: 2 ** 9, most: 2 ** 14, overDeviation: 4 };
const OUTER_PATHS = { aRound: 128, least: 256, most: 4096 };
/** Of epsilon: the standard error at which the outer paths are enough. */
const TOLERANCE = 0.25;

/** An amount that going on has always beaten need not be looked at (Broadie and Cao, 2008). */
function isTempting({ side, fields }: ExerciseDate, rule: Rule, path: number): boolean {
  return fields[FIELDS.isOpen][path] > 0 && side * fields[FIELDS.amount][path] > rule.least;
}

function innerPathsFor({ policy, epsilon }: Trained): number {
  const wanted = 2 ** Math.round(Math.log2((INNER_PATHS.overDeviation * policy.deviation) / epsilon)) || 0;
  return Math.min(Math.max(wanted, INNER_PATHS.least), INNER_PATHS.most);
}

/** Gives the orders for inner runs from the end of a span; they differ only in where they start. */
function innerRuns(trained: Trained, { cache }: Runner, span: number, count: number) {
  const { prepared } = trained;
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
  rules: Rule[],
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
    rows[i].moveTo(path);
    const exercises = amount > rules[i].most || rows[i].valueOf(rules[i].coefficients) < 0;
    [worth, span] = [exercises ? exercising : goingOn, own];
    gain = Math.max(exercising, goingOn + gain) - worth;
  }
  return gain;
}

/** The distance from the policy's value to the dual bound. */
export interface Gap {
  value: number;
  standardError: number;
}

export async function dualGap(
  runner: Runner,
  trained: Trained,
  { signal, deadline }: Interruption,
): Promise<Gap> {
  const { prepared, policy, epsilon } = trained;
  const pause = pausing(signal);
  const lastSpan = trainingGrid(prepared).spans - 1;
  const starters = new Map<number, ReturnType<typeof innerRuns>>();
  const onRandom = { ...prepared, method: { ...prepared.method, sampling: "random" as const } };
  let [gains, runs] = [NO_MOMENTS, 0];
  const isEnough = () =>
    gains.count >= OUTER_PATHS.most ||
    (gains.count >= OUTER_PATHS.least && standardErrorOf(gains) <= TOLERANCE * epsilon) ||
    (gains.count > 0 && runner.clock.now() > deadline);

  while (!isEnough()) {
    const outer = await record(
      RECORD_OUTER,
      onRandom,
      runner.cache,
      { first: gains.count, paths: OUTER_PATHS.aRound },
      pause,
    );
    const inner = new Map<string, Moments>();
    const orders: Order[] = [];
    for (const [i, date] of outer.dates.entries()) {
      const { span } = date;
      if (span === lastSpan) continue;
      const [, ...markovState] = outer.stops.get(span) ?? [];
      const start = starters.get(span) ?? innerRuns(trained, runner, span, markovState.length);
      starters.set(span, start);
      for (let path = 0; path < outer.paths; path++) {
        const id = `${span} ${path}`;
        if (inner.has(id) || !isTempting(date, policy.rules[i], path)) continue;
        inner.set(id, NO_MOMENTS);
        const receive = (value: Moments) => inner.set(id, merge(inner.get(id) ?? NO_MOMENTS, value));
        orders.push(
          start(
            markovState.map((values) => values[path]),
            runs++,
            receive,
          ),
        );
      }
      await pause();
    }
    await Promise.all(
      [...new Set(orders.map(({ source }) => source.kernel))].map((kernel) => runner.backend.prepare(kernel)),
    );
    // One call each: a batch takes a task from every order of a call.
    await Promise.all(orders.map((order) => runner.scheduler.run([order], () => Boolean(signal?.aborted))));
    signal?.throwIfAborted();

    const rows = outer.dates.map((date, i) => new Rows(date, policy.rules[i]));
    const found = Array.from({ length: outer.paths }, (_, path) =>
      gainWithForesight(outer, policy.rules, rows, path, (span) =>
        span === lastSpan
          ? outer.paid[path]
          : (outer.stops.get(span)?.[0][path] ?? 0) + (inner.get(`${span} ${path}`)?.mean ?? 0),
      ),
    );
    gains = merge(gains, momentsOf(found));
  }
  return { value: gains.mean, standardError: standardErrorOf(gains) };
}

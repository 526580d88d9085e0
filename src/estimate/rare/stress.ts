// A user's payoff states no sizes, so the host runs it through all its dates on a few paths that move evenly.

import { movedBy, type Reach } from "../../analysis/reach.ts";
import { sketchOf } from "../../analysis/sketch.ts";
import { type Expr, ifLess } from "../../compiler/formula/expression.ts";
import { hull, type Interval } from "../../compiler/formula/interval.ts";
import { evaluation, joined, type Numbers, tableOf } from "../../compiler/formula/traverse.ts";
import { SPAN_INDEX } from "../../compiler/program.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import { at } from "../../models/calculus.ts";
import { GRID_TABLES, TIME } from "../../models/clock.ts";
import type { Action } from "../../products/contract.ts";
import { fixed, type Relaxed, type Reversal, relaxation } from "./relaxed.ts";

/** Standard deviations past which a normal falls about once in 5e7 times. */
const FAR = 5.5;
/** How far jumps or a changing diffusion are taken to carry a path as often. */
const FAR_IN_FAT_TAILS = 20;
/** A payment's size is wanted to within this factor: the search for one would still show the other. */
const CLOSE_ENOUGH = 4;
/** Trials at deciding a path's comparisons. They take about as long as a run's first round. */
const MOST_TRIALS = 100;

/** A date, with the lines that run on it and the numbers that they read. */
interface Occasion {
  time: number;
  numbers: Numbers;
  lines: Line[];
}

/** `outcome` is the variable's new value, the amount paid, or whether the contract stops. */
interface Line {
  action: Action;
  outcome: Expr;
}

/** A path on which the contract's formulas have values of some kind. */
interface Path<Value> {
  constant(value: number): Value;
  /** A state, or what a monitor has found, after this share of the maturity. */
  place(reach: Reach, share: number): Value;
  evaluation(known: Map<string, Value>, occasion: Occasion): (formula: Expr) => Value;
  rangeOf(value: Value): Interval;
}

const hullOf = (ranges: Interval[]) => ranges.reduce((a, b) => hull(a[0], a[1], b[0], b[1]));
const widthOf = ([least, most]: Interval) => most - least;

function lineOf(action: Action): Line {
  const { when, value } = action;
  if (action.kind === "stop") return { action, outcome: when };
  return { action, outcome: ifLess(0, when, value, action.kind === "set" ? action.variable : 0) };
}

/** The start, and each end of a step of the coarsest grid. */
function occasionsOf({ payoff: { contract }, timeline, numbers }: PreparedJob): Occasion[] {
  const { tables, spans } = timeline.grid(1);
  const occasion = (span: number, time: number, lines: Line[]) => {
    const clock = new Map([
      [TIME.name, time],
      [SPAN_INDEX.name, span],
    ]);
    return { time, lines, numbers: joined(numbers, tables, clock) };
  };
  const events = contract.events.map(({ name, actions }) => ({
    isDue: tableOf(tables, GRID_TABLES.occurrence(name)),
    lines: actions.map(lineOf),
  }));
  const dates = Array.from(tableOf(tables, GRID_TABLES.end), (time, span) => {
    const due = events.flatMap(({ isDue, lines }) => (isDue[span] > 0 ? lines : []));
    return occasion(span, time, span === spans - 1 ? [...due, ...contract.closing.map(lineOf)] : due);
  });
  return [occasion(0, 0, contract.opening.map(lineOf)), ...dates];
}

/** Gives the range of what the contract's payments on a path add up to. */
function contractRunner(prepared: PreparedJob): <Value>(path: Path<Value>) => Interval {
  const {
    model: { dynamics },
    payoff: { contract },
    maturity,
  } = prepared;
  const { reaches } = sketchOf(prepared);
  const occasions = occasionsOf(prepared);
  const [atStart, now] = [at(dynamics, dynamics.initial, 0), evaluation(occasions[0].numbers)];
  const initial = contract.variables.map((each) => [each.input.name, now(atStart(each.initial))] as const);

  return (path) => {
    const known = new Map(initial.map(([name, value]) => [name, path.constant(value)]));
    const endings: Interval[] = [];
    let total = hull(0);
    for (const occasion of occasions) {
      for (const reach of reaches) known.set(reach.input.name, path.place(reach, occasion.time / maturity));
      let evaluate = path.evaluation(known, occasion);
      for (const { action, outcome } of occasion.lines) {
        if (action.kind === "set") {
          known.set(action.variable.name, evaluate(outcome));
          evaluate = path.evaluation(known, occasion);
        } else if (action.kind === "stop") {
          const [surely, possibly] = path.rangeOf(evaluate(outcome));
          if (surely > 0) return hullOf([...endings, total]);
          // What is paid on stopping does not add to what is paid on going on.
          if (possibly > 0) {
            endings.push(total);
            total = hull(0);
          }
        } else {
          const [least, most] = path.rangeOf(evaluate(outcome));
          // Bounds that are not finite, as around a division by 0, tell nothing.
          if (!Number.isFinite(most - least)) continue;
          const sum = hull(total[0] + least, total[1] + most);
          if (action.kind === "pay") total = sum;
          else endings.push(sum);
        }
      }
    }
    return hullOf([...endings, total]);
  };
}

/**
 * Intervals forget how values hang together, so a bound such as that of `sum / count` may be far beyond any path's
 * payment. While it is above `enough`, the comparisons are therefore decided, in blocks, the way that keeps it highest.
 */
function tightened(boundWith: (reversalAt: (time: number) => Reversal) => number, enough: number): number {
  const reversed = new Map<string, boolean>();
  const keysOf = new Map<Expr, string[]>();
  const keyOf = (time: number, margin: number) => `${time} ${margin}`;
  let bound = boundWith((time) => (comparison, margin) => {
    keysOf
      .set(comparison, keysOf.get(comparison) ?? [])
      .get(comparison)
      ?.push(keyOf(time, margin));
    return undefined;
  });
  const blocks = [...keysOf.values()];
  for (let trial = 0; trial < MOST_TRIALS && blocks.length > 0 && bound > enough; trial++) {
    const block = (blocks.shift() ?? []).filter((key) => !reversed.has(key));
    const [ifKept, ifReversed] = [false, true].map((way) => {
      const tried = new Map([...reversed, ...block.map((key) => [key, way] as const)]);
      return boundWith((time) => (_, margin) => tried.get(keyOf(time, margin)));
    });
    const best = Math.max(ifKept, ifReversed);
    if (block.length > 1 && CLOSE_ENOUGH * best < bound) {
      const half = Math.ceil(block.length / 2);
      blocks.unshift(block.slice(0, half), block.slice(half));
    } else {
      for (const key of block) reversed.set(key, ifReversed > ifKept);
      bound = best;
    }
  }
  return bound;
}

/** How far apart a user's payments may be: on paths that end far out, or on an ordinary one that is relaxed. */
export function stressedPaymentOf(prepared: PreparedJob): number {
  const { model } = prepared;
  const { reaches } = sketchOf(prepared);
  const paidOn = contractRunner(prepared);
  const scaleOf = ({ isIntegral }: Reach, share: number) => (isIntegral ? share : 1);
  const placeOf = (reach: Reach, share: number, deviations: number) =>
    scaleOf(reach, share) * movedBy(share * deviations, { ...reach, drift: share * reach.drift });

  const stressed = (far: number, only?: Reach): Path<number> => ({
    constant: (value) => value,
    place: (reach, share) => placeOf(reach, share, only && only !== reach ? 0 : far),
    evaluation: (known, { numbers }) => evaluation(joined(numbers, known)),
    rangeOf: (value) => [value, value],
  });
  const farthest = model.behaviour.isLognormal && !model.dynamics.jumps ? FAR : FAR_IN_FAT_TAILS;
  const relaxed = (reversalAt: (time: number) => Reversal): Path<Relaxed> => ({
    constant: fixed,
    place: (reach, share) => ({
      // Each moves by another share of its deviation, so that no spread between two is 0.
      ...fixed(placeOf(reach, share, 1 / (1 + reaches.indexOf(reach)))),
      possible: [
        scaleOf(reach, share) * movedBy(-farthest, reach),
        scaleOf(reach, share) * movedBy(farthest, reach),
      ],
      isContinuous: true,
    }),
    evaluation: (known, { numbers, time }) => relaxation(known, numbers, reversalAt(time)),
    rangeOf: ({ range }) => range,
  });

  const moved = [undefined, ...(reaches.length > 1 ? reaches : [])];
  const paths = [stressed(0), ...moved.flatMap((only) => [stressed(FAR, only), stressed(-FAR, only)])];
  const seen = hullOf(paths.map(paidOn));
  const enough = CLOSE_ENOUGH * widthOf(seen);
  const bound = tightened((reversalAt) => widthOf(hullOf([seen, paidOn(relaxed(reversalAt))])), enough);
  return bound > enough ? bound : widthOf(seen);
}

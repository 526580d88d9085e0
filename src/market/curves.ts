// Rates and volatilities by time, as formulas. A curve's forward value is constant between its times.

import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { quote } from "../base/suggest.ts";
import {
  add,
  type Expr,
  entry,
  exp,
  type Input,
  input,
  mul,
  neg,
  root,
  square,
  sub,
} from "../compiler/formula/expression.ts";
import { knotIndex, searchable } from "../compiler/formula/lookup.ts";
import { type Numbers, named } from "../compiler/formula/traverse.ts";
import { SAME_DATE, type Series, TIME_PASSED } from "./dates.ts";
import { fixedDate, type Horizon, isPast, type Time, yearsInOrder } from "./times.ts";

export type CurveSpec = number | { times: Time[]; values: number[] };

export interface Curve {
  /** Its value up to the maturity. Moving this input shifts the whole curve in parallel. */
  level: Input;
  forwardAt(time: Expr): Expr;
  /** The largest size of the values given. */
  largest: number;
  /** Where the forward value changes, under the name of `level`. */
  knots: Series[];
  /** Those that its formulas name. */
  numbers: Numbers;
}

export interface RateCurve extends Curve {
  /** What 1 paid at this time is worth now. */
  discount(time: Expr): Expr;
}

export interface VolatilityCurve extends Curve {
  /** Below this level, some forward variance would be negative. */
  leastLevel: number;
}

/** The name of a curve's level, and the key where it is given. They differ where one curve serves several assets. */
export interface CurveKey {
  path: string;
  field: string;
}

/** A variance that falls by no more than this share has only been rounded. */
const ROUNDING = 1e-12;

export function flatDiscount(rate: Expr, time: Expr): Expr {
  return exp(neg(mul(rate, time)));
}

function flat(value: number, path: string): Curve {
  const level = input(path);
  return {
    level,
    forwardAt: () => level,
    largest: Math.abs(value),
    knots: [],
    numbers: named({ [path]: value }),
  };
}

/** What all curves share. Piece i runs up to times[i], and the last goes on. */
function piecesOf(
  { times, values }: Exclude<CurveSpec, number>,
  { path, field }: CurveKey,
  horizon: Horizon,
) {
  if (values.length !== times.length)
    throw invalidJob(
      `${field}.values`,
      `has ${values.length} entries. Give ${times.length}, one for each time.`,
    );
  const ends = yearsInOrder(times, (i) => `${field}.times[${i}]`, horizon);
  const starts = [0, ...ends.slice(0, -1)];
  const empty = ends.findIndex((end, i) => end - starts[i] <= SAME_DATE);
  if (empty >= 0) {
    const problem = isPast(ends[empty]) ? "is not after the valuation date" : "is given twice";
    throw invalidJob(
      `${field}.times[${empty}]`,
      `${quote(times[empty])} ${problem}. Remove it and its value.`,
    );
  }
  const level = values[ends.findLastIndex((_, i) => starts[i] < horizon.maturity)];
  const numbers = named({
    [path]: level,
    [`${path} as given`]: level,
    [`${path} starts`]: searchable(starts, LIMITS.curvePoints),
  });
  const dates = starts.filter((time) => time > 0 && time < horizon.maturity).map(fixedDate);
  return {
    starts,
    ends,
    level,
    shift: sub(input(path), input(`${path} as given`)),
    pieceAt: (time: Expr) => knotIndex(`${path} starts`, LIMITS.curvePoints, time),
    /** Stores a value for each piece, and gives the way to read it. */
    column(title: string, entries: number[]) {
      numbers.set(`${path} ${title}`, entries);
      return (piece: Expr | number) => entry(`${path} ${title}`, piece);
    },
    curve: {
      level: input(path),
      largest: Math.max(...values.map(Math.abs)),
      knots: [{ name: path, dates }],
      numbers,
    },
  };
}

/** From zero rates. */
export function rateCurve(spec: CurveSpec, key: CurveKey, horizon: Horizon): RateCurve {
  if (typeof spec === "number")
    return { ...flat(spec, key.path), discount: (time) => flatDiscount(input(key.path), time) };
  const { starts, ends, shift, pieceAt, column, curve } = piecesOf(spec, key, horizon);
  const accrued = starts.map((start, i) => start * (spec.values[i - 1] ?? 0));
  const forwards = ends.map((end, i) => (end * spec.values[i] - accrued[i]) / (end - starts[i]));
  const forward = column("forwards", forwards);
  const intercept = column(
    "intercepts",
    accrued.map((sofar, i) => sofar - forwards[i] * starts[i]),
  );
  return {
    ...curve,
    forwardAt: (time) => add(forward(pieceAt(time)), shift),
    discount(time) {
      // As time passes, the forward rates stay on their dates, and the first has been earned.
      const date = add(time, TIME_PASSED);
      const piece = pieceAt(date);
      const earned = sub(add(intercept(piece), mul(forward(piece), date)), mul(forward(0), TIME_PASSED));
      return exp(neg(add(earned, mul(shift, time))));
    },
  };
}

/** From implied volatilities. */
export function volatilityCurve(spec: CurveSpec, key: CurveKey, horizon: Horizon): VolatilityCurve {
  if (typeof spec === "number") return { ...flat(spec, key.path), leastLevel: 0 };
  const { values } = spec;
  const { starts, ends, level, shift, pieceAt, column, curve } = piecesOf(spec, key, horizon);
  const before = [0, ...values.slice(0, -1)];
  const falling = values.findIndex(
    (value, i) => value ** 2 * ends[i] < (1 - ROUNDING) * before[i] ** 2 * starts[i],
  );
  if (falling >= 0) {
    const least = before[falling] * Math.sqrt(starts[falling] / ends[falling]);
    const problem = `is ${values[falling]}, so the total variance (volatility² × time) falls, which nothing can do`;
    throw invalidJob(
      `${key.field}.values[${falling}]`,
      `${problem}. Give more than ${least.toPrecision(4)}.`,
    );
  }
  const ofEnds = [column("earlier", before), column("later", values)];
  const leverage = column(
    "leverage",
    starts.map((start, i) => start / (ends[i] - start)),
  );
  const shiftsToZeroVariance = values
    .filter((_, i) => starts[i] < horizon.maturity)
    .map((value, i) => before[i] + (value - before[i]) / (1 - Math.sqrt(starts[i] / ends[i])));
  return {
    ...curve,
    leastLevel: level - Math.min(...shiftsToZeroVariance),
    forwardAt(time) {
      const piece = pieceAt(time);
      const [earlier, later] = ofEnds.map((at) => square(add(at(piece), shift)));
      return root(add(later, mul(leverage(piece), sub(later, earlier))));
    },
  };
}

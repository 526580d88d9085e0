// Rates and volatilities that change with time. A curve's times are points of the grid, so its forward value is
// constant over a span, and the host looks it up. A Greek shifts all of a curve's values alike.

import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { quote } from "../base/suggest.ts";
import {
  add,
  type Expr,
  entry,
  exp,
  input,
  mul,
  neg,
  root,
  square,
  sub,
} from "../compiler/formula/expression.ts";
import { knotIndex, searchable } from "../compiler/formula/lookup.ts";
import { NO_NUMBERS, type Numbers, type Table } from "../compiler/formula/traverse.ts";
import { SPAN_MIDDLE, TIME_PASSED } from "../models/clock.ts";
import { flatRate, type Market, type Parameter } from "../models/model.ts";
import { SAME_DATE, type Series } from "./dates.ts";
import { type Horizon, heldDate, isOver, type Time, yearsInOrder } from "./times.ts";

export type CurveSpec = number | { times: Time[]; values: number[] };

/** A number of the model that may change with time. */
export interface Term {
  parameter: Parameter;
  /** Over the span under way. */
  forward: Expr;
  /** The largest size of the values given. */
  largest: number;
  knots: Series[];
  numbers: Numbers;
}

/** The name of a term's input, and the key where it is given. */
export interface Key {
  name: string;
  field: string;
}

/** A variance that falls by no more than this share has only been rounded. */
const ROUNDING = 1e-12;
/** With less room than this share of a curve, the root of a variance is too steep for a derivative along the path. */
const ROOM_FOR_SLOPE = 0.01;
const TYPICAL = { rate: 0.1, volatility: 0.05 };

function flat(parameter: Parameter): Term & Pick<Market, "discount"> {
  const forward = input(parameter.name);
  const { discount } = flatRate(forward);
  return { parameter, forward, discount, largest: Math.abs(parameter.value), knots: [], numbers: NO_NUMBERS };
}

/** What all curves share. Piece i runs up to times[i], and the last goes on. */
function piecesOf(
  { times: given, values }: Exclude<CurveSpec, number>,
  { name, field }: Key,
  horizon: Horizon,
) {
  if (values.length !== given.length)
    throw invalidJob(
      `${field}.values`,
      `has ${values.length} entries. Give ${given.length}, one for each time.`,
    );
  const ends = yearsInOrder(given, (i) => `${field}.times[${i}]`, horizon);
  const starts = [0, ...ends.slice(0, -1)];
  const empty = ends.findIndex((end, i) => end - starts[i] <= SAME_DATE);
  if (empty >= 0) {
    const problem = isOver(ends[empty]) ? "is not after the valuation date" : "is given twice";
    throw invalidJob(
      `${field}.times[${empty}]`,
      `${quote(given[empty])} ${problem}. Remove it and its value.`,
    );
  }
  const value = values[ends.findLastIndex((_, i) => starts[i] < horizon.maturity)];
  const numbers = new Map<string, number | Table>([
    [`${name} as given`, value],
    [`${name} starts`, searchable(starts, LIMITS.curvePoints)],
  ]);
  const dates = starts.filter((time) => time > 0 && time < horizon.maturity).map(heldDate);
  return {
    starts,
    ends,
    shift: sub(input(name), input(`${name} as given`)),
    pieceAt: (time: Expr) => knotIndex(`${name} starts`, LIMITS.curvePoints, time),
    /** Stores a value for each piece, and gives the way to read it. */
    column(title: string, entries: number[]) {
      numbers.set(`${name} ${title}`, entries);
      return (piece: Expr | number) => entry(`${name} ${title}`, piece);
    },
    term: {
      parameter: { name, value },
      largest: Math.max(...values.map(Math.abs)),
      knots: [{ name, dates }],
      numbers,
    },
  };
}

/** From zero rates. */
export function rateTerm(spec: CurveSpec, key: Key, horizon: Horizon): Term & Pick<Market, "discount"> {
  if (typeof spec === "number") return flat({ name: key.name, value: spec, typical: TYPICAL.rate });
  const { starts, ends, shift, pieceAt, column, term } = piecesOf(spec, key, horizon);
  const accrued = starts.map((start, i) => start * (spec.values[i - 1] ?? 0));
  const forwards = ends.map((end, i) => (end * spec.values[i] - accrued[i]) / (end - starts[i]));
  const forward = column("forwards", forwards);
  const atZero = column(
    "intercepts",
    accrued.map((sofar, i) => sofar - forwards[i] * starts[i]),
  );
  return {
    ...term,
    parameter: { typical: TYPICAL.rate, ...term.parameter },
    forward: add(forward(pieceAt(SPAN_MIDDLE)), shift),
    discount(time) {
      // As time passes, the forward rates stay on their dates, and the first has been earned.
      const date = add(time, TIME_PASSED);
      const piece = pieceAt(date);
      const earned = sub(add(atZero(piece), mul(forward(piece), date)), mul(forward(0), TIME_PASSED));
      return exp(neg(add(earned, mul(shift, time))));
    },
  };
}

/** From implied volatilities. */
export function volatilityTerm(spec: CurveSpec, key: Key, horizon: Horizon): Term {
  if (typeof spec === "number")
    return flat({ name: key.name, value: spec, least: 0, typical: TYPICAL.volatility });
  const { values } = spec;
  const { starts, ends, shift, pieceAt, column, term } = piecesOf(spec, key, horizon);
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
  const piece = pieceAt(SPAN_MIDDLE);
  const [earlier, later] = [column("earlier", before), column("later", values)].map((at) =>
    square(add(at(piece), shift)),
  );
  const leverage = column(
    "leverage",
    starts.map((start, i) => start / (ends[i] - start)),
  );
  // How far all values can be lowered before some piece's variance is negative. Over a weekend that is not at all.
  const room = Math.min(
    ...values
      .filter((_, i) => starts[i] < horizon.maturity)
      .map((value, i) => before[i] + (value - before[i]) / (1 - Math.sqrt(starts[i] / ends[i]))),
  );
  return {
    ...term,
    parameter: {
      least: term.parameter.value - room,
      rough: room < ROOM_FOR_SLOPE * term.largest,
      typical: TYPICAL.volatility,
      ...term.parameter,
    },
    forward: root(add(later, mul(leverage(piece), sub(later, earlier)))),
  };
}

import { invalidJob } from "../base/errors.ts";
import {
  div,
  type Expr,
  entry,
  exp,
  ifLess,
  positive,
  safeLog,
  sub,
} from "../compiler/formula/expression.ts";
import { NO_NUMBERS, type Numbers } from "../compiler/formula/traverse.ts";
import { occurrenceOf } from "../models/clock.ts";
import type { Drop, Observable } from "../models/model.ts";
import { SAME_DATE } from "./dates.ts";
import { type Horizon, heldDate, isOver, type Time, yearsInOrder } from "./times.ts";

const FIELD = "model.cashDividends";
/** The logarithm of a price of 0. It is so low that a geometric average with one such fixing is 0 too. */
const WIPED_OUT = -1e6;

/** The drops of the first state, which is the asset's. Dividends that are over, or after the maturity, play no part. */
export function cashDividendsOf(
  given: { time: Time; amount: number }[] | undefined,
  assets: Observable[],
  horizon: Horizon,
): { drops: Drop[]; numbers: Numbers } {
  if (!given?.length) return { drops: [], numbers: NO_NUMBERS };
  if (assets.length > 1)
    throw invalidJob(
      FIELD,
      `are for one asset, and the model has ${assets.length}. Give yields in model.dividend.`,
    );
  const times: number[] = [];
  // By occurrence, which counts from 1.
  const amounts = [0];
  const years = yearsInOrder(
    given.map(({ time }) => time),
    (i) => `${FIELD}[${i}].time`,
    horizon,
  );
  for (const [i, time] of years.entries()) {
    if (isOver(time) || time > horizon.maturity + SAME_DATE) continue;
    if (time - (times.at(-1) ?? 0) > SAME_DATE) amounts[times.push(time)] = 0;
    amounts[times.length] += given[i].amount;
  }

  const [{ scale }] = assets;
  const amount = entry(FIELD, occurrenceOf(FIELD));
  const logOf = (share: Expr) => ifLess(0, share, safeLog(share), WIPED_OUT);
  const dropped = (x: Expr) =>
    ifLess(0, amount, scale ? logOf(sub(exp(x), div(amount, scale))) : positive(sub(x, amount)), x);
  return {
    drops: [{ name: FIELD, dates: times.map(heldDate), after: (state) => state.with(0, dropped(state[0])) }],
    numbers: new Map([[FIELD, amounts]]),
  };
}

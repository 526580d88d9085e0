// How built-in payoffs state a right to exercise early. estimate/exercise decides when it is used.

import { invalidJob } from "../base/errors.ts";
import { add, type Expr, log } from "../compiler/formula/expression.ts";
import { distinctDates } from "../market/dates.ts";
import { type Horizon, isPast, type Schedule } from "../market/times.ts";
import type { Dynamics, Observable } from "../models/dynamics.ts";
import { contractOf, pay, right } from "./contract.ts";
import { datesOf, type Payoff, pastDatesNotice, type Setting } from "./payoff.ts";

const FIELD = "payoff.exercise";
/** In years: three seconds. A call is best exercised just before a dividend, and a put just after. */
const JUST_BEFORE = 1e-7;
/**
 * The dates that first stand for exercise at any time, as shares of the maturity: even ones, and ever closer ones
 * towards now, as a right may be used within days or never. Training shows where more are needed.
 */
const FIRST_SHARES = [
  ...Array.from({ length: 10 }, (_, i) => 2 ** (i - 14)),
  ...Array.from({ length: 16 }, (_, i) => (i + 1) / 16),
];

/** As a price and not relative to the spot, so that a policy stays where it is when a Greek moves the spot. */
export function regressorOf({ coordinate, scale }: Observable): Expr {
  return scale ? add(coordinate, log(scale)) : coordinate;
}

/** The model's states, with the assets first. */
export function stateRegressors({ assets, underlying, states }: Dynamics): Expr[] {
  const ordered = underlying ? [underlying, ...assets.filter((asset) => asset !== underlying)] : assets;
  return [
    ...ordered.map(regressorOf),
    ...states.filter((state) => !assets.some(({ coordinate }) => coordinate === state)),
  ];
}

/** An option that pays `value` on one of the given dates, at the holder's choice; with no dates, at the maturity. */
export function exercisable(
  value: Expr,
  given: number | Schedule | undefined,
  horizon: Horizon,
  regressors: Expr[],
): Pick<Payoff, "contract" | "schedules" | "notices"> {
  if (given === undefined) return { contract: contractOf({ closing: [pay(value)] }) };
  const { dates, past } = datesOf(given, FIELD, horizon);
  if (dates.length === 0) throw invalidJob(FIELD, "has no date after the valuation date. Add one.");
  return {
    contract: contractOf({ events: [{ name: FIELD, actions: [right(1, value)] }], regressors }),
    schedules: [{ name: FIELD, dates }],
    notices: pastDatesNotice(FIELD, past, "The option is taken not to have been exercised on them."),
  };
}

/** An option that pays `value` whenever the holder chooses, now included. */
export function exercisableAtAnyTime(
  value: Expr,
  { model, maturity }: Setting,
  regressors: Expr[],
): Pick<Payoff, "contract" | "schedules" | "anyTime"> {
  const dividends = model.ownDates.cashDividends?.dates ?? [];
  const before = dividends
    .map((date) => ({ ...date, time: date.time - JUST_BEFORE }))
    .filter(({ time }) => !isPast(time));
  // Where a rate changes, waiting may cease to pay at once.
  const knots = model.ownDates.knots.flatMap(({ dates }) => dates).filter(({ time }) => time < maturity);
  const anyTime = (shares: number[]) => ({
    name: FIELD,
    dates: distinctDates([
      ...dividends,
      ...before,
      ...shares
        .map((share) => ({ time: share * maturity, thetaShift: share }))
        .filter(({ time }) => !isPast(time)),
      ...knots,
    ]),
  });
  return {
    contract: contractOf({
      opening: [right(1, value)],
      events: [{ name: FIELD, actions: [right(1, value)] }],
      regressors,
      isExercisedAnyTime: true,
    }),
    schedules: [anyTime(FIRST_SHARES)],
    anyTime,
  };
}

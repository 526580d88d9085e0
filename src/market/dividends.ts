import { SAME_DATE, type Series } from "./dates.ts";
import { byDate, fixedDate, type Horizon, isPast, type Time, yearsInOrder } from "./times.ts";

export interface CashDividends extends Series {
  /** One for each date. */
  amounts: number[];
}

/** Those that are still to come by the maturity. Amounts on one date are added up. */
export function cashDividendsOf(
  given: { time: Time; amount: number }[],
  field: string,
  horizon: Horizon,
): CashDividends {
  const years = yearsInOrder(
    given.map(({ time }) => time),
    (i) => `${field}[${i}].time`,
    horizon,
  );
  const due = byDate(years).filter(({ time }) => !isPast(time) && time <= horizon.maturity + SAME_DATE);
  return {
    name: field,
    dates: due.map(({ time }) => fixedDate(time)),
    amounts: due.map(({ indices }) => indices.reduce((sum, i) => sum + given[i].amount, 0)),
  };
}

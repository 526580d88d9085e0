import { SAME_DATE, type Series } from "./dates.ts";
import { fixedDate, type Horizon, isPast, type Time, yearsInOrder } from "./times.ts";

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
  const times: number[] = [];
  const amounts: number[] = [];
  const years = yearsInOrder(
    given.map(({ time }) => time),
    (i) => `${field}[${i}].time`,
    horizon,
  );
  for (const [i, time] of years.entries()) {
    if (isPast(time) || time > horizon.maturity + SAME_DATE) continue;
    if (time - (times.at(-1) ?? 0) > SAME_DATE) amounts[times.push(time) - 1] = 0;
    amounts[times.length - 1] += given[i].amount;
  }
  return { name: field, dates: times.map(fixedDate), amounts };
}

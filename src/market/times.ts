// Reads the times and schedules of a job into years from now. The clock is never read.

import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { quote } from "../base/suggest.ts";
import { type Instant, SAME_DATE } from "./dates.ts";

/** Years, a tenor such as "6M", or a date such as "2027-06-18". */
export type Time = number | string;
export type Schedule = Time[] | { every: Time; from?: Time; until?: Time };

/** What a job's times are read against. */
export interface Horizon {
  maturity: number;
  valuationDate: string | undefined;
}

const TENOR = /^(\d+(?:\.\d+)?)([DWMY])$/i;
const DATE = /^\d{4}-\d{2}-\d{2}$/;
const DAYS_A_YEAR = 365;
const A_YEAR: Record<string, number> = { D: DAYS_A_YEAR, W: DAYS_A_YEAR / 7, M: 12, Y: 1 };
const DAY_MILLISECONDS = 86_400_000;
const MATURITIES = { least: 1e-9, most: 1e4 };

/** True for text in the form of a tenor or a date. */
export function isTimeText(text: string): boolean {
  return TENOR.test(text) || DATE.test(text);
}

function dayOf(date: string, field: string): number {
  if (!DATE.test(date)) throw invalidJob(field, `must be a date such as "2026-12-18"; got ${quote(date)}.`);
  const parsed = new Date(`${date}T00:00:00Z`);
  // 30 February is read as a day in March, and so comes back as other text.
  if (parsed.toJSON()?.startsWith(date)) return parsed.getTime() / DAY_MILLISECONDS;
  throw invalidJob(
    field,
    `${quote(date)} is not a day of the calendar. Write year-month-day, and check the last two.`,
  );
}

export function yearsOf(
  time: Time,
  field: string,
  { valuationDate }: Pick<Horizon, "valuationDate">,
): number {
  if (typeof time === "number") return time;
  const [, count, unit] = TENOR.exec(time) ?? [];
  if (count) {
    const years = Number(count) / A_YEAR[unit.toUpperCase()];
    if (years <= MATURITIES.most) return years;
    throw invalidJob(field, `must be a time of at most 1e4 years; got ${quote(time)}.`);
  }
  if (!DATE.test(time)) {
    const forms =
      'a number of years, a tenor such as "90D", "2W", "6M" or "3Y", or a date such as "2027-06-18"';
    throw invalidJob(field, `must be ${forms}; got ${quote(time)}.`);
  }
  const day = dayOf(time, field);
  if (valuationDate !== undefined) return (day - dayOf(valuationDate, "valuationDate")) / DAYS_A_YEAR;
  throw invalidJob(
    field,
    "is a date, and the job has no valuationDate to count from. Add that key, or give a tenor.",
  );
}

/** A length of time, which a date is not. */
export function durationOf(time: Time, field: string): number {
  const isDate = typeof time === "string" && DATE.test(time);
  const years = isDate ? -1 : yearsOf(time, field, { valuationDate: undefined });
  if (years >= 0) return years;
  throw invalidJob(field, `must be a length of time, such as "6M" or 0.5; got ${quote(time)}.`);
}

export function horizonOf({
  maturity: given,
  valuationDate,
}: {
  maturity: Time;
  valuationDate?: string;
}): Horizon {
  if (valuationDate !== undefined) dayOf(valuationDate, "valuationDate");
  const maturity = yearsOf(given, "maturity", { valuationDate });
  if (maturity >= MATURITIES.least && maturity <= MATURITIES.most) return { maturity, valuationDate };
  const requirement = DATE.test(String(given))
    ? `must be after the valuationDate, ${valuationDate}`
    : "must be a positive number of years, from 1e-9 to 1e4";
  throw invalidJob("maturity", `${requirement}; got ${quote(given)}.`);
}

/** A list of times, which may repeat but not go back. */
export function yearsInOrder(times: Time[], fieldOf: (index: number) => string, horizon: Horizon): number[] {
  const years = times.map((time, i) => yearsOf(time, fieldOf(i), horizon));
  const late = years.findIndex((time, i) => time < years[i - 1] - SAME_DATE);
  if (late < 0) return years;
  throw invalidJob(
    fieldOf(late),
    `${quote(times[late])} is before ${quote(times[late - 1])}. List the dates in order.`,
  );
}

function refuseAfterMaturity(years: number, given: Time, field: string, { maturity }: Horizon): void {
  if (years <= maturity + SAME_DATE) return;
  const [late, end] = [years, maturity].map((time) => Number(time.toPrecision(9)));
  const problem = `${quote(given)} is after the maturity: in years from now, ${late} against ${end}`;
  throw invalidJob(field, `${problem}. Remove it, or move the maturity.`);
}

function regularTimes(rule: Exclude<Schedule, Time[]>, field: string, horizon: Horizon): number[] {
  const every = durationOf(rule.every, `${field}.every`);
  const [from, until] = (["from", "until"] as const).map((key) => {
    const given = rule[key];
    if (given === undefined) return key === "from" ? every : horizon.maturity;
    const years = yearsOf(given, `${field}.${key}`, horizon);
    refuseAfterMaturity(years, given, `${field}.${key}`, horizon);
    return years;
  });
  const length = Math.floor((until - from + SAME_DATE) / every) + 1;
  if (length < 1)
    throw invalidJob(field, "has no date, as it would end before it begins. Change every, from or until.");
  if (!(length <= LIMITS.dates))
    throw invalidJob(`${field}.every`, `gives more than ${LIMITS.dates} dates. Choose a longer interval.`);
  return Array.from({ length }, (_, k) => from + k * every);
}

/** True for a time up to the valuation date. */
export function isPast(time: number): boolean {
  return time <= SAME_DATE;
}

/** A date that stays where it is in the calendar as time passes. */
export function fixedDate(time: number): Instant {
  return { time, thetaShift: 1 };
}

/** The times that a schedule lists, in order, with its repeats and its past. */
export function listedTimes(schedule: Schedule, field: string, horizon: Horizon): number[] {
  if (!Array.isArray(schedule)) return regularTimes(schedule, field, horizon);
  const times = yearsInOrder(schedule, (i) => `${field}[${i}]`, horizon);
  for (const [i, time] of times.entries()) refuseAfterMaturity(time, schedule[i], `${field}[${i}]`, horizon);
  return times;
}

/** Each distinct date among times that are in order, with the indices at which it is listed. */
export function byDate(times: number[]): { time: number; indices: number[] }[] {
  const dates: ReturnType<typeof byDate> = [];
  for (const [i, time] of times.entries()) {
    if (i === 0 || time - times[i - 1] > SAME_DATE) dates.push({ time, indices: [] });
    dates[dates.length - 1].indices.push(i);
  }
  return dates;
}

/** A schedule's distinct dates that are still to come, how often it lists each, and how many of its entries are past. */
export function readSchedule(
  schedule: Schedule,
  field: string,
  horizon: Horizon,
): { dates: Instant[]; counts: number[]; past: number } {
  const times = listedTimes(schedule, field, horizon);
  const ahead = times.filter((time) => !isPast(time));
  const distinct = byDate(ahead);
  return {
    dates: distinct.map(({ time }) => fixedDate(time)),
    counts: distinct.map(({ indices }) => indices.length),
    past: times.length - ahead.length,
  };
}

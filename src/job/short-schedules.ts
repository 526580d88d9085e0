// "6M" is half a year, and six months of the calendar may be a day or two less. A rule that was meant to end on a
// date then loses its last one, which may be a whole coupon; and a date that was meant to be today is still to come.

import type { Warning } from "../base/warning.ts";
import { SAME_DATE } from "../market/dates.ts";
import { durationOf, readSchedule, yearsOf } from "../market/times.ts";
import { regularDatesIn } from "../schema/numbers.ts";
import { jobSchema, type ValidJob } from "./schema.ts";

/** In years: the shortest month, and the most by which whole months differ from twelfths of a year. */
const SHORTEST_MONTH = 28 / 365;
const NEAR_MISS = 3 / 365;

export function shortSchedules(job: ValidJob): Warning[] {
  return regularDatesIn(jobSchema, job).flatMap(({ path: field, rule }) => {
    const every = durationOf(rule.every, field);
    const { dates, past } = readSchedule(rule, field, job);
    const from = yearsOf(rule.from ?? every, field, job);
    const isJustAfter = (index: number, time: number) => from + index * every - time <= NEAR_MISS + SAME_DATE;
    const losesLast = isJustAfter(past + dates.length, yearsOf(rule.until ?? job.maturity, field, job));
    if (every < SHORTEST_MONTH || !(losesLast || (past > 0 && isJustAfter(past, 0)))) return [];
    const problem = losesLast
      ? "one more date would fall just after the schedule's end, and is left out"
      : "a date falls just after the valuation date, and is still to come";
    const message = `${field}: ${problem}. A month counts as 1/12 of a year; to follow the calendar, list the dates.`;
    return [{ code: "short-schedule", message }];
  });
}

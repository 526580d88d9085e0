import type { Schedule, Time } from "../market/times.ts";
import { type Cell, type Context, refuse } from "./context.ts";
import { datesOf, tenorOf } from "./dates.ts";
import { squash } from "./keys.ts";
import { type NumericCell, readNumber } from "./number-cells.ts";

const YEARS = { kind: "time", unit: "years" } as const;
const FREQUENCIES = new Map(
  Object.entries({
    daily: "1D",
    weekly: "1W",
    monthly: "1M",
    quarterly: "3M",
    semiannual: "6M",
    annual: "1Y",
  }),
);

function dateIn(cell: Cell, context: Context): string | undefined {
  const [date, other] = datesOf(cell.text, cell.dateOrder ?? context.dateOrder);
  if (!other) return date;
  const remedy = "Write it as one of those, or end its header with (dd/mm/yyyy) or (mm/dd/yyyy).";
  return refuse(
    cell,
    `may be ${date} or ${other}: the file's dates do not settle whether the day or the month comes first. ${remedy}`,
  );
}

export function readDate(cell: Cell, context: Context): string {
  return dateIn(cell, context) ?? refuse(cell, "is not a date. Write one such as 2026-12-18.");
}

export function readTime(cell: Cell, context: Context): Time {
  const { text, unit } = cell;
  // Too short for a date, unless it is a spreadsheet's serial.
  const isCount = (unit ? /^[\d.,]{1,5}$/ : /^\d{1,4}(\.\d+)?$/).test(text);
  const written = isCount ? undefined : (tenorOf(text) ?? dateIn(cell, context));
  if (written) return written;
  const count = readNumber({ ...cell, description: YEARS }, context);
  return unit && count > 0 ? `${count}${unit}` : count;
}

/** A count, a list of times, or a rule such as "monthly" or "every 3M from 1Y until 2Y". */
export function readSchedule(cell: NumericCell, context: Context): number | Schedule {
  const timeOf = (text: string) => readTime({ ...cell, text: text.trim() }, context);
  const frequency = FREQUENCIES.get(squash(cell.text).replace(/(?<=annual)ly$/, ""));
  if (frequency) return { every: frequency };
  const [, every, from, until] =
    /^every (\S+(?: [a-z]+?)??)(?: from (.+?))?(?: until (.+))?$/i.exec(cell.text) ?? [];
  if (every)
    return {
      every: timeOf(every),
      ...(from && { from: timeOf(from) }),
      ...(until && { until: timeOf(until) }),
    };

  const bare = cell.text.replace(/^\[|\]$/g, "");
  if (tenorOf(cell.text)) refuse(cell, `may be one date or an interval. Write [${bare}] or "every ${bare}".`);
  if (datesOf(bare).length > 0) return [timeOf(bare)];
  if (/^\d+([.,]\d+)?$/.test(cell.text)) return readNumber(cell, context);
  const separator = /[;|\n]/.test(bare) ? /[;|\n]/ : /, |,(?=\d{4}-)|(?<=\p{L}),/u.test(bare) ? "," : / +/;
  return bare
    .split(separator)
    .filter((part) => part.trim())
    .map(timeOf);
}

/** Numbers with their times, as in "6M: 2 | 1Y: 3". Undefined for a cell in another form. */
export function readDated(cell: NumericCell, context: Context): [Time, number][] | undefined {
  if (!cell.text.includes(":")) return undefined;
  const points = cell.text.split(/[;|\n]/).map((point) => point.split(":").map((part) => part.trim()));
  if (points.some(({ length }) => length !== 2)) return undefined;
  return points.map(([time, value]) => [
    readTime({ ...cell, unit: undefined, text: time }, context),
    readNumber({ ...cell, text: value }, context),
  ]);
}

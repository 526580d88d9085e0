import { input, sub } from "../compiler/formula/expression.ts";
import { type Numbers, named } from "../compiler/formula/traverse.ts";

/** Times closer than this, in years, are one date. */
export const SAME_DATE = 1e-9;

/** In formulas, the job's number of that name. Theta moves it, and so lets time pass. */
export const MATURITY = input("maturity");
const GIVEN_MATURITY = input("maturity as given");
export const TIME_PASSED = sub(GIVEN_MATURITY, MATURITY);

export function maturityNumbers(maturity: number): Numbers {
  return named({ [MATURITY.name]: maturity, [GIVEN_MATURITY.name]: maturity });
}

/** A time at which something happens, in years from now. */
export interface Instant {
  time: number;
  /** How far it moves when theta moves the maturity by 1. */
  thetaShift: number;
}

/** The dates of something that may happen several times: in order, after now and up to the maturity. */
export interface Series {
  /** Unique in a job. It names the series' table in the grid. */
  name: string;
  dates: Instant[];
  /** True for `evenDates`, which a job gives by their number alone. */
  isCounted?: boolean;
}

/** `count` dates at equal distances, the last at the maturity. They stretch with it. */
export function evenDates(count: number, maturity: number): Instant[] {
  return Array.from({ length: count }, (_, k) => ({
    time: ((k + 1) / count) * maturity,
    thetaShift: (k + 1) / count,
  }));
}

/** The dates in order, each once. Of two that coincide, the one that is given first stays. */
export function distinctDates(dates: Instant[]): Instant[] {
  const sorted = dates.map((date, rank) => ({ date, rank })).sort((a, b) => a.date.time - b.date.time);
  const kept: typeof sorted = [];
  for (const each of sorted) {
    const last = kept.at(-1);
    if (!last || each.date.time - last.date.time > SAME_DATE) kept.push(each);
    else if (each.rank < last.rank) kept[kept.length - 1] = each;
  }
  return kept.map(({ date }) => date);
}

// Level 0 has a point on every date, and each further level halves every step. The grid is cut into spans that all have
// the same number of equal steps, and every date ends a span. So a kernel is two plain loops, over spans and over
// steps, and what differs from span to span is in tables.

import type { Table } from "../compiler/formula/traverse.ts";
import { distinctDates, type Instant, SAME_DATE, type Series } from "../market/dates.ts";
import { GRID_TABLES } from "../models/clock.ts";

const NOW: Instant = { time: 0, thetaShift: 0 };
/** Lengths whose ratio is this close to a whole number count as that multiple. */
const SLACK = 1e-7;

/** The dates of a job, from now to the maturity. */
export class Timeline {
  /** The ends of the gaps between dates; the last is the maturity. */
  readonly ends: Instant[];
  private readonly gaps: number[];

  constructor(
    readonly maturity: number,
    private readonly series: Series[],
  ) {
    const inside = series.flatMap(({ dates }) => dates).filter(({ time }) => time < maturity - SAME_DATE);
    this.ends = [...distinctDates(inside), { time: maturity, thetaShift: 1 }];
    this.gaps = this.ends.map(({ time }, i) => time - (this.ends[i - 1] ?? NOW).time);
  }

  get isScheduled(): boolean {
    return this.series.some(({ isCounted }) => !isCounted);
  }

  /** How far theta may move the maturity down and up before two dates meet. */
  get room(): { down: number; up: number } {
    const closing = (side: number) =>
      this.ends.reduce((least, { thetaShift }, i) => {
        const speed = side * (thetaShift - (this.ends[i - 1] ?? NOW).thetaShift);
        return speed > 0 ? Math.min(least, this.gaps[i] / speed) : least;
      }, Infinity);
    return { down: closing(1), up: closing(-1) };
  }

  /** The fewest steps with which no step is much longer than the mean gap. */
  get balancedSteps(): number {
    const mean = this.maturity / this.gaps.length;
    return this.gaps.reduce((steps, gap) => steps + Math.max(1, Math.round(gap / mean)), 0);
  }

  /** The grid whose level 0 has this many steps, or one for each gap if that is more. */
  grid(baseSteps: number): TimeGrid {
    const steps = stepsByGap(this.gaps, Math.max(baseSteps, this.gaps.length));
    const stepsPerSpan = steps.reduce(greatestCommonDivisor);
    const bounds = [NOW];
    for (const [i, to] of this.ends.entries()) {
      const from = this.ends[i - 1] ?? NOW;
      const spans = steps[i] / stepsPerSpan;
      for (let k = 1; k < spans; k++) bounds.push(partWay(from, to, k / spans));
      bounds.push(to);
    }
    const bySpan = (at: (start: number, end: number) => number) =>
      bounds.slice(1).map(({ time }, span) => at(bounds[span].time, time));
    const tables = new Map<string, Table>([
      [GRID_TABLES.thetaShift, bounds.map(({ thetaShift }) => thetaShift)],
      [GRID_TABLES.offset, bounds.map(({ time, thetaShift }) => time - thetaShift * this.maturity)],
      [GRID_TABLES.middle, bySpan((start, end) => (start + end) / 2)],
      [GRID_TABLES.end, bySpan((_, end) => end)],
    ]);
    for (const { name, dates } of this.series)
      tables.set(GRID_TABLES.occurrence(name), occurrences(dates, bounds));
    return new TimeGrid(bounds, stepsPerSpan, this.isScheduled, tables);
  }
}

export class TimeGrid {
  constructor(
    private readonly bounds: Instant[],
    /** On level 0. */
    readonly stepsPerSpan: number,
    /** True if the job names dates. Its kernels must then serve any others, so that new dates compile nothing. */
    readonly isScheduled: boolean,
    readonly tables: ReadonlyMap<string, Table>,
  ) {}

  get spans(): number {
    return this.bounds.length - 1;
  }

  /** The time at which this share of the steps has been taken. */
  timeAt(share: number): number {
    const span = Math.min(Math.floor(share * this.spans), this.spans - 1);
    return partWay(this.bounds[span], this.bounds[span + 1], share * this.spans - span).time;
  }

  /** The grid from the start of this span on. */
  from(span: number): TimeGrid {
    const tables = new Map<string, Table>();
    for (const [name, table] of this.tables) tables.set(name, Float64Array.from(table).subarray(span));
    return new TimeGrid(this.bounds.slice(span), this.stepsPerSpan, this.isScheduled, tables);
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

function partWay(from: Instant, to: Instant, share: number): Instant {
  const between = (key: keyof Instant) => from[key] + share * (to[key] - from[key]);
  return { time: between("time"), thetaShift: between("thetaShift") };
}

/** Shares out `total` steps among the gaps, so that the longest step is as short as it can be. */
function stepsByGap(gaps: number[], total: number): number[] {
  if (gaps.length === 1 || gaps.length === total) return gaps.map(() => total / gaps.length);
  const stepsAt = (length: number) => gaps.map((gap) => Math.max(1, Math.ceil(gap / length - SLACK)));
  const sum = (terms: number[]) => terms.reduce((a, b) => a + b);
  let [tooShort, longEnough] = [0, sum(gaps)];
  let length = longEnough / 2;
  while (tooShort < length && length < longEnough) {
    if (sum(stepsAt(length)) <= total) longEnough = length;
    else tooShort = length;
    length = (tooShort + longEnough) / 2;
  }
  const steps = stepsAt(longEnough);
  const longestFirst = [...gaps.keys()].sort((a, b) => gaps[b] / steps[b] - gaps[a] / steps[a]);
  for (const gap of longestFirst.slice(0, total - sum(steps))) steps[gap]++;
  return steps;
}

/** For each span, which of the dates falls on its end: from 1, or 0 for none. */
function occurrences(dates: Instant[], bounds: Instant[]): Float64Array {
  const due = new Float64Array(bounds.length - 1);
  let span = 0;
  for (const [index, { time }] of dates.entries()) {
    const distance = (at: number) => Math.abs(bounds[at + 1].time - time);
    while (span + 1 < due.length && distance(span + 1) < distance(span)) span++;
    due[span] = index + 1;
  }
  return due;
}

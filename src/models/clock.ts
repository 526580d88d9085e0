// Time as formulas see it. A span lies between two bounds; simulate/grid.ts gives the numbers behind these.

import { add, div, type Expr, entry, input, mul, sub } from "../compiler/formula/expression.ts";
import type { Numbers, Table } from "../compiler/formula/traverse.ts";
import { SPAN_INDEX } from "../compiler/program.ts";
import { MATURITY } from "../market/dates.ts";

export const TIME = input("time");

/** Steps of the fine path in each span. */
export const STEPS_PER_SPAN = input("steps per span");

/** The names of the grid's tables. Those of the bounds have one more entry than there are spans. */
export const GRID_TABLES = {
  thetaShift: "theta shift of bound",
  offset: "offset of bound",
  middle: "middle of span",
  end: "end of span",
  occurrence: (series: string) => `occurrence of ${series}`,
};

/** A formula of the maturity, so that theta, which differentiates by that, moves each bound by its own share. */
function boundAt(index: Expr): Expr {
  return add(mul(entry(GRID_TABLES.thetaShift, index), MATURITY), entry(GRID_TABLES.offset, index));
}

export const SPAN_START = boundAt(SPAN_INDEX);
export const SPAN_END = boundAt(add(SPAN_INDEX, 1));
export const FINE_STEP = div(sub(SPAN_END, SPAN_START), STEPS_PER_SPAN);

/** These look up a span's rates and conditions, and so do not move with theta. */
export const SPAN_MIDDLE = entry(GRID_TABLES.middle, SPAN_INDEX);
export const SPAN_DATE = entry(GRID_TABLES.end, SPAN_INDEX);

/** Which date of the series, from 1, the span ends on; 0 for none. */
export function occurrenceOf(series: string): Expr {
  return entry(GRID_TABLES.occurrence(series), SPAN_INDEX);
}

/** For evaluating formulas with no grid: each of these times stands for a span around it. */
export function clockAt(times: number[] | Float64Array): Numbers {
  return new Map<string, number | Table>([
    [TIME.name, times[0]],
    [SPAN_INDEX.name, 0],
    [GRID_TABLES.middle, times],
    [GRID_TABLES.end, times],
  ]);
}

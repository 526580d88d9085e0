// Finds the times at which a user's formulas switch, as t > 0.3 does, or have a kink. Interval arithmetic either shows
// that a condition holds or fails throughout a range of times, or the range is halved; so no window is missed.

import { LIMITS } from "../base/limits.ts";
import type { Expr } from "../compiler/formula/expression.ts";
import { bounding, type Interval } from "../compiler/formula/interval.ts";
import { dependenceOn, fold, type Numbers } from "../compiler/formula/traverse.ts";
import { SAME_DATE } from "../market/dates.ts";
import { TIME } from "../models/clock.ts";
import { type PathDependence, signedDistanceOf } from "../models/switches.ts";

/** A switch is located to this share of the maturity, which is a few last digits. */
const RESOLUTION = 1e-15;
/**
 * The operations that a job's search may take, so that a hopeless one ends soon. A condition on the time alone is
 * `needed`. A kink, or a condition on the state too, is `optional`: the value is right even if it is not found.
 */
const WORK = { needed: 5e7, optional: 1e7 };
/** Each switch costs every path a step, so an optional condition with very many is left off the grid. */
const MOST_SWITCHES = { needed: LIMITS.dates, optional: 512 };
/** What a range costs beside its formula, in operations. */
const WORK_OF_RANGE = 8;

type Need = keyof typeof WORK;

export class SwitchSearch {
  private readonly workLeft = { ...WORK };

  constructor(private readonly maturity: number) {}

  /**
   * The times at which a formula switches or has a kink; undefined if they are too many. `points` give the job's
   * numbers and a few different states: a time counts if the formula switches there in all of them.
   */
  timesOf(formula: Expr, points: Numbers[], dependsOnPath: PathDependence): number[] | undefined {
    const inTime = dependenceOn(TIME);
    const distances: Record<Need, Expr[]> = { needed: [], optional: [] };
    fold((node) => {
      const distance = signedDistanceOf(node);
      if (distance && inTime(distance))
        distances[node.op === "ifLess" && !dependsOnPath(distance) ? "needed" : "optional"].push(distance);
    })(formula);

    const times = new Set<number>();
    for (const distance of distances.needed) {
      const found = this.crossings(distance, points[0], "needed");
      for (const time of found ?? []) times.add(time);
      if (!found || times.size > LIMITS.dates) return undefined;
    }
    const optional = distances.optional.flatMap((distance) =>
      (dependsOnPath(distance) ? points : points.slice(0, 1))
        .map((numbers) => this.crossings(distance, numbers, "optional") ?? [])
        .reduce((common, own) => common.filter((a) => own.some((b) => Math.abs(a - b) <= SAME_DATE))),
    );
    return [...times, ...optional];
  }

  /** The times at which `distance` may begin or cease to be above 0. */
  crossings(distance: Expr, numbers: Numbers, need: Need): number[] | undefined {
    const { maturity, workLeft } = this;
    if (workLeft[need] < 0) return undefined;
    const { over, work } = bounding(distance, numbers, TIME);
    const found: [number, number][] = [];
    const pending: Interval[] = [[0, maturity]];
    for (let range = pending.pop(); range; range = pending.pop()) {
      workLeft[need] -= work + WORK_OF_RANGE;
      if (workLeft[need] < 0 || found.length > MOST_SWITCHES[need]) return undefined;
      const [least, greatest] = over(range);
      if (least > 0 || greatest <= 0) continue;
      const [from, to] = range;
      const middle = (from + to) / 2;
      const last = found.at(-1);
      if (to - from > RESOLUTION * maturity) pending.push([middle, to], [from, middle]);
      else if (last && from - last[1] <= SAME_DATE) last[1] = to;
      else found.push([from, to]);
    }
    return found.map(([from, to]) => (from + to) / 2);
  }
}

// Planning for quasi-random samples, whose gain over independent ones grows with their number.

import { gainOf, type Moments } from "../../base/moments.ts";
import type { LevelPlan } from "./allocate.ts";

/** From this gain on, samples past a power of two add little until the next is reached. */
const DOUBLING_GAIN = 16;
/** Counts are rounded up to this many binary digits, and to a multiple of the unit: four points a replicate. */
const TIDY = { digits: 5, unit: 128 };

/** How a level's variance will fall, from that of one sample and the samples so far. */
export function outlookOf(
  variance: number,
  seen?: Moments,
): Pick<LevelPlan, "variance" | "growth" | "doubles"> {
  const gain = seen ? gainOf(seen) : 1;
  if (!seen?.replicates || gain === 1) return { variance, growth: 0, doubles: false };
  // One point a replicate gains nothing, and the gain is taken to go on growing as it has since then.
  const points = seen.count / seen.replicates.counts.length;
  const growth = Math.min(Math.log(gain) / Math.log(Math.max(points, 2)), 1);
  return { variance: (variance / gain) * seen.count ** growth, growth, doubles: gain >= DOUBLING_GAIN };
}

export function nearestPowerOfTwo(count: number): number {
  return 2 ** Math.round(Math.log2(count));
}

/** A count of quasi-random samples that gives each replicate a few whole, evenly spread sets of points. */
export function tidyCount(count: number): number {
  const unit = Math.max(TIDY.unit, 2 ** (Math.floor(Math.log2(count)) + 1 - TIDY.digits));
  return unit * Math.ceil(count / unit);
}

// The size of a user's parameter says little of the distance over which the value bends: a strike on a return may be
// 1e-9. So its step is fitted to pilot paths. It grows until it moves the payoff enough, and shrinks while the value
// bends within it.

import { LIMITS } from "../../base/limits.ts";
import { type Moments, varianceOf } from "../../base/moments.ts";
import { emptyTally, type LevelSampler, type Tally } from "../controller/sampler.ts";
import { weightedSum } from "../controller/state.ts";
import { type Adjustments, greekOutputs, replanned, type WithGreeks } from "./plan.ts";
import { stepErrorOf } from "./readings.ts";
import { SHORTENING } from "./stencil.ts";

/** By level. A parameter may act only from a path's second step on. */
export const PILOT_SAMPLES = [4096, 1024, 256];
/**
 * The least that a step must move the payoff, as a root mean square over paths. A share of its size keeps clear of
 * rounding; and where it jumps, a share of its standard deviation takes about one path in 100 across.
 */
const LEAST_RESPONSE = { ofSize: 1e-3, ofDeviation: 0.1 };
/** A step that no pilot path feels can grow this much before one path in 16 does. */
const MOST_GROWTH = PILOT_SAMPLES[0] / 16;

const rootMeanSquare = (moments: Moments) => Math.hypot(moments.mean, Math.sqrt(varianceOf(moments)));

/** What the pilot shows of the step of the Greek with this index. `shortfall` is above 1 for one that is too short. */
function judged({ greeks, facts }: WithGreeks, index: number, tallies: Tally[]) {
  const names = Object.values(greekOutputs(index)).filter((name) => name in tallies[0].secondary);
  const levelsOf = (name: string) => tallies.map(({ secondary }) => secondary[name]);
  const means = names.map((name) => [
    name,
    weightedSum(
      levelsOf(name),
      tallies.map(() => 1),
    ),
  ]);
  const responseOf = (name: string) => greeks[index].step * Math.max(...levelsOf(name).map(rootMeanSquare));
  const response = responseOf(greekOutputs(index).greek);
  const payoff = tallies[0].fine;
  const forRounding = LEAST_RESPONSE.ofSize * rootMeanSquare(payoff);
  const forJumps = facts.isPathwise ? 0 : LEAST_RESPONSE.ofDeviation * Math.sqrt(varianceOf(payoff));
  return {
    bends: stepErrorOf(index, Object.fromEntries(means)).matters,
    isClearOfRounding: names.some((name) => responseOf(name) > forRounding),
    shortfall: response > 0 ? Math.max(forRounding, forJumps) / response : Infinity,
  };
}

/** Fits each step that still needs it. `pilotOf` gives the job's sampler, and its deepest level. */
export async function withFittedSteps<Prepared extends WithGreeks>(
  given: Prepared,
  adjustments: Adjustments,
  pilotOf: (prepared: Prepared) => { sampler: LevelSampler; deepest: number } | undefined,
): Promise<Prepared> {
  const { fitted } = adjustments;
  const searches = new Set(
    given.greeks.flatMap(({ recipe: { isFitted, parameter } }, index) =>
      isFitted && !fitted.has(parameter) ? { index, parameter, stretch: 1, lastStep: 0, hasBent: false } : [],
    ),
  );
  let prepared = given;
  while (searches.size > 0) {
    const pilot = pilotOf(prepared);
    if (!pilot || pilot.deepest < 0) break;
    const demands = PILOT_SAMPLES.slice(0, pilot.deepest + 1).map((count, level) => ({
      level,
      count,
      tally: emptyTally(),
    }));
    await pilot.sampler.extend(demands, () => false);
    const tallies = demands.map(({ tally }) => tally);
    // A blow-up spoils every output, and is put down to the step that has grown most.
    const blewUp = tallies.some(({ blownUp }) => blownUp);
    const judgeable = blewUp
      ? [[...searches].reduce((a, b) => (b.stretch > a.stretch ? b : a))]
      : [...searches];

    for (const search of judgeable) {
      const { step, canShorten } = prepared.greeks[search.index];
      const { bends, isClearOfRounding, shortfall } = judged(prepared, search.index, tallies);
      const canGrow =
        !search.hasBent &&
        (step > search.lastStep || !canShorten) &&
        MOST_GROWTH * step < LIMITS.largestNumber;
      // Rounding looks like a bend too, so a faint one counts only once no longer step is left to try.
      const isTooLong = bends && (isClearOfRounding || (!canGrow && search.stretch > 1));
      const isTooShort = !isTooLong && !search.hasBent && shortfall > 1;
      if (blewUp || (isTooShort && !canGrow)) {
        search.stretch = 1;
        searches.delete(search);
      } else if (isTooShort) search.stretch *= Math.min(2 * shortfall, MOST_GROWTH);
      else if (isTooLong && canShorten) search.stretch /= SHORTENING;
      else searches.delete(search);
      search.hasBent ||= isTooLong;
      search.lastStep = step;
      fitted.set(search.parameter, search.stretch);
    }
    prepared = replanned(given, adjustments);
  }
  return prepared;
}

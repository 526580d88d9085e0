// A user's payoff is looked at near the start and far from it, for the sizes that a built-in payoff states.

import type { Problem } from "../../analysis/problem.ts";
import { movedBy } from "../../analysis/reach.ts";
import { magnitudeOf } from "../../analysis/rounding.ts";
import { sketchOf } from "../../analysis/sketch.ts";
import { abs, max } from "../../compiler/formula/expression.ts";
import { NO_NUMBERS } from "../../compiler/formula/traverse.ts";
import { offersOf } from "./conditional.ts";
import { peakOf } from "./peak.ts";

/** Standard deviations past which a normal falls about once in 5e7 times. */
const FAR = 5.5;
/** How far jumps or a changing diffusion are taken to carry a path as often. */
const FAR_IN_FAT_TAILS = 20;
/**
 * The factors by which a peak stands out from the usual payments, and an offer from the peak. An offer of `never` times
 * the peak comes from a number such as 1e9, which stands for no limit.
 */
const OUTSIZE = { peak: 100, offer: 8, never: 1e6 };

const largest = (sizes: number[]) => Math.max(0, ...sizes.map(Math.abs).filter(Number.isFinite));

/** The largest payment that a user's payoff is seen to make; 0 if none is worth a search. */
export function extentOf(problem: Problem): number {
  const { model, payoff } = problem;
  const { payments, reaches, numbers, probe } = sketchOf(problem);
  const farPoints = [-FAR, FAR].flatMap((far) =>
    [undefined, ...reaches].map((only) =>
      reaches.map((each) => movedBy(only && only !== each ? 0 : far, each)),
    ),
  );
  const [inputs, nearPoint] = [reaches.map(({ input }) => input), reaches.map(({ at }) => at)];
  const peak = peakOf(payments.map(abs).reduce(max), numbers, inputs, nearPoint, farPoints);

  const { isLognormal } = model.behaviour;
  const far = isLognormal && !model.dynamics.jumps ? FAR : FAR_IN_FAT_TAILS;
  const ranges = new Map(
    reaches.map((each) => [each.input, [movedBy(-far, each), movedBy(far, each)] as const]),
  );
  const offers = offersOf(
    payoff.contract,
    payoff.numbers ?? NO_NUMBERS,
    numbers,
    ranges,
    probe(() => 0),
  ).filter((offer) => offer > OUTSIZE.offer * peak && offer < OUTSIZE.never * (peak || Infinity));

  // A drift may hold a user's state far closer than its diffusion suggests, so not every peak is worth the search.
  const isSought =
    payoff.profile.continuity === "jumps" ||
    isLognormal ||
    peak > OUTSIZE.peak * (magnitudeOf(problem) || Infinity);
  return largest([isSought ? peak : 0, ...offers]);
}

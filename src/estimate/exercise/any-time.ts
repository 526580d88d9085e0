// A right at any time is simulated on dates. A path crosses the best boundary between two of them and is exercised
// late or early, which costs a share of what its amount is expected to lose or gain over the interval. That *premium* is
// added to the value, and the dates are placed where it arises, until its doubtful part fits within epsilon.

import type { Problem } from "../../analysis/problem.ts";
import { add, type Expr, mul, ONE, sub, ZERO } from "../../compiler/formula/expression.ts";
import { along, independentFields, itoCorrection } from "../../models/calculus.ts";
import type { Dynamics } from "../../models/dynamics.ts";

/** A quarter for a diffusion, and up to a half where a path jumps across the boundary. */
const PREMIUM_SHARE = { diffusion: 0.25, withJumps: 0.33 };
/** The share of the premium that counts as bias. */
export const PREMIUM_DOUBT = 0.4;
/**
 * A fit counts premiums at the top of their range. If it took too little, paths would exercise too soon for want of
 * later dates, and so would not show that more are needed there.
 */
export const PREMIUM_AT_MOST = 1 + PREMIUM_DOUBT;
export const MOST_DATES = 512;
/** Even dates that are kept wherever the premium lies, as a better policy may exercise elsewhere. */
const EVEN_DATES = 12;

export function premiumShareOf({ payoff, model }: Problem): number {
  return payoff.anyTime ? PREMIUM_SHARE[model.dynamics.jumps ? "withJumps" : "diffusion"] : 0;
}

/** What an amount is expected to lose in a year by waiting: its interest, less its drift by Itô's lemma. */
export function costOfWaiting(model: Dynamics, amount: Expr): Expr {
  const { drift, states, jumps, rate } = model;
  const stratonovich = itoCorrection(model).map((correction, i) => sub(drift[i], correction));
  const curvatures = independentFields(model).map((field) =>
    along(model, field)(along(model, field)(amount)),
  );
  // To first order in their size, jumps give back what their compensator takes from the drift.
  const byJumps =
    jumps &&
    mul(
      jumps.compensator,
      model.assets[0].scale ? 1 : states[0],
      along(
        model,
        states.map((_, i) => (i ? ZERO : ONE)),
      )(amount),
    );
  return sub(
    mul(rate, amount),
    add(along(model, stratonovich)(amount), mul(0.5, add(...curvatures)), byJumps ?? 0),
  );
}

/**
 * Dates, as shares of the maturity, whose premium is about `target`. Cutting an interval into n divides its premium by
 * n, so the fewest dates are had with n in proportion to the premium's root.
 */
export function sharesFor(times: number[], premiums: Float64Array, target: number): number[] {
  const maturity = times[times.length - 1];
  // A premium is noisy, and belongs in part to the intervals beside its own.
  const roots = premiums.map((_, i) =>
    Math.sqrt(((premiums[i - 1] ?? 0) + 2 * premiums[i] + (premiums[i + 1] ?? 0)) / 4),
  );
  const sum = roots.subarray(1).reduce((a, b) => a + b);
  const scale = Math.min(sum / target, (MOST_DATES - EVEN_DATES) / sum);
  const pieces = times.map((time, i) =>
    i > 0 ? Math.max(scale * roots[i], (EVEN_DATES * (time - times[i - 1])) / maturity) : 0,
  );
  const total = pieces.reduce((a, b) => a + b);
  const count = Math.ceil(total);
  let [interval, passed] = [1, 0];
  return Array.from({ length: count }, (_, k) => {
    const place = ((k + 1) / count) * total;
    while (interval < times.length - 1 && passed + pieces[interval] < place) passed += pieces[interval++];
    const time =
      times[interval - 1] + ((place - passed) / pieces[interval]) * (times[interval] - times[interval - 1]);
    return k === count - 1 ? 1 : time / maturity;
  });
}

// The probability that a Brownian bridge touches no barrier.

import {
  add,
  div,
  type Expr,
  exp,
  ifLess,
  max,
  min,
  mul,
  positive,
  sin,
  sqrt,
  square,
  sub,
  TINY,
} from "../compiler/formula/expression.ts";

/** A stretch of Brownian bridge. `variance` is what the motion would have over it if its end were free. */
export interface Segment {
  from: Expr;
  to: Expr;
  duration: Expr;
  variance: Expr;
}

/** From this width² / variance on, the method of images beats the sine series. Both are then good to 1e-7. */
const WIDE = 2;
/** At this width² / variance, a barrier is touched for certain. */
const NARROWEST = 0.01;

/**
 * `distances` is the product of the ends' distances from a barrier. The small terms keep it right with no diffusion.
 */
function touchProbability(distances: Expr, variance: Expr): Expr {
  const twice = mul(2, distances);
  return exp(div(mul(-1, twice), add(variance, TINY, mul(1e-9, twice))));
}

export function staysPositive({ from, to, variance }: Segment): Expr {
  return sub(1, touchProbability(mul(positive(from), positive(to)), variance));
}

/** Between 0 and `width`: by the method of images where the barriers are far apart, and by a sine series where not. */
export function staysBetween({ from, to, variance }: Segment, width: Expr): Expr {
  const [a, b] = [from, to].map((end) => min(positive(end), width));
  const shifted = [-2, -1, 1, 2].map((k) =>
    touchProbability(mul(k, width, add(mul(k, width), sub(b, a))), variance),
  );
  const reflected = [-2, -1, 0, 1].map((k) =>
    touchProbability(mul(add(a, mul(k, width)), add(b, mul(k, width))), variance),
  );
  const byImages = sub(add(1, ...shifted), add(...reflected));

  const room = div(square(width), add(variance, mul(1e-9, square(width)), TINY));
  const narrow = max(min(room, WIDE), NARROWEST);
  const sines = [1, 2].map((n) => {
    const exponent = sub(
      mul(0.5, narrow, square(div(sub(b, a), width))),
      div(0.5 * (n * Math.PI) ** 2, narrow),
    );
    return mul(exp(exponent), ...[a, b].map((end) => sin(mul(div(n * Math.PI, width), end))));
  });
  const bySines = mul(2, sqrt(div(2 * Math.PI, narrow)), add(...sines));
  const clearance = min(min(a, b), sub(width, max(a, b)));
  return ifLess(0, clearance, positive(ifLess(room, WIDE, bySines, byImages)), 0);
}

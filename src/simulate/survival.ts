// The chance that a Brownian bridge touches no barrier.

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

/** `variance` is the variance of free motion over the bridge's time. */
interface Ends {
  from: Expr;
  to: Expr;
  variance: Expr;
}

/** From this width² / spread on, the series of images is the quicker. Either is then good to 1e-7. */
const WIDE = 2;
/** A corridor this narrow is left for certain. */
const NARROWEST = 0.01;

/** exp(-2 × distances / spread). The last two terms keep the ratio finite, and right, with no diffusion. */
function reaching(distances: Expr, variance: Expr): Expr {
  const twice = mul(2, distances);
  return exp(div(mul(-1, twice), add(variance, TINY, mul(1e-9, twice))));
}

export function staysPositive({ from, to, variance }: Ends): Expr {
  return sub(1, reaching(mul(positive(from), positive(to)), variance));
}

/** Between 0 and `width`: by reflections in both barriers where they are far apart, and by sine waves where not. */
export function staysBetween({ from, to, variance }: Ends, width: Expr): Expr {
  const [a, b] = [from, to].map((end) => min(positive(end), width));
  const shifted = [-2, -1, 1, 2].map((k) => reaching(mul(k, width, add(mul(k, width), sub(b, a))), variance));
  const mirrored = [-2, -1, 0, 1].map((k) =>
    reaching(mul(add(a, mul(k, width)), add(b, mul(k, width))), variance),
  );
  const byImages = sub(add(1, ...shifted), add(...mirrored));

  const room = div(square(width), add(variance, mul(1e-9, square(width)), TINY));
  const narrow = max(min(room, WIDE), NARROWEST);
  const waves = [1, 2].map((n) => {
    const exponent = sub(
      mul(0.5, narrow, square(div(sub(b, a), width))),
      div(0.5 * (n * Math.PI) ** 2, narrow),
    );
    return mul(exp(exponent), ...[a, b].map((end) => sin(mul(div(n * Math.PI, width), end))));
  });
  const byWaves = mul(2, sqrt(div(2 * Math.PI, narrow)), add(...waves));
  const clearance = min(min(a, b), sub(width, max(a, b)));
  return ifLess(0, clearance, positive(ifLess(room, WIDE, byWaves, byImages)), 0);
}

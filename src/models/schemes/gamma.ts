// A gamma variable with no rejection loop, and with its shape as an ordinary number that a Greek may move.
//
// One of shape a is one of shape k = a + 1 times U^(1/a), for a uniform U. The cube root of the former is nearly
// normal: it is k^(1/3) (1 + s R(z)), with s = 1 / √k and z standard normal. R is our own fit, of degree 9 in z, as
// the projection on Hermite's polynomials; so its errors cancel, and the mean and variance are right to 1e-7.

import {
  add,
  div,
  type Expr,
  exp,
  expr,
  ifLess,
  max,
  mul,
  neg,
  sqrt,
  sub,
} from "../../compiler/formula/expression.ts";
/** A row for each power of z, and in it a coefficient for each power of 2s - 1. */
import FIT from "./gamma-fit.json";

/** Below this, exp(-x) - 1 is taken from its series, as a GPU's `exp` would leave it few digits. */
const SMALL = 0.03;
/** With a smaller shape the variable is 0 for every uniform that can be drawn. */
const LEAST_SHAPE = 1e-15;

function polynomial(coefficients: Expr[], x: Expr): Expr {
  return coefficients.reduceRight((higher, coefficient) => add(coefficient, mul(x, higher)));
}

/** From a standard normal and a unit exponential. `excess` is the value less its mean, with its digits kept. */
export function gammaOf(shape: Expr, normal: Expr, exponential: Expr): { value: Expr; excess: Expr } {
  const k = add(shape, 1);
  const s = div(1, sqrt(k));
  const coefficients = FIT.map((row) => mul(s, polynomial(row.map(expr), sub(mul(2, s), 1))));
  const x = max(polynomial(coefficients, normal), -1);
  const aboveK = mul(k, x, add(3, mul(x, add(3, x))));
  const boosted = mul(k, add(1, x), add(1, x), add(1, x));

  const y = mul(div(1, max(shape, LEAST_SHAPE)), exponential);
  const share = ifLess(LEAST_SHAPE, shape, exp(neg(y)), 0);
  const lost = ifLess(y, SMALL, mul(y, polynomial([1, -1 / 2, 1 / 6, -1 / 24].map(expr), y)), sub(1, share));
  return { value: mul(boosted, share), excess: sub(add(aboveK, 1), mul(boosted, lost)) };
}

import {
  abs,
  constantOf,
  div,
  type Expr,
  exp,
  floor,
  ifLess,
  isNonNegative,
  mul,
  ONE,
  root,
  safeLog,
  square,
  sub,
} from "./expression.ts";

function wholePower(base: Expr, exponent: number): Expr {
  if (exponent < 0) return div(1, wholePower(base, -exponent));
  if (exponent === 0) return ONE;
  return exponent % 2 === 1
    ? mul(base, wholePower(base, exponent - 1))
    : square(wholePower(base, exponent / 2));
}

/** 1 for a number with a fractional part, else 0. */
export function isFractional(a: Expr): Expr {
  return ifLess(floor(a), a, 1, 0);
}

/** Built without WGSL's `pow`, which is undefined for a negative base. A fractional power of one gives 0. */
export function power(base: Expr, exponent: Expr): Expr {
  const fixed = constantOf(exponent);
  if (fixed === 0.5) return root(base);
  if (fixed !== undefined && Number.isInteger(fixed) && Math.abs(fixed) <= 64) return wholePower(base, fixed);

  const size = exp(mul(exponent, safeLog(abs(base))));
  const atZero = ifLess(0, exponent, 0, ifLess(exponent, 0, Infinity, 1));
  if (isNonNegative(base)) return ifLess(0, base, size, atZero);
  const sign = mul(sub(1, isFractional(exponent)), sub(1, mul(2, isFractional(mul(0.5, exponent)))));
  return ifLess(0, base, size, ifLess(base, 0, mul(sign, size), atZero));
}

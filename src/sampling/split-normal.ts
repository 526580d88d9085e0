import {
  abs,
  add,
  cdf,
  type Expr,
  ifLess,
  min,
  mul,
  neg,
  operate,
  sub,
} from "../compiler/formula/expression.ts";

/** One side of a cut: its probability, and a standard normal conditioned to lie there. */
export type Side = { probability: Expr; normal: Expr };

/** The probabilities below and above a level. Each tail is taken from its own end, so that it keeps its digits. */
function probabilitiesAround(level: Expr): [Expr, Expr] {
  const tail = cdf(neg(abs(level)));
  return [ifLess(level, 0, tail, sub(1, tail)), ifLess(level, 0, sub(1, tail), tail)];
}

/** Both sides rise smoothly with the one standard normal that they are made from. */
export function splitNormal(z: Expr, cut: Expr): { below: Side; above: Side } {
  const [[under, over], [low, high]] = [z, cut].map(probabilitiesAround);
  const between = (lower: Expr, upper: Expr) => {
    const size = operate("quantile", min(lower, upper));
    return ifLess(lower, upper, size, neg(size));
  };
  return {
    below: { probability: low, normal: between(mul(low, under), add(high, mul(low, over))) },
    above: { probability: high, normal: between(add(low, mul(high, under)), mul(high, over)) },
  };
}

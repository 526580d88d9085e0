// Forwards, and Black's formula on them. They turn a simulated value into a volatility, and never stand in for a run.

import { expr } from "../compiler/formula/expression.ts";
import { normalCdf } from "../compiler/formula/normal-cdf.ts";
import { evaluation, joined } from "../compiler/formula/traverse.ts";
import type { RateCurve } from "./curves.ts";
import { maturityNumbers } from "./dates.ts";
import type { CashDividends } from "./dividends.ts";

/** Of a stock, for one date. */
export interface Forward {
  time: number;
  price: number;
  discount: number;
}

export interface Vanilla {
  option: "call" | "put";
  strike: number;
}

/** Of volatility × √time. Past it, a value cannot be told from its upper bound. */
const LARGEST_DEVIATION = 16;

export function forwardOf(
  spot: number,
  { rate, dividend, cash }: { rate: RateCurve; dividend: RateCurve; cash?: CashDividends },
  time: number,
): Forward {
  const evaluate = evaluation(joined(rate.numbers, dividend.numbers, maturityNumbers(time)));
  const discountBy = (curve: RateCurve, at: number) => evaluate(curve.discount(expr(at)));
  const growth = (at: number) => discountBy(dividend, at) / discountBy(rate, at);
  const paidOut = cash?.dates.reduce((sum, date, i) => sum + cash.amounts[i] / growth(date.time), 0) ?? 0;
  return { time, price: (spot - paidOut) * growth(time), discount: discountBy(rate, time) };
}

/** Black's formula, undiscounted, for whichever of the call and the put is out of the money. */
function timeValue(forward: number, strike: number, deviation: number): number {
  const [low, high] = [Math.min(forward, strike), Math.max(forward, strike)];
  const d = Math.log(low / high) / deviation;
  return low * normalCdf(d + deviation / 2) - high * normalCdf(d - deviation / 2);
}

/** There is none for a value within `error` of the least or the most that the option can be worth. */
export function impliedVolatility(
  { option, strike }: Vanilla,
  { time, price, discount }: Forward,
  value: number,
  error: number,
): number | undefined {
  const wanted = value / discount - Math.max(option === "call" ? price - strike : strike - price, 0);
  const margin = Math.max(error / discount, 1e-12 * price);
  if (!(wanted > margin && wanted < Math.min(price, strike) - margin)) return undefined;

  let [low, high] = [0, LARGEST_DEVIATION];
  for (let middle = high / 2; low < middle && middle < high; middle = (low + high) / 2) {
    if (timeValue(price, strike, middle) < wanted) low = middle;
    else high = middle;
  }
  return high / Math.sqrt(time);
}

// American options from the integral equation for the exercise boundary, by fixed-point iteration
// (Andersen, Lake and Offengenden, 2016, system A). Neither the rate nor the yield may be negative.
import { gaussLegendre, type Market, type Node, normalCdf } from "./numerics.ts";

export interface American extends Omit<Market, "spot"> {
  option: "put" | "call";
  strike: number;
  maturity: number;
}

export interface Solution {
  /** The spot at which exercise starts today: 0 for a put and Infinity for a call if it never pays. */
  boundary: number;
  valueAt(spot: number): number;
}

/** A rule on [0, 1] in the variable sin², which smooths a square root at either end. */
function crowdedRule(order: number): Node[] {
  return gaussLegendre(order).map(({ x, weight }) => ({
    x: Math.sin((Math.PI * x) / 2) ** 2,
    weight: ((weight * Math.PI) / 2) * Math.sin(Math.PI * x),
  }));
}

/** The polynomial through values at Chebyshev points, in barycentric form. */
function interpolated(points: number[], values: number[], x: number): number {
  let above = 0;
  let below = 0;
  for (let i = 0; i < points.length; i++) {
    if (x === points[i]) return values[i];
    const weight = ((i % 2 ? -1 : 1) * (i === 0 || i === points.length - 1 ? 0.5 : 1)) / (x - points[i]);
    above += weight * values[i];
    below += weight;
  }
  return above / below;
}

/** A put with a strike of 1. */
function unitPut({ volatility, rate, dividend, maturity }: American, order: number): Solution {
  /** Digitals that pay cash or the asset (per unit of spot), above (side 1) or below the level spot / ratio. */
  function digitals(time: number, ratio: number, side: 1 | -1) {
    const deviation = volatility * Math.sqrt(time);
    const d = (Math.log(ratio) + (rate - dividend) * time) / deviation - deviation / 2;
    return {
      cash: Math.exp(-rate * time) * normalCdf(side * d),
      asset: Math.exp(-dividend * time) * normalCdf(side * (d + deviation)),
    };
  }

  // The boundary's squared log distance from its limit at expiry is nearly a polynomial in the root of the time left.
  const atExpiry = dividend > rate ? rate / dividend : 1;
  const roots = Array.from({ length: order + 1 }, (_, i) => (1 - Math.cos((Math.PI * i) / order)) / 2);
  let squares = roots.map(() => 0);
  const boundary = (left: number) =>
    atExpiry * Math.exp(-Math.sqrt(Math.max(interpolated(roots, squares, Math.sqrt(left / maturity)), 0)));

  /** The digitals at the strike, plus the interest and the dividends that flow while on that side of the boundary. */
  function legs(spot: number, left: number, side: 1 | -1, rule: Node[]) {
    const total = digitals(left, spot, side);
    for (const { x, weight } of rate > 0 ? rule : []) {
      const { cash, asset } = digitals(left * x, spot / boundary(left * (1 - x)), side);
      total.cash += left * weight * rate * cash;
      total.asset += left * weight * dividend * asset;
    }
    return total;
  }

  const rule = crowdedRule(2 * order);
  for (let round = 0, change = Infinity; rate > 0 && !(change < 1e-8); round++) {
    if (round === 1000) throw new Error("the exercise boundary did not settle");
    const next = roots.map((root) => {
      if (root === 0) return 0;
      const left = maturity * root ** 2;
      const { cash, asset } = legs(boundary(left), left, 1, rule);
      return Math.log(Math.min(cash / asset / atExpiry, 1)) ** 2;
    });
    change = Math.max(...next.map((square, i) => Math.abs(Math.sqrt(square) - Math.sqrt(squares[i]))));
    squares = next;
  }

  const today = rate > 0 ? boundary(maturity) : 0;
  return {
    boundary: today,
    valueAt(spot) {
      if (spot <= today) return 1 - spot;
      const { cash, asset } = legs(spot, maturity, -1, crowdedRule(16 * order));
      return cash - spot * asset;
    },
  };
}

/** A call is a put with the spot and strike swapped, and the rate and yield too. `order` sets the resolution. */
export function solveAmerican(american: American, order = 24): Solution {
  const { option, strike, rate, dividend } = american;
  if (option === "put") {
    const put = unitPut(american, order);
    return { boundary: strike * put.boundary, valueAt: (spot) => strike * put.valueAt(spot / strike) };
  }
  const put = unitPut({ ...american, rate: dividend, dividend: rate }, order);
  return { boundary: strike / put.boundary, valueAt: (spot) => spot * put.valueAt(strike / spot) };
}

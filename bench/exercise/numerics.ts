// The judges of early exercise share no code with the engine, so that they cannot share its faults.
import { createHash } from "node:crypto";

export function normalDensity(x: number): number {
  return Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
}

/** By the series x + x³/3 + x⁵/15 + …, to about 1e-15. */
export function normalCdf(x: number): number {
  if (Math.abs(x) > 8) return x > 0 ? 1 : 0;
  let sum = 0;
  for (let term = x, odd = 3; Math.abs(term) > 1e-17 * Math.abs(sum); odd += 2) {
    sum += term;
    term *= (x * x) / odd;
  }
  return 0.5 + sum * normalDensity(x);
}

export interface Node {
  x: number;
  weight: number;
}

/** The Gauss–Legendre rule on [0, 1]. Newton's method finds the roots of the Legendre polynomial. */
export function gaussLegendre(order: number): Node[] {
  return Array.from({ length: order }, (_, i) => {
    let root = Math.cos((Math.PI * (i + 0.75)) / (order + 0.5));
    let slope = 0;
    for (let step = 0; step < 6; step++) {
      let [lower, value] = [1, root];
      for (let n = 2; n <= order; n++)
        [lower, value] = [value, ((2 * n - 1) * root * value - (n - 1) * lower) / n];
      slope = (order * (root * value - lower)) / (root * root - 1);
      root -= value / slope;
    }
    return { x: (1 - root) / 2, weight: 1 / ((1 - root * root) * slope * slope) };
  });
}

export function rounded(x: number, digits = 4): number {
  return Number(x.toPrecision(digits));
}

/** Seeded draws. Numbers have four digits, so that a job is easy to read. */
export function drawsOf(seed: string) {
  let count = 0;
  const unit = () => createHash("sha256").update(`${seed}:${count++}`).digest().readUInt32BE() / 2 ** 32;
  return {
    chance: (probability: number) => unit() < probability,
    between: (low: number, high: number) => rounded(low + (high - low) * unit()),
    logBetween: (low: number, high: number) => rounded(low * (high / low) ** unit()),
    oneOf: <Item>(items: readonly Item[]) => items[Math.floor(items.length * unit())],
  };
}

export type Draws = ReturnType<typeof drawsOf>;

/** One Black–Scholes asset. */
export interface Market {
  spot: number;
  volatility: number;
  rate: number;
  dividend: number;
}

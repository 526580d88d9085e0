// The units, ranges and sliders that several keys share.

import { LIMITS } from "../base/limits.ts";
import { ANY_NUMBER, between, type Quantity, type Slider } from "./keys.ts";

/** A slider from 0 to about twice a value, in round steps. For a value that is not positive it spans both signs. */
export function around(value: unknown): Required<Slider> {
  const size = typeof value === "number" && value !== 0 ? Math.abs(value) : 1;
  const step = Number(`1e${Math.round(Math.log10(size)) - 2}`);
  const max = Math.ceil((2 * size) / step) * step;
  return { min: typeof value === "number" && value <= 0 ? -max : 0, max, step };
}

export function counting(min: number, max: number): Slider {
  return { min, max, step: 1 };
}

/** A price that a form has worked out, cut to the digits that a person would type. */
export function tidyPrice(price: number): number {
  return Number(price.toPrecision(4));
}

export const NOT_NEGATIVE = between(0, 1e6, "must be a number from 0 to 1e6");

/** A strike, a barrier or a payment. It may be negative, as a spread or a custom state can be. */
export const AMOUNT: Quantity = { unit: "price", range: ANY_NUMBER, slider: ({ scale }) => around(scale) };

export const SPOT: Quantity = {
  unit: "price",
  range: between(LIMITS.smallestPrice, LIMITS.largestNumber, "must be a positive number, from 1e-12 to 1e15"),
  slider: ({ scale }) => ({ ...around(scale), min: around(scale).step }),
};

export const VOLATILITY: Quantity = {
  unit: "fraction",
  range: between(0, 1000, "must be a number from 0 to 1000, as a fraction (0.2 for 20 %)"),
  slider: { min: 0, max: 1, step: 0.005 },
  largestLikely: 3,
};

export const VARIANCE: Quantity = {
  unit: "fraction",
  range: NOT_NEGATIVE,
  slider: { min: 0, max: 0.25, step: 0.001 },
  largestLikely: 3,
};

export const RATE = {
  unit: "fraction",
  range: between(-100, 100, "must be a number from -100 to 100, as a fraction (0.05 for 5 %)"),
  slider: { min: -0.05, max: 0.2, step: 0.001 },
  largestLikely: 0.99,
} satisfies Quantity;

export const CORRELATION: Quantity = {
  unit: "fraction",
  range: between(-1, 1, "must be a correlation, from -1 to 1"),
  slider: { min: -1, max: 1, step: 0.01 },
};

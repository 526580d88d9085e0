import { normalCdf } from "./normal-cdf.ts";
import { lowerQuantile } from "./normal-quantile.ts";

/** Values of this size count as blown up (overflowed, or NaN), in either precision. */
export const BLOWN_UP = 1e30;

interface Operation {
  evaluate(...args: number[]): number;
  /** Modelled work, where drawing one normal costs 1. */
  cost: number;
}

/** The work of an addition. */
const SIMPLE = 0.015;

/** Everything that a kernel can compute. Each back end implements all of it. */
export const OPERATIONS = {
  add: { evaluate: (a, b) => a + b, cost: SIMPLE },
  sub: { evaluate: (a, b) => a - b, cost: SIMPLE },
  mul: { evaluate: (a, b) => a * b, cost: SIMPLE },
  div: { evaluate: (a, b) => a / b, cost: 3 * SIMPLE },
  neg: { evaluate: (a) => -a, cost: SIMPLE },
  abs: { evaluate: Math.abs, cost: SIMPLE },
  min: { evaluate: Math.min, cost: 2 * SIMPLE },
  max: { evaluate: Math.max, cost: 2 * SIMPLE },
  /** max(a, 0), except that NaN stays NaN. */
  positive: { evaluate: (a) => 0.5 * (a + Math.abs(a)), cost: 2 * SIMPLE },
  floor: { evaluate: Math.floor, cost: SIMPLE },
  sqrt: { evaluate: Math.sqrt, cost: 3 * SIMPLE },
  exp: { evaluate: Math.exp, cost: 12 * SIMPLE },
  log: { evaluate: Math.log, cost: 12 * SIMPLE },
  sin: { evaluate: Math.sin, cost: 16 * SIMPLE },
  cos: { evaluate: Math.cos, cost: 16 * SIMPLE },
  tanh: { evaluate: Math.tanh, cost: 24 * SIMPLE },
  cdf: { evaluate: normalCdf, cost: 36 * SIMPLE },
  /** The inverse of `cdf`, for a probability of at most 1/2. */
  quantile: { evaluate: lowerQuantile, cost: 36 * SIMPLE },
  /** One of the further arguments, counted from 0. */
  pick: { evaluate: (index, ...choices) => choices[index], cost: 10 * SIMPLE },
  ifLess: { evaluate: (a, b, then, otherwise) => (a < b ? then : otherwise), cost: 3 * SIMPLE },
  /** `value`, or a number past BLOWN_UP if `size` has blown up. */
  guard: { evaluate: (value, size) => (Math.abs(size) < BLOWN_UP ? value : Infinity), cost: 3 * SIMPLE },
} satisfies Record<string, Operation>;

export type OperationName = keyof typeof OPERATIONS;

export const INFIX: Partial<Record<OperationName, string>> = { add: "+", sub: "-", mul: "*", div: "/" };

export function applyOperation(op: OperationName, args: number[]): number {
  const { evaluate }: Operation = OPERATIONS[op];
  return evaluate(...args);
}

/** The largest inputs accepted; docs/jobs.md lists them. */
export const LIMITS = {
  assets: 64,
  states: 64,
  brownianMotions: 64,
  parameters: 256,
  formulaLength: 4000,
  formulaNesting: 64,
  /** Characters in all the formulas of a model. */
  modelLength: 40_000,
  pathFunctionals: 16,
  fixings: 20_000,
  baseSteps: 20_000,
  level: 20,
  /** Steps of one path. */
  steps: 2 ** 22,
  greeks: 64,
  rows: 250_000,
  /** Operations in one generated kernel. */
  kernelSize: 100_000,
  /** Squares of prices and parameters must stay within single precision. */
  largestNumber: 1e15,
  smallestPrice: 1e-12,
} as const;

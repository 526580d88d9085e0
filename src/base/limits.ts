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
  /** Of a whole job: fixings, events, dividends, the times of curves, and switches in formulas. */
  dates: 20_000,
  /** Held by the paths that a policy for early exercise is fitted to. */
  trainingBytes: 2 ** 28,
  events: 64,
  /** In all the events of a contract. */
  lines: 256,
  /** Characters in all those lines. */
  contractLength: 40_000,
  variables: 64,
  /** Powers of two, as they are searched by halving. */
  curvePoints: 1024,
  tablePoints: 256,
  tables: 16,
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

/** Of the payoff's standard deviation: about a million random samples, whatever the payoff's unit. */
export const DEFAULT_EPSILON_SHARE = 1e-3;

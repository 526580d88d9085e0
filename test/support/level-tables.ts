import { CLARK_CAMERON, jobOf, pathPayoffs } from "./jobs.ts";

const { european, lookback, barrier } = pathPayoffs(1, 0.1);
const row = (name, payoff, method, variances) => ({
  name,
  job: jobOf(CLARK_CAMERON, payoff, { method }),
  variances,
});
const step = { levyAreas: "subsampled", bridge: "step" };
const subinterval = { levyAreas: "subsampled" };

/** Variances of levels 1 to 8 under antithetic Milstein, from an independent float64 program with 1e5 samples or more. */
export const CLARK_CAMERON_VARIANCES = [
  row("call, no areas", european, {}, [5.05e-3, 1.5e-3, 5.6e-4, 2.07e-4, 7.58e-5, 2.75e-5, 9.56e-6, 3.43e-6]),
  row(
    "lookback, no areas",
    lookback,
    {},
    [3.45e-2, 1.19e-2, 3.92e-3, 1.25e-3, 3.89e-4, 1.21e-4, 3.78e-5, 1.19e-5],
  ),
  row(
    "lookback, step",
    lookback,
    step,
    [7.59e-2, 2.39e-2, 7.55e-3, 2.26e-3, 6.38e-4, 1.75e-4, 4.66e-5, 1.2e-5],
  ),
  row(
    "lookback, subinterval",
    lookback,
    subinterval,
    [3.86e-2, 2.09e-2, 6.27e-3, 2.1e-3, 5.82e-4, 1.67e-4, 4.44e-5, 1.16e-5],
  ),
  row(
    "barrier, no areas",
    barrier,
    {},
    [1.27e-2, 6.58e-3, 2.87e-3, 1.3e-3, 6.93e-4, 4.02e-4, 2.73e-4, 1.83e-4],
  ),
  row(
    "barrier, step",
    barrier,
    step,
    [1.74e-2, 1.04e-2, 4.07e-3, 1.22e-3, 4.9e-4, 1.34e-4, 5.13e-5, 1.36e-5],
  ),
  row(
    "barrier, subinterval",
    barrier,
    subinterval,
    [1.78e-2, 1.18e-2, 6.28e-3, 2.44e-3, 1.45e-3, 5.16e-4, 3.5e-4, 1.25e-4],
  ),
];

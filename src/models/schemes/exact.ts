import { euler } from "./euler.ts";
import type { Scheme } from "./scheme.ts";

/** Black–Scholes in log S, where Euler's step has no error. Only a payoff's quadrature can leave one. */
export const exact: Scheme = {
  name: "exact",
  weakOrder: 2,
  stepLimit: Infinity,
  inLogs: true,
  stepping: euler.stepping,
};

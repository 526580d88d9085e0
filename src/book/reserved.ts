// Version 0.1 promised that every header but its keys is the user's own, and books written for it may use any other
// word, such as "Report" or "Lower". So in a book of that form a later key or an alias is only tentative: its cell is
// read where it fits, and never stops a row from being priced. These lists are that version's, and never grow.

import { headerOf, type Key, type Types } from "./keys.ts";

const KEYS = new Set(
  `id maturity epsilon seed greeks maxSeconds model spot volatility rate dividend correlation v0 kappa theta sigma rho
  initial state parameters drift diffusion underlying payoff option strike cash average fixings kind barrier rebate
  runningMin runningMax weights expression scheme estimator antithetic levyAreas bridge allocation baseSteps
  maxLevel`.split(/\s+/),
);
const PAYOFFS = new Set("european digital asian lookback barrier basket best-of worst-of custom".split(" "));

/** The headers that every book of that form has. */
export const SPELT_OUT = ["model", "payoff", "maturity"];

export function isReserved(key: Key): boolean {
  return KEYS.has(headerOf(key));
}

/** False for a row with a payoff that version 0.1 lacked, as its author knew the later keys. */
export function mayPredateKeys({ payoff }: Types): boolean {
  return PAYOFFS.has(payoff);
}

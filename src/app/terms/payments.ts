// What a contract pays on a date is what it is worth if it ends after that date, less its worth if it ends before.

import { type Job, MlmcError, type Pricer } from "../../index.ts";
import { SAME_DATE } from "../../market/dates.ts";
import { type Json, listOf, objectOf } from "../json.ts";

export interface Payment {
  /** The last of the dates that it sums. */
  time: number;
  /** The mean over all paths, discounted to now. */
  value: number;
  error: number;
}

export const MOST_PAYMENTS = 24;
const SECONDS_A_PAYMENT = 1;
/** A parameter, so that all the shortened contracts share a kernel. */
const HORIZON = "picturedUntil";

function endingAfter(job: Json, time: number): Json {
  const payoff = objectOf(job.payoff);
  const events = listOf(payoff.events)
    .map(objectOf)
    .map((event) => ({ ...event, do: [`stop if t > ${HORIZON}`, ...listOf(event.do)] }));
  // The margin is wider than single precision's rounding of the time.
  const parameters = { ...objectOf(payoff.parameters), [HORIZON]: time * (1 + 1e-5) + SAME_DATE };
  return { ...job, greeks: [], payoff: { ...payoff, events, parameters } };
}

/** For a contract with no right of exercise, which an earlier end would use differently. */
export async function paymentsOf(
  pricer: Pricer,
  job: Json,
  dates: number[],
  signal?: AbortSignal,
): Promise<Payment[]> {
  const stride = Math.ceil(dates.length / MOST_PAYMENTS);
  const times = dates.filter((_, i) => (dates.length - 1 - i) % stride === 0);
  const jobs = times.map((time) => ({ ...endingAfter(job, time), maxSeconds: SECONDS_A_PAYMENT }));
  const results = (await pricer.priceAll(jobs as Job[], { signal })).map((outcome) => {
    if (!("error" in outcome)) return outcome;
    throw new MlmcError(outcome.error.code, `The payments could not be told apart: ${outcome.error.message}`);
  });
  return results.map(({ value, rmse }, i) => {
    const before = results[i - 1] ?? { value: 0, rmse: 0 };
    return { time: times[i], value: value - before.value, error: rmse + before.rmse };
  });
}

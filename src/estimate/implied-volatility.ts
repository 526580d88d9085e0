import { normalCdf } from "../compiler/formula/normal-cdf.ts";
import type { ValidJob } from "../job/schema.ts";
import type { CurveSpec } from "../market/curves.ts";
import { SAME_DATE } from "../market/dates.ts";
import { isOver, yearsOf } from "../market/times.ts";
import type { Estimate } from "./controller/types.ts";

/** Of volatility × √maturity. Past it, a value cannot be told from its upper bound. */
const LARGEST_DEVIATION = 16;
const HALVINGS = 44;

const firstOf = <Each>(given: Each | Each[]) => (Array.isArray(given) ? given[0] : given);

/** A zero rate times its time. That is linear between a curve's times, and its last slope goes on. */
function accrued(curve: CurveSpec, time: number, job: ValidJob): number {
  if (typeof curve === "number") return curve * time;
  const ends = [0, ...curve.times.map((given) => yearsOf(given, "times", job))];
  const sums = ends.map((end, i) => end * (curve.values[i - 1] ?? 0));
  const i = ends.findIndex((end, k) => k > 0 && (end >= time || k === ends.length - 1));
  return sums[i - 1] + ((sums[i] - sums[i - 1]) * (time - ends[i - 1])) / (ends[i] - ends[i - 1]);
}

/** Black's formula, undiscounted, for whichever of the call and the put is out of the money. */
function timeValue(forward: number, strike: number, deviation: number): number {
  const [low, high] = [Math.min(forward, strike), Math.max(forward, strike)];
  const d = Math.log(low / high) / deviation;
  return low * normalCdf(d + deviation / 2) - high * normalCdf(d - deviation / 2);
}

/**
 * The volatility at which Black's formula, on the model's forward, gives a European option's value. There is none
 * for a value within its error of the least or the most that an option can be worth.
 */
export function impliedVolatilityOf(
  job: ValidJob,
  { value, rmse }: Estimate,
): { impliedVolatility?: number } {
  const { model, payoff, maturity } = job;
  if (payoff.type !== "european" || (model.type !== "black-scholes" && model.type !== "heston")) return {};
  const [spot, dividend] = [firstOf(model.spot), firstOf(model.dividend)];
  const growth = (time: number) => Math.exp(accrued(model.rate, time, job) - accrued(dividend, time, job));
  const paidOut = (model.cashDividends ?? []).reduce((sum, { time, amount }) => {
    const years = yearsOf(time, "time", job);
    return isOver(years) || years > maturity + SAME_DATE ? sum : sum + amount / growth(years);
  }, 0);
  const forward = (spot - paidOut) * growth(maturity);

  const { option, strike } = payoff;
  const discount = Math.exp(-accrued(model.rate, maturity, job));
  const wanted = value / discount - Math.max(option === "call" ? forward - strike : strike - forward, 0);
  const margin = Math.max(rmse / discount, 1e-12 * forward);
  if (!(wanted > margin && wanted < Math.min(forward, strike) - margin)) return {};

  let [low, high] = [0, LARGEST_DEVIATION];
  for (let i = 0; i < HALVINGS; i++) {
    const middle = (low + high) / 2;
    if (timeValue(forward, strike, middle) < wanted) low = middle;
    else high = middle;
  }
  return { impliedVolatility: high / Math.sqrt(maturity) };
}

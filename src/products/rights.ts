import { invalidJob } from "../base/errors.ts";
import type { Expr } from "../compiler/formula/expression.ts";
import { evenDates } from "../market/dates.ts";
import { type Horizon, readSchedule, type Schedule } from "../market/times.ts";
import { type Contract, contractOf, pay, right } from "./contract.ts";
import { type Payoff, pastDatesNotice } from "./payoff.ts";

export const EXERCISE_FIELD = "payoff.exercise";

/** An option that pays `value` on one of the given dates, at the holder's choice; with no dates, at the maturity. */
export function exercisable(
  value: Expr,
  given: number | Schedule | undefined,
  horizon: Horizon,
  regressors: Contract["regressors"],
): Pick<Payoff, "contract" | "notices"> {
  if (given === undefined) return { contract: contractOf({ closing: [pay(value)] }) };
  const { dates, over } =
    typeof given === "number"
      ? { dates: evenDates(given, horizon.maturity), over: 0 }
      : readSchedule(given, EXERCISE_FIELD, horizon);
  if (dates.length === 0) throw invalidJob(EXERCISE_FIELD, "has no date after the valuation date. Add one.");
  return {
    contract: contractOf({
      events: [{ name: EXERCISE_FIELD, dates, actions: [right(1, value)] }],
      regressors,
    }),
    notices: pastDatesNotice(EXERCISE_FIELD, over, "The option is taken not to have been exercised on them."),
  };
}

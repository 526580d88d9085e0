// What single and double barriers share: a call or put that a touch starts or ends, and its rebate.

import { invalidJob } from "../../base/errors.ts";
import { add, type Expr, input, mul, neg, sub } from "../../compiler/formula/expression.ts";
import { MATURITY, SAME_DATE, type Series } from "../../market/dates.ts";
import type { Schedule } from "../../market/times.ts";
import { type Observable, observe } from "../../models/dynamics.ts";
import { type Contract, contractOf, type Monitor, paidAtHit, pay, variable } from "../contract.ts";
import { afterFixing, atStart, monitoring } from "../monitor.ts";
import {
  fixingsOf,
  intrinsic,
  type Payoff,
  type Profile,
  pastDatesNotice,
  type Setting,
  STRIKE,
  unitOf,
  VANILLA,
} from "../payoff.ts";

const REBATE = input("payoff.rebate");

const TOUCHED_BEFORE_FIXINGS = {
  code: "already-touched",
  message:
    "The spot counts as a touch of the barrier. If only the fixings should, write the trade as a contract.",
};

interface Terms {
  option: "call" | "put";
  strike: number;
  rebate: number;
  rebateAt?: "maturity" | "hit";
  fixings?: number | Schedule;
}

export interface Barriers {
  asset: Observable;
  /** Its coordinate is the distance from the barrier, or from the lower one. */
  monitor: Pick<Monitor, "coordinate" | "ceiling" | "extremum">;
  knocksOut: boolean;
  /** Where the spot may move without crossing a barrier. */
  spotRange: Profile["spotRange"];
  isTouched: boolean;
  /** The prices that an untouched path can have. */
  corridor: [lower: number, upper: number];
}

function rebateAtHit(monitor: Monitor, vanilla: Expr, fixings?: Series): Contract {
  const payNow = (amount: Expr) => pay(mul(REBATE, amount), neg(MATURITY));
  // When in a step the hit came is not known, so shorter steps are more exact.
  const { found: alive, parts } = monitoring({ ...monitor, isExact: false }, fixings);
  const final = pay(mul(alive, vanilla));
  if (!parts.events || !parts.variables)
    return contractOf({ ...parts, closing: [final, payNow(paidAtHit(0))] });

  const [event] = parts.events;
  const onFixing = pay(mul(REBATE, sub(alive, afterFixing(monitor, alive, monitor.coordinate))));
  const touchedAtStart = variable(parts.variables.length, sub(1, atStart(monitor)));
  return contractOf({
    variables: [...parts.variables, touchedAtStart],
    events: [{ ...event, actions: [onFixing, ...event.actions] }],
    closing: [final, payNow(touchedAtStart.input)],
  });
}

function rebateAtMaturity(monitor: Monitor, vanilla: Expr, knocksOut: boolean, fixings?: Series): Contract {
  const { found: untouched, parts } = monitoring(monitor, fixings);
  const touched = sub(1, untouched);
  const [alive, dead] = knocksOut ? [untouched, touched] : [touched, untouched];
  const canCondition = fixings && knocksOut && !monitor.ceiling;
  return contractOf({
    closing: [pay(add(mul(alive, vanilla), mul(REBATE, dead)))],
    varianceReduction: canCondition
      ? { knockOut: { variable: 0, event: fixings.name, distance: monitor.coordinate } }
      : {},
    ...parts,
  });
}

export function knockPayoff(terms: Terms, barriers: Barriers, setting: Setting): Payoff {
  const { option, strike, rebate, rebateAt } = terms;
  const {
    asset,
    knocksOut,
    isTouched,
    spotRange,
    corridor: [lower, upper],
  } = barriers;
  if (rebateAt === "hit" && !knocksOut)
    throw invalidJob(
      "payoff.rebateAt",
      'a knock-in pays its rebate when there is no hit. Use "maturity", or leave it out.',
    );
  const fixings = fixingsOf(terms.fixings, setting);
  const monitor: Monitor = { kind: "survival", isExact: true, ...barriers.monitor };
  const vanilla = intrinsic(option, observe(asset), STRIKE);

  const monitorsEnd = !fixings || (fixings.dates.at(-1)?.time ?? 0) >= setting.maturity - SAME_DATE;
  const staysInside = knocksOut && monitorsEnd;
  const paysOnlyBeyond = staysInside && (option === "put" ? strike <= lower : strike >= upper);
  return {
    contract:
      rebateAt === "hit" && rebate !== 0
        ? rebateAtHit(monitor, vanilla, fixings)
        : rebateAtMaturity(monitor, vanilla, knocksOut, fixings),
    schedules: fixings && [fixings],
    notices: [
      ...pastDatesNotice(
        "payoff.fixings",
        fixings?.past,
        "No barrier is taken to have been touched on them.",
      ),
      ...(isTouched && fixings && !fixings.isCounted ? [TOUCHED_BEFORE_FIXINGS] : []),
    ],
    size: {
      unit: unitOf(setting.model, [asset], strike, rebate),
      isBounded: option === "put" || (staysInside && upper < Infinity),
      largestPayment: Math.abs(rebate),
    },
    profile: {
      ...VANILLA,
      // A dividend or a jump can take the path across a barrier at a stroke.
      continuity:
        fixings || setting.model.dynamics.exDividend || setting.model.dynamics.jumps ? "jumps" : "smoothed",
      isPredetermined: (knocksOut && isTouched) || (paysOnlyBeyond && rebate === 0),
      detail: "barrier",
      spotRange,
    },
  };
}

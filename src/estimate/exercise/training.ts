// Trains a policy on more and more paths, and dates, until what it loses fits within epsilon.

import { untilAborted } from "../../base/abort.ts";
import { invalidJob } from "../../base/errors.ts";
import { DEFAULT_EPSILON_SHARE, LIMITS } from "../../base/limits.ts";
import { pausing, takingTurns } from "../../base/next-turn.ts";
import { joined } from "../../compiler/formula/traverse.ts";
import { withDeviation, withSchedules } from "../../job/prepare.ts";
import { rightsOf } from "../../products/contract.ts";
import { FIRST_DATES_FOR_ANY_TIME } from "../../products/rights.ts";
import { withGreeks } from "../greeks/plan.ts";
import type { Run } from "../run.ts";
import type { Runner } from "../runner.ts";
import { basisOf } from "./basis.ts";
import { fitPolicy, type Policy } from "./induction.ts";
import { policyTable, tableOfRules } from "./policy.ts";
import { bytesPerPath, record } from "./recorder.ts";
import { type ExerciseDate, FIELDS } from "./recording.ts";
import { FOLLOW_POLICY, RECORD } from "./rules.ts";

const PATHS = { first: 2 ** 13, mostGrowth: 8, most: 2 ** 21 };
/** Products in the normal equations of one training, at most: some ten seconds. */
const MOST_PRODUCTS = 2e10;
const MOST_DATES_FOR_ANY_TIME = 512;
/** Of epsilon: what the policy may lose, and how unsure the correction for exercise at any time may be. */
const SHARES = { loss: 0.45, anyTime: 0.25 };
/**
 * A path overshoots the best boundary between dates, which costs this share of waiting for a whole interval: a
 * quarter for a diffusion, and up to a half where it jumps there. The estimate is trusted to `doubt` of itself.
 */
const OVERSHOOT = { diffusion: 0.25, withJumps: 0.33, doubt: 0.4 };

export interface Trained {
  /** With the policy among its numbers, and the means to follow it. */
  prepared: Run;
  policy: Policy;
  /** An estimate of what the policy loses. */
  loss: number;
  /** What a right at any time is worth beyond one on the dates used, and how unsure that is. */
  anyTime: { value: number; doubt: number };
  /** The job's, or the default. */
  epsilon: number;
}

export interface Interruption {
  signal?: AbortSignal;
  /** A time on the runner's clock. */
  deadline: number;
}

function withPolicy(prepared: Run, dates: ExerciseDate[], { rules }: Policy): Run {
  const tables = rightsOf(prepared.payoff.contract).map((_, right) => {
    const own = rules.filter((_, i) => dates[i].right === right);
    return [policyTable(right), tableOfRules(own)] as const;
  });
  return { ...prepared, exercise: FOLLOW_POLICY, numbers: joined(prepared.numbers, new Map(tables)) };
}

/** The most paths, a power of two, that fit the bounds on memory. */
function pathsThatFit(prepared: Run): number {
  const most = Math.min(
    2 ** Math.floor(Math.log2(LIMITS.trainingBytes / bytesPerPath(prepared))),
    PATHS.most,
  );
  if (most >= PATHS.first / PATHS.mostGrowth) return most;
  throw invalidJob(
    "payoff",
    "has too many dates of exercise for the states and variables that it carries. Use fewer.",
  );
}

function productsPerPath(dates: ExerciseDate[]): number {
  const termsOf = ({ fields }: ExerciseDate) => basisOf(fields.length - FIELDS.regressors).terms.length;
  const terms = new Map(dates.map((date) => [date.right, date])).values();
  return (dates.length * Math.max(...[...terms].map(termsOf)) ** 2) / 2;
}

const growthBy = (ratio: number) => Math.min(2 ** Math.ceil(Math.log2(Math.max(ratio, 2))), PATHS.mostGrowth);

/** Rounds share one thread in any case. One after another, a whole book of them needs the memory of one. */
const inTurn = takingTurns();

export async function train(
  { cache, clock, scheduler }: Pick<Runner, "cache" | "clock"> & Partial<Runner>,
  given: Run,
  { signal, deadline }: Interruption,
): Promise<Trained> {
  const yieldThread = pausing(signal);
  const pause = () => {
    signal?.throwIfAborted();
    scheduler?.throwIfClosed();
    return yieldThread();
  };
  async function round(prepared: Run, paths: number) {
    await pause();
    const recording = await record(RECORD, prepared, cache, { first: 0, paths }, pause);
    const policy = await fitPolicy(recording, pause);
    const { dates } = recording;
    return { policy, withIt: withPolicy(prepared, dates, policy), products: productsPerPath(dates) };
  }

  let [prepared, dates, wanted] = [given, FIRST_DATES_FOR_ANY_TIME, PATHS.first];
  for (;;) {
    const { job, model, payoff } = prepared;
    const fitting = pathsThatFit(prepared);
    const paths = Math.min(wanted, fitting);
    const { policy, withIt, products } = await untilAborted(
      inTurn(() => round(prepared, paths)),
      signal,
    );

    const epsilon = job.epsilon ?? DEFAULT_EPSILON_SHARE * policy.deviation;
    const loss = policy.loss.ofNoise + policy.loss.ofBasis;
    const share = model.dynamics.jumps ? OVERSHOOT.withJumps : OVERSHOOT.diffusion;
    const value = payoff.anyTime ? share * policy.costOfWaiting : 0;
    const anyTime = { value, doubt: OVERSHOOT.doubt * value };

    const hasTime = epsilon > 0 && clock.now() < deadline;
    const mostPaths = Math.min(fitting, MOST_PRODUCTS / products);
    if (
      payoff.anyTime &&
      hasTime &&
      anyTime.doubt > SHARES.anyTime * epsilon &&
      dates < MOST_DATES_FOR_ANY_TIME
    ) {
      dates = Math.min(dates * growthBy(anyTime.doubt / (SHARES.anyTime * epsilon)), MOST_DATES_FOR_ANY_TIME);
      prepared = withGreeks(withSchedules(given, [payoff.anyTime(dates)]));
    } else if (hasTime && loss > SHARES.loss * epsilon && 2 * paths <= mostPaths) {
      wanted = Math.min(
        paths * growthBy(loss / (SHARES.loss * epsilon)),
        2 ** Math.floor(Math.log2(mostPaths)),
      );
    } else return { prepared: withDeviation(withIt, policy.deviation), policy, loss, anyTime, epsilon };
    prepared = withDeviation(prepared, policy.deviation);
  }
}

// Trains a policy on more and more paths, and dates, until what it loses fits within epsilon.

import { untilAborted } from "../../base/abort.ts";
import { invalidJob } from "../../base/errors.ts";
import { DEFAULT_EPSILON_SHARE, LIMITS } from "../../base/limits.ts";
import { varianceOf } from "../../base/moments.ts";
import { takingTurns } from "../../base/next-turn.ts";
import { OPERATIONS } from "../../compiler/formula/operations.ts";
import { joined } from "../../compiler/formula/traverse.ts";
import { withDeviation, withSchedules } from "../../job/prepare.ts";
import { rightsOf } from "../../products/contract.ts";
import { LEAST_EFFECTIVE_SAMPLES } from "../controller/thresholds.ts";
import { withGreeks } from "../greeks/plan.ts";
import type { KernelCache } from "../kernels.ts";
import { largestPaymentOf } from "../rare/payments.ts";
import type { Run } from "../run.ts";
import { MOST_DATES, PREMIUM_DOUBT, premiumShareOf, sharesFor } from "./any-time.ts";
import { basisOf } from "./basis.ts";
import { fitPolicy, type Policy } from "./induction.ts";
import { type Interruption, proceeding, type Trainer } from "./interruption.ts";
import { isTempting, policyTable, tableOfRules } from "./policy.ts";
import { costPerPath, record } from "./recorder.ts";
import { FIELDS, type Recording } from "./recording.ts";
import { regressorsOf } from "./regressors.ts";
import { FOLLOW_POLICY, RECORD } from "./rules.ts";

const PATHS = { least: 2 ** 9, first: 2 ** 12, most: 2 ** 21 };
/** A round tells only roughly what is needed. So the next aims a little below the target, and gains at most this factor. */
const [AIM, MOST_GAIN] = [0.8, 8];
/** The modelled work of a round: of the first, which tells how much more is needed, and at most, some ten seconds. */
const WORK = { first: 2 ** 24, most: 2 ** 29 };
/** Of epsilon: what the policy may lose, and how unsure the premium for exercise at any time may be. */
const SHARES = { loss: 0.35, anyTime: 0.25 };
/** A Greek errs as the root of the loss, so with Greeks the policy is trained for this share of the payoff's deviation. */
const EPSILON_FOR_GREEKS = 5e-5;
/** A policy knows the largest payment once enough paths have been paid within this factor of it. */
const UNSEEN_FACTOR = 10;
/** If fewer of the paths than this ever face a decision, half of them start far from the spot. */
const RARE_SHARE = 0.05;

export interface Trained {
  /** With the policy among its numbers, and the rule that follows it. */
  run: Run;
  /** The same, with every decision tilted by its standard error. */
  tilted(): Run;
  policy: Policy;
  /** An estimate of what the policy loses; infinite if time ran out before there was one. */
  loss: number;
  /** What a right at any time is worth beyond one on the dates used. */
  premium: number;
  /** The job's, or the default. */
  epsilon: number;
  isOutOfTime: boolean;
}

const powerOfTwoBelow = (count: number) => 2 ** Math.floor(Math.log2(count));

/** The paths of a first round, and the most that the bounds on memory and work allow. */
function pathsAllowed(run: Run, cache: KernelCache): { first: number; most: number } {
  const { bytes, work: toSimulate } = costPerPath(run, cache);
  const fitting = LIMITS.trainingBytes / bytes;
  if (fitting < PATHS.least)
    throw invalidJob(
      "payoff",
      "has too many dates of exercise for the states and variables that it carries. Use fewer.",
    );
  const { terms } = basisOf(regressorsOf(run.structure.contract, run.structure.model, 0).length);
  const work = toSimulate + run.timeline.ends.length * terms.length ** 2 * OPERATIONS.mul.cost;
  const within = (most: number, budget: number) =>
    powerOfTwoBelow(Math.max(Math.min(most, fitting, budget / work), PATHS.least));
  return { first: within(PATHS.first, WORK.first), most: within(PATHS.most, WORK.most) };
}

function withPolicy(run: Run, rights: number[], { rules }: Policy, tilt: number): Run {
  const tables = rightsOf(run.payoff.contract).map((_, right) => {
    const own = rules.filter((_, i) => rights[i] === right);
    return [policyTable(right), tableOfRules(own, tilt)] as const;
  });
  return { ...run, exercise: FOLLOW_POLICY, numbers: joined(run.numbers, new Map(tables)) };
}

/** What the training paths have not seen: decisions that are rare, or a large payment. */
function blindSpotsOf({ dates, end, paths, fromSpot }: Recording, { rules }: Policy, largestPayment: number) {
  const decides = (path: number) => dates.some((date, i) => isTempting(date, rules[i], path));
  let [deciding, sightings] = [0, 0];
  for (let path = 0; path < fromSpot && deciding < RARE_SHARE * fromSpot; path++)
    deciding += Number(decides(path));
  const columns = [
    [end[FIELDS.paid]],
    ...dates.map(({ fields }) => [fields[FIELDS.amount], fields[FIELDS.isOpen]]),
  ];
  for (const [amounts, isOpen] of largestPayment > 0 ? columns : [])
    for (let path = 0; path < paths; path++)
      if (!isOpen || isOpen[path] > 0)
        sightings += Number(UNSEEN_FACTOR * Math.abs(amounts[path]) > largestPayment);
  const unseen = sightings < LEAST_EFFECTIVE_SAMPLES ? largestPayment / fromSpot : 0;
  return { isRare: deciding < RARE_SHARE * fromSpot || unseen > 0, unseen };
}

/** Rounds share one thread in any case. One after another, a whole book of them needs the memory of one. */
const inTurn = takingTurns();

/** `onRound` is told of each policy as it is fitted. */
export async function train(
  trainer: Trainer,
  given: Run,
  interruption: Interruption,
  onRound?: (trained: Trained) => void,
): Promise<Trained> {
  const { cache } = trainer;
  const proceed = proceeding(trainer, interruption);
  const largestPayment = largestPaymentOf(given);
  async function round(run: Run, paths: number, startsFar: boolean) {
    await proceed();
    const recording = await record(
      RECORD,
      run,
      cache,
      { first: 0, paths, fromSpot: startsFar ? paths / 2 : paths },
      proceed,
    );
    const policy = await fitPolicy(recording, premiumShareOf(run), proceed);
    const [rights, times] = [
      recording.dates.map(({ right }) => right),
      recording.dates.map(({ time }) => time),
    ];
    return { policy, rights, times, ...blindSpotsOf(recording, policy, largestPayment) };
  }

  let [run, wanted, startsFar] = [given, 0, false];
  let trained: Trained | undefined;
  for (;;) {
    const allowed = pathsAllowed(run, cache);
    const paths = Math.min(Math.max(wanted, allowed.first), allowed.most);
    const { policy, rights, times, isRare, unseen } = await untilAborted(
      inTurn(() => round(run, paths, startsFar)),
      interruption.signal,
    );
    if (trained && policy.loss === Infinity) return { ...trained, isOutOfTime: true };

    const deviation = Math.sqrt(varianceOf(policy.payoff));
    const fitted = withDeviation(run, deviation);
    trained = {
      run: withPolicy(fitted, rights, policy, 0),
      tilted: () => withPolicy(fitted, rights, policy, 1),
      policy,
      loss: policy.loss + unseen,
      premium: policy.premiums.reduce((a, b) => a + b, 0),
      epsilon: run.job.epsilon ?? DEFAULT_EPSILON_SHARE * deviation,
      isOutOfTime: policy.loss === Infinity,
    };
    onRound?.(trained);
    if (trained.isOutOfTime) return trained;

    const tolerance = Math.min(
      trained.epsilon,
      (run.greeks.length > 0 && EPSILON_FOR_GREEKS * deviation) || Infinity,
    );
    const mostPremium = (SHARES.anyTime * Math.sqrt(tolerance * trained.epsilon)) / PREMIUM_DOUBT;
    const excess = trained.loss / (SHARES.loss * tolerance);
    const { anyTime } = run.payoff;
    run = fitted;
    if (isRare && !startsFar) [startsFar, wanted] = [true, 2 * paths];
    else if (anyTime && tolerance > 0 && trained.premium > mostPremium && times.length < AIM * MOST_DATES) {
      const shares = sharesFor(
        times,
        policy.premiums,
        Math.max(AIM * mostPremium, trained.premium / MOST_GAIN),
      );
      run = withDeviation(withGreeks(withSchedules(given, [anyTime(shares)])), deviation);
    } else if (tolerance > 0 && excess > 1 && paths < allowed.most)
      wanted = paths * Math.min(2 * powerOfTwoBelow(excess), MOST_GAIN);
    else return trained;
  }
}

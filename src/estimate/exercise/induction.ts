// Fits a policy backwards over recorded paths, and estimates how far the value under it falls short.

import { type Moments, momentsOf } from "../../base/moments.ts";
import { normalCdf } from "../../compiler/formula/normal-cdf.ts";
import { PREMIUM_AT_MOST } from "./any-time.ts";
import { audit } from "./audit.ts";
import { type Fit, fit, rangeOf } from "./fit.ts";
import type { Proceed } from "./interruption.ts";
import type { DateRule } from "./policy.ts";
import { type ExerciseDate, FIELDS, type Recording } from "./recording.ts";

export interface Policy {
  /** For each date of the recording. */
  rules: DateRule[];
  /** What wrong decisions cost, on average. */
  loss: number;
  /** For a right at any time: what exercise between each date and the one before would add, on average. */
  premiums: Float64Array;
  /** Of the training paths' payoffs. */
  payoff: Moments;
}

/** A right is used on a date only if that is better by this many standard errors on some path. So noise alone never has it used. */
const EVIDENCE = 4;

/** The mean of max(-A, 0) for a normal A: what a decision loses, given its estimated margin and the error of that. */
function expectedLoss(margin: number, error: number): number {
  const z = margin / error;
  if (!(Math.abs(z) < EVIDENCE)) return Math.max(-margin, 0);
  return (error * Math.exp(-(z * z) / 2)) / Math.sqrt(2 * Math.PI) - margin * normalCdf(-z);
}

/** The paths that pass a test, and the others, each in order. A typed array's own `filter` is several times slower. */
function split(paths: Int32Array, test: (path: number) => boolean): [Int32Array, Int32Array] {
  const sorted = new Int32Array(paths.length);
  let [passed, failed] = [0, paths.length];
  for (let i = 0; i < paths.length; i++) sorted[test(paths[i]) ? passed++ : --failed] = paths[i];
  return [sorted.subarray(0, passed), sorted.subarray(passed).reverse()];
}

/** A rule with one verdict for every amount above `least`. */
function plainRule({ fields }: ExerciseDate, least: number, isUsed: boolean): DateRule {
  const advantage = isUsed ? -1 : 1;
  const zeros = Array<number>(fields.length - FIELDS.regressors).fill(0);
  const bin = { start: 0, coefficients: Float64Array.of(advantage), error: 0 };
  return { least, centres: zeros, scales: zeros, bins: [bin], beyond: [advantage, advantage] };
}

/** What each path comes to under the policy for the dates that have been fitted, from the last back. */
class Induction {
  readonly paid: Float64Array;
  readonly losses: Float64Array;
  /** What exercise at any time would add to a path, and the date that ends the interval in which it would. */
  readonly premiumDates: Int32Array;
  readonly premiums: Float64Array;
  /** `paid` less the hedges' gains, and with the premiums. */
  private readonly hedged: Float64Array;
  private readonly responses: Float64Array;
  private readonly all: Int32Array;

  constructor(
    private readonly recording: Recording,
    private readonly premiumShare: number,
  ) {
    this.paid = Float64Array.from(recording.end[FIELDS.paid]);
    this.hedged = this.paid.slice();
    [this.losses, this.premiums, this.responses] = [0, 1, 2].map(() => new Float64Array(recording.paths));
    this.premiumDates = new Int32Array(recording.paths);
    this.all = this.premiumDates.map((_, path) => path);
  }

  /** With no time left, a right is used only where no fit is needed. */
  stepBack(index: number, hasTime: boolean): DateRule {
    const { responses, hedged, recording } = this;
    const date = recording.dates[index];
    const { side, fields } = date;
    const [isOpen, paid, amount] = [fields[FIELDS.isOpen], fields[FIELDS.paid], fields[FIELDS.amount]];
    // A path that overflowed teaches nothing.
    const [open] = split(
      this.all,
      (path) => isOpen[path] > 0 && Number.isFinite(hedged[path] + amount[path]),
    );
    for (let path = 0; path < recording.paths; path++)
      responses[path] = side * (this.paid[path] - paid[path]);
    const [least, most] = rangeOf(responses, open);
    const [deciding, others] = split(open, (path) => side * amount[path] > least);
    const [before, after] = [index - 1, index + 1].map((i) => (recording.dates[i] ?? date).time - date.time);
    // Exercise is late if waiting costs, and early if it pays.
    const premiumOf = (path: number) => {
      const cost = fields[FIELDS.costOfWaiting][path];
      return -this.premiumShare * cost * (cost > 0 ? before : after);
    };
    if (least === most) {
      for (const path of deciding) this.exercise(index, path, premiumOf(path));
      const [smallest, largest] = rangeOf(amount, open);
      // Paths that are all alike, as with no volatility, show no threshold. So the date alone decides.
      const isByDate = smallest === largest && index < recording.dates.length - 1;
      return isByDate
        ? plainRule(date, Math.min(least, 0), deciding.length > 0)
        : plainRule(date, least, true);
    }
    if (!hasTime || open.length === 0) return plainRule(date, 0, false);

    for (let path = 0; path < recording.paths; path++)
      responses[path] = side * (hedged[path] - paid[path] - amount[path]) - PREMIUM_AT_MOST * premiumOf(path);
    this.fitAndHedge(index, others, true);
    const fitted = this.fitAndHedge(index, deciding, false);
    const { centres, scales, bins } = fitted;
    const isUsed = fitted.fitted.some((advantage, i) => advantage < -EVIDENCE * bins[fitted.binOf[i]].error);
    this.decide(index, deciding, fitted, isUsed, premiumOf);
    if (!isUsed) return plainRule(date, least, false);
    const first = fields[FIELDS.regressors];
    const beyond = rangeOf(first, deciding).map(
      (end) => fitted.fitted[deciding.findIndex((path) => first[path] === end)],
    );
    return { least, centres, scales, bins, beyond };
  }

  private fitAndHedge(index: number, paths: Int32Array, isForHedge: boolean): Fit {
    const { dates, end } = this.recording;
    const fitted = fit(dates[index], dates[index + 1]?.fields ?? end, paths, this.responses, isForHedge);
    for (let i = 0; i < paths.length; i++) {
      this.hedged[paths[i]] -= dates[index].side * fitted.gains[i];
      this.responses[paths[i]] -= fitted.gains[i];
    }
    return fitted;
  }

  private decide(
    index: number,
    paths: Int32Array,
    { bins, binOf, fitted, richer }: Fit,
    isUsed: boolean,
    premiumOf: (path: number) => number,
  ): void {
    const { responses, losses } = this;
    const exercises = new Uint8Array(paths.length);
    const [regrets, noises] = [0, 1].map(() => new Float64Array(paths.length));
    for (let i = 0; i < paths.length; i++) {
      exercises[i] = Number(isUsed && fitted[i] < 0);
      regrets[i] = (2 * exercises[i] - 1) * responses[paths[i]];
      noises[i] = Math.max((responses[paths[i]] - fitted[i]) ** 2, bins[binOf[i]].noise);
    }
    const audited = audit(this.recording.dates[index], paths, exercises, regrets, noises);
    for (let i = 0; i < paths.length; i++) {
      const sign = 1 - 2 * exercises[i];
      if (exercises[i]) this.exercise(index, paths[i], premiumOf(paths[i]));
      losses[paths[i]] += Math.max(
        expectedLoss(sign * fitted[i], bins[binOf[i]].error),
        -sign * richer[i],
        audited[i],
      );
    }
  }

  private exercise(index: number, path: number, premium: number): void {
    const { fields } = this.recording.dates[index];
    this.paid[path] = fields[FIELDS.paid][path] + fields[FIELDS.amount][path];
    this.hedged[path] = this.paid[path] + PREMIUM_AT_MOST * premium;
    this.losses[path] = 0;
    this.premiums[path] = premium;
    this.premiumDates[path] = premium > 0 && fields[FIELDS.costOfWaiting][path] < 0 ? index + 1 : index;
  }
}

/** `premiumShare` is 0 unless the dates stand for a right at any time. */
export async function fitPolicy(
  recording: Recording,
  premiumShare: number,
  proceed: Proceed,
): Promise<Policy> {
  const { dates, fromSpot } = recording;
  const induction = new Induction(recording, premiumShare);
  const rules: DateRule[] = [];
  let hasTime = true;
  for (let index = dates.length - 1; index >= 0; index--) {
    hasTime &&= await proceed();
    rules[index] = induction.stepBack(index, hasTime);
  }
  const { paid, losses, premiums, premiumDates } = induction;
  const byDate = new Float64Array(dates.length);
  for (let path = 0; path < fromSpot; path++) byDate[premiumDates[path]] += premiums[path] / fromSpot;
  return {
    rules,
    loss: hasTime ? momentsOf(losses.subarray(0, fromSpot)).mean : Infinity,
    premiums: byDate,
    payoff: momentsOf(paid.subarray(0, fromSpot)),
  };
}

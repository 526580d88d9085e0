// The search for payments that few paths make. Samples that have not shown one look precise, so their number must
// settle the question. Long steps cut off the far tails, so only the samples of a grid that reaches them count.

import { kurtosisOf, type Moments, varianceOf } from "../../base/moments.ts";
import { GROWTH } from "../controller/rounds.ts";
import { effectiveCount, largeValueOf } from "../controller/statistics.ts";
import type { SearchPlan, TailEvidence, TailSearch } from "../controller/tail-search.ts";
import {
  AMPLE_EFFECTIVE_SAMPLES,
  LEAST_DEPTH_FOR_BIAS,
  LEAST_EFFECTIVE_SAMPLES,
} from "../controller/thresholds.ts";
import type { RunWarning } from "../controller/types.ts";
import { brief } from "../controller/warnings.ts";

/** About one path in `kurtosis` makes the variance. Fewer than one in this many lie in the tails. */
const TAIL_KURTOSIS = 200;
/** A payment of this many standard deviations is made on under one path in 900, so it lies in the tails. */
const TAIL_DEVIATIONS = 30;
/** A payment that is worth epsilon would be seen this often: it is missed once in 22,000 runs. */
const EXPECTED_SIGHTINGS = 10;
/** A search that is cut short is not warned of if that payment would still be seen this often: in 19 runs of 20. */
const LEAST_SIGHTINGS = 3;
/** The first few payments seen may be the small ones. Those to come are taken to be up to this many times larger. */
const UNSEEN_OVER_SEEN = 10;
/** With no epsilon given and no payment seen, the default is near 0. This share of the payment stands in. */
const LEAST_EPSILON_SHARE = 1e-6;

const SEARCH_WORK = {
  /** Where the payment's size is known: the most work, or that for each step if this rules the payment out. */
  sized: 2 ** 26,
  /** Where it is not: the work for each step of the grid that is searched. */
  blind: 2 ** 22,
};

/** What is known beforehand of what a path may pay. */
export interface Payments {
  /** The size of an ordinary payment, such as the strike or a digital's cash. */
  usual?: number;
  /** The largest payment that is known to be possible, however seldom. */
  largest?: number;
  /** Where the tail is heavy: a payment that about one in so many paths exceeds. */
  farPayment?(paths: number): number;
  /** True if a small change of the path can change the payment by a whole jump. */
  mayJump?: boolean;
  /** True if all paths are expected to pay the same, so that there is no rare payment to look for. */
  areCertain?: boolean;
}

/** Fewer steps than these hardly reach the far tails. `level` is the first with enough. */
export interface TailGrid {
  steps: number;
  level: number;
}

export class RarePaymentSearch implements TailSearch {
  constructor(
    private readonly payments: Payments,
    private readonly grid: TailGrid,
  ) {}

  unseenValue(level: number, { replicates, count }: Moments, payoff: Moments): number {
    const { mayJump, farPayment } = this.payments;
    // Fine and coarse paths seldom end on different sides of a jump, and a level that has not seen it looks exact.
    if (level > 0) return mayJump ? largeValueOf(payoff) : 0;
    // Quasi-random samples leave little error but that of a heavy tail, and look best just when they have missed it.
    return Math.min((replicates && farPayment?.(count)) || 0, UNSEEN_OVER_SEEN * largeValueOf(payoff));
  }

  mayPay(size: number): boolean {
    // A correction is the difference of two payments.
    return size <= 2 * (this.payments.largest ?? 0);
  }

  plan(evidence: TailEvidence): SearchPlan {
    return this.payments.areCertain ? NO_SEARCH : searchPlan(this.payments, this.grid, evidence);
  }
}

const NO_SEARCH: SearchPlan = { level: 0, leastSamples: () => 0, warning: () => undefined };

/** If the payoff's variance comes from the tails: the payments that make it, and the paths that it takes to see one. */
function tailSeenIn({ payoffs, levels }: TailEvidence, searchedLevel: number) {
  const isSeenFrom = (first: number) =>
    [...payoffs.slice(first), ...levels.slice(first)].some(
      (moments) => effectiveCount(moments) >= LEAST_EFFECTIVE_SAMPLES,
    );
  const widest = payoffs.reduce((a, b) => (varianceOf(b) > varianceOf(a) ? b : a));
  const [paths, isSeenAnywhere] = [kurtosisOf(widest), isSeenFrom(0)];
  if (isSeenAnywhere && paths < TAIL_KURTOSIS) return undefined;
  return { payment: largeValueOf(widest), paths, isSeenAnywhere, isBarelySeen: !isSeenFrom(searchedLevel) };
}

function searchPlan(
  { usual = 0, largest = 0, mayJump }: Payments,
  grid: TailGrid,
  evidence: TailEvidence,
): SearchPlan {
  const { sampler, levels, payoff, epsilon } = evidence;
  const deepest = Math.min(grid.level, evidence.maxLevel);
  const tail = tailSeenIn(evidence, deepest);
  const isLargestInTail = largest > TAIL_DEVIATIONS * Math.sqrt(varianceOf(payoff));
  const level = tail?.isBarelySeen || isLargestInTail ? deepest : 0;
  const drawn = levels[level]?.count ?? 0;
  /** The size of the payments that a payoff may still hide if it has barely paid; 0 if nothing is known of it. */
  const hidden = usual || Math.max(largest, UNSEEN_OVER_SEEN * (tail?.payment ?? 0));

  /** The samples in which a payment of this size would be seen so often, if it were worth epsilon. */
  const samplesToSee = (payment: number, sightings = EXPECTED_SIGHTINGS) =>
    payment &&
    Math.ceil(
      (sightings * payment) /
        Math.max(epsilon, evidence.isEpsilonDefault ? LEAST_EPSILON_SHARE * payment : 0),
    );

  function samplesForPayments(): number {
    // On level 0 the work is that of one random path, so that the search is the same under any sampling.
    const cost = sampler.cost(level, level === 0);
    const toLookFor = (payment: number, least = 0) => {
      const [wanted, affordable] = [samplesToSee(payment), SEARCH_WORK.sized / cost];
      return wanted <= grid.steps * affordable ? wanted : Math.min(wanted, Math.max(affordable, least));
    };
    // Random samples would see this much anyway. Quasi-random ones reach epsilon long before, and must not see less.
    const randomSamples = level === 0 ? varianceOf(payoff) / epsilon ** 2 : 0;
    // A continuous payoff shows its lesser payments on the way to an ordinary largest, so one sighting of that will do.
    const forLargest =
      mayJump || isLargestInTail
        ? toLookFor(largest, randomSamples)
        : Math.min(samplesToSee(largest, 1), randomSamples);
    if (!tail?.isBarelySeen) return forLargest;
    const forAny = Math.max(toLookFor(hidden), usual ? 0 : (grid.steps * SEARCH_WORK.blind) / cost);
    // What a coarser grid has shown tells about how many paths this one needs.
    const likely = tail.isSeenAnywhere
      ? Math.max(2 * LEAST_EFFECTIVE_SAMPLES * tail.paths, GROWTH.safe * drawn)
      : Infinity;
    return Math.max(forLargest, Math.min(forAny, likely));
  }

  /** After these a level would have shown a correction to the payments in the tail, if it had one that matters. */
  function samplesForCorrection(at: number): number {
    if (!tail || at === 0) return 0;
    const wanted = Math.min(
      LEAST_EFFECTIVE_SAMPLES * tail.paths,
      samplesToSee(tail.payment, LEAST_SIGHTINGS),
    );
    const affordable = Math.max(SEARCH_WORK.sized, levels[0].count * sampler.cost(0)) / sampler.cost(at);
    // Deeper levels can lean on the first few, whose means show the trend.
    return Math.min(wanted, affordable) / 2 ** Math.max(0, at - grid.level - LEAST_DEPTH_FOR_BIAS);
  }

  function warning(value: number, standardError: number): RunWarning | undefined {
    const code = "few-paths-paid";
    if (!tail?.isBarelySeen) {
      if (!isLargestInTail || drawn >= samplesToSee(largest, LEAST_SIGHTINGS)) return undefined;
      const problem = `Rare paths pay up to ${brief(largest)}, and ${drawn} samples may have missed them`;
      return {
        code,
        message: `${problem}. Price that part apart, or lower epsilon.`,
        deniesConvergence: false,
      };
    }
    const reachesTails = level === grid.level;
    const isRuledOut = reachesTails && hidden > 0 && drawn >= samplesToSee(hidden);
    // If only n paths paid, the value would be √n standard errors from 0.
    const mostPaid = value ** 2 > AMPLE_EFFECTIVE_SAMPLES * standardError ** 2;
    if (mostPaid && (isRuledOut || (payoff.m2 === 0 && !usual))) return undefined;
    const seen =
      value === 0 ? "No path paid" : mostPaid ? "Almost every path paid the same" : "Very few paths paid";
    const remedy = reachesTails ? "Check the strike and barrier, or raise epsilon" : "Raise method.maxLevel";
    const risk = isRuledOut
      ? "The value is within epsilon, but its digits mean little. Lower epsilon to see more."
      : `Rarer paths could move the value by more than the error bar. ${remedy}.`;
    const deniesConvergence = !isRuledOut && !mostPaid && (hidden > 0 || value !== 0);
    return { code, message: `${seen} in ${drawn} samples. ${risk}`, deniesConvergence };
  }

  const leastSamples = (at: number) =>
    Math.max(at === level ? samplesForPayments() : 0, samplesForCorrection(at));
  return { level, leastSamples, warning };
}

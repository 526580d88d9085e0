import { effectiveCount, gainOf, kurtosisOf, type Moments, varianceOf } from "../../base/moments.ts";
import type { Warning } from "../../base/warning.ts";
import { levelsBeforeSearch } from "../rare/search.ts";
import { type Assessment, assess, weightedSum } from "./assess.ts";
import { doubtsOf, type Ending } from "./doubts.ts";
import { levelsOfExtra } from "./extras.ts";
import { tidyCount } from "./gains.ts";
import type { Goal } from "./goal.ts";
import { plainCostOf } from "./plain-cost.ts";
import {
  adaptivePlan,
  depthSearchPlan,
  firstCounts,
  leastSamples,
  type Plan,
  pilotPlan,
  plainCount,
} from "./plan.ts";
import { fitRates } from "./rates.ts";
import { type Demand, emptyTally, type LevelSampler, type Tally, workIn } from "./sampler.ts";
import { type Situation, unstableLevels, uselessLevels } from "./signs.ts";
import { telescoping } from "./telescoping.ts";
import { LARGEST_BIAS_SHARE, SAMPLE_GROUP } from "./thresholds.ts";
import type { Estimate, Level } from "./types.ts";

/** Aims a little past the plan, so that the next estimate of a variance seldom asks for one more round. */
const MARGIN = 1.02;

/** A large plan rests on few samples, so it is approached in rounds, each of which improves the next plan. */
const APPROACH = {
  /** A round may multiply the work done by this much; by less while levels are missing, as the plan will change. */
  growth: { usual: 32, whileDeepening: 4 },
  /** A round that is held back does at most this share of the plan, which may be several times too large. */
  heldBackShare: 0.25,
  /** A plan whose work is less sure than this could overspend by more than one more round costs. */
  tolerableUncertainty: 0.1,
  /** Such a plan is followed only in part if it is over this many times the work done; a smaller one risks little. */
  unsureGrowth: 3,
  /** That part, which leaves room for the plan to shrink. */
  unsureShare: 0.6,
  /** Plain Monte Carlo first takes this share of its samples, as it has only the multilevel run's variance. */
  firstPlainShare: 0.5,
};

/** Starting again throws away the work done, so it is considered only while the plan is this many times that. */
const RESTART_WORK_RATIO = 4;
/** Other sampling begins with a few small rounds, which take about as long as this much work. */
const WORK_WORTH_RESAMPLING = 2 ** 22;
/** A blow-up does not say what step would be stable, so the next attempt's steps are 8 times shorter. */
const LEVELS_DROPPED_AFTER_BLOW_UP = 3;
/** Extras, such as Greeks, may converge more slowly than the value, so only this weak order is assumed of them. */
const WEAK_ORDER_OF_EXTRAS = 1;
/** Keeps a count of samples within the whole numbers that a double holds exactly. */
const MOST_SAMPLES = 2 ** 52;

/** Keeps the error bar of a run that blew up from looking small. */
const UNKNOWN_BIAS = 1e30;

/** The estimate of a further quantity that is sampled beside the value, such as a Greek. */
export interface Extra {
  value: number;
  standardError: number;
  bias: number;
  /** On the level that has the most. */
  effectiveCount: number;
}

export interface Snapshot {
  estimate: Estimate;
  extras: Record<string, Extra>;
  /** The share of the expected work that is done. */
  fraction: number;
}

/** The run is better started again: without so many of its coarsest levels, or sampled to suit this deviation. */
export type Restart = { dropLevels: number } | { deviation: number };

export function levelOf(level: number, moments: Moments, cost: number): Level {
  const { count: samples, mean } = moments;
  return {
    level,
    samples,
    mean,
    variance: varianceOf(moments),
    kurtosis: kurtosisOf(moments),
    gain: gainOf(moments),
    cost,
  };
}

/** Asks a sampler for round after round, until the error is within epsilon. */
export class Controller {
  private readonly tallies: Tally[] = [];
  /** The single-level estimator's own samples, on the deepest level. */
  private readonly plain = emptyTally();
  private readonly notices: Warning[] = [];
  private expectedWork = Infinity;
  private ending: Ending = "running";
  /** Kept until further samples come in. */
  private assessed?: Situation;

  constructor(
    private readonly sampler: LevelSampler,
    private readonly goal: Goal,
    private readonly onProgress?: (snapshot: Snapshot) => void,
  ) {}

  async run(): Promise<Snapshot | Restart> {
    const { goal } = this;
    const { droppableLevels } = goal.limits;
    const isPiloted = goal.allocation === "pilot" && goal.estimator !== "single-level";
    await this.sampleUpTo(firstCounts(goal, this.sampler, isPiloted));

    for (let round = 0; this.ending === "running"; round++) {
      const situation = this.situation();
      const followsPilot = isPiloted && round === 0;
      const plan = (
        followsPilot ? pilotPlan : goal.estimator === "single-level" ? depthSearchPlan : adaptivePlan
      )(situation);
      const isEarly = plan.work > RESTART_WORK_RATIO * this.workDone() || !plan.isDeepEnough;
      const unwanted = isEarly
        ? unstableLevels(situation) || uselessLevels(situation) || levelsBeforeSearch(situation, plan.work)
        : 0;
      const dropLevels = Math.min(unwanted, droppableLevels);
      if (dropLevels > 0) return { dropLevels };
      const deviation = Math.sqrt(varianceOf(situation.assessment.payoff));
      if (isEarly && plan.work > WORK_WORTH_RESAMPLING && goal.limits.suitsOtherSampling?.(deviation))
        return { deviation };
      if (plan.counts.every((count, level) => count <= (situation.levels[level]?.count ?? 0))) break;
      if (isPiloted && round === 1) {
        const message = "The pilot's plan fell short of epsilon, so the run went on adaptively.";
        this.notices.push({ code: "pilot-extended", message });
      }
      this.expectedWork = plan.work;
      await this.sampleUpTo(followsPilot ? plan.counts : this.nextCounts(plan));
    }
    if (goal.estimator === "single-level") await this.samplePlain();
    if (this.ending === "blown up" && droppableLevels)
      return { dropLevels: Math.min(droppableLevels, LEVELS_DROPPED_AFTER_BLOW_UP) };
    if (this.ending === "running") this.ending = "finished";
    return this.snapshot();
  }

  private situation(): Situation {
    this.assessed ??= this.assess();
    return this.assessed;
  }

  private assess(): Situation {
    const { goal, sampler } = this;
    const empty = this.tallies.findIndex(({ correction }, level) => level > 0 && correction.count === 0);
    const tallies = empty < 0 ? this.tallies : this.tallies.slice(0, empty);
    return {
      goal,
      sampler,
      tallies,
      levels: tallies.map(({ correction }) => correction),
      assessment: assess(tallies, goal),
    };
  }

  private workDone(): number {
    const multilevel = workIn(this.tallies, this.sampler);
    const { count } = this.plain.correction;
    return multilevel + (count > 0 ? count * this.sampler.cost(this.tallies.length - 1, true) : 0);
  }

  /** The part of the plan to carry out in the next round. */
  private nextCounts({ counts, work, uncertainty, isDeepEnough }: Plan): number[] {
    const { growth, heldBackShare, tolerableUncertainty, unsureGrowth, unsureShare } = APPROACH;
    const allowed = (isDeepEnough ? growth.usual : growth.whileDeepening) * this.workDone();
    const stopsShort = uncertainty > tolerableUncertainty && work > unsureGrowth * this.workDone();
    const share =
      work > allowed ? Math.min(allowed / work, heldBackShare) : stopsShort ? unsureShare : MARGIN;
    return counts.map((count, level) => {
      const present = this.tallies[level]?.correction.count ?? 0;
      if (count <= present) return present;
      const wanted = Math.max(count * share, leastSamples(level, this.sampler));
      if (!this.sampler.isQuasiRandom(level)) return wanted;
      if (share >= 1) return tidyCount(count);
      // The gain will grow with the samples, so a part of the plan is rounded down, but never to no step at all.
      const below = 2 ** Math.floor(Math.log2(wanted));
      return below > present ? below : tidyCount(Math.max(wanted, present));
    });
  }

  private sampleUpTo(counts: number[]): Promise<void> {
    while (this.tallies.length < counts.length) this.tallies.push(emptyTally());
    return this.round(counts.map((count, level) => demandFor(this.tallies[level], level, count)));
  }

  private async samplePlain(): Promise<void> {
    const { depth, epsilon, biasAt, payoff } = this.situation().assessment;
    const budget = Math.max(epsilon ** 2 - biasAt(depth) ** 2, (1 - LARGEST_BIAS_SHARE ** 2) * epsilon ** 2);
    const searchWork = this.workDone();
    const isQuasiRandom = this.sampler.isQuasiRandom(depth, true);
    while (this.ending === "running") {
      const { count } = this.plain.correction;
      const wanted = plainCount(count > 0 ? this.plain.correction : undefined, payoff, budget, isQuasiRandom);
      if (wanted <= count) return;
      this.expectedWork = searchWork + wanted * this.sampler.cost(depth, true);
      const share = count > 0 ? MARGIN : APPROACH.firstPlainShare;
      const total = isQuasiRandom ? tidyCount(wanted) : wanted * share;
      await this.round([{ ...demandFor(this.plain, depth, total), plain: true }]);
    }
  }

  private async round(demands: Demand[]): Promise<void> {
    const hasEnded = () => {
      this.assessed = undefined;
      if ([...this.tallies, this.plain].some(({ blownUp }) => blownUp)) this.ending = "blown up";
      else if (this.tallies[0].correction.count === 0) return false;
      else if (this.goal.limits.isOutOfTime()) this.ending = "out of time";
      else this.onProgress?.(this.snapshot());
      return this.ending !== "running";
    };
    await this.sampler.extend(
      demands.filter(({ count }) => count > 0),
      hasEnded,
    );
    this.assessed = undefined;
    if (this.ending === "running") hasEnded();
  }

  private extras({ depth, combination }: Assessment, isPlain: boolean): Record<string, Extra> {
    const { bias } = this.goal.estimator === "ml2r" ? combination : telescoping(WEAK_ORDER_OF_EXTRAS);
    const extraOf = (name: string): Extra => {
      const levels = this.tallies.slice(0, depth + 1).map(({ extras }) => extras[name]);
      const sum = isPlain
        ? weightedSum([this.plain.extras[name]], [1])
        : weightedSum(levelsOfExtra(this.tallies.slice(0, depth + 1), name), combination.weights(depth));
      return { ...sum, effectiveCount: Math.max(...levels.map(effectiveCount)), bias: bias(levels)(depth) };
    };
    return Object.fromEntries(Object.keys(this.tallies[0].extras).map((name) => [name, extraOf(name)]));
  }

  private snapshot(): Snapshot {
    const { sampler } = this;
    const situation = this.situation();
    const { assessment } = situation;
    const { depth, epsilon } = assessment;
    const corrections = situation.levels.map((moments, level) =>
      levelOf(level, moments, sampler.cost(level)),
    );
    const isPlain = this.plain.correction.count > 0;
    const { value, standardError } = isPlain ? weightedSum([this.plain.correction], [1]) : assessment;
    const bias = this.ending === "blown up" ? UNKNOWN_BIAS : assessment.biasAt(depth);
    const rmse = Math.hypot(standardError, bias);
    const doubts = doubtsOf(situation, this.ending, value, standardError);
    const cost = this.workDone();

    const estimate = {
      value,
      standardError,
      bias,
      rmse,
      epsilon,
      converged: this.ending === "finished" && rmse <= epsilon && !doubts.some(({ fatal }) => fatal),
      levels: isPlain ? [levelOf(depth, this.plain.correction, sampler.cost(depth, true))] : corrections,
      rates: fitRates(corrections),
      cost,
      plainCost: plainCostOf(situation, rmse) ?? cost,
      warnings: [...this.notices, ...doubts.map(({ code, message }) => ({ code, message }))],
    };
    return {
      estimate,
      extras: this.extras(assessment, isPlain),
      fraction: Math.min(cost / this.expectedWork, 1),
    };
  }
}

/** The samples that bring a tally up to `total`, in whole groups. */
function demandFor(tally: Tally, level: number, total: number): Demand {
  const missing = Math.min(total, MOST_SAMPLES) - tally.correction.count;
  const count = SAMPLE_GROUP * Math.ceil(missing / SAMPLE_GROUP);
  return { level, count, tally };
}

import { kurtosisOf, type Moments, varianceOf } from "../../base/moments.ts";
import type { Warning } from "../../base/warning.ts";
import type { Goal } from "./goal.ts";
import { plainCostOf } from "./plain-cost.ts";
import { adaptivePlan, depthSearchPlan, pilotPlan, plainCount } from "./plan.ts";
import { fitRates } from "./rates.ts";
import { type Restart, restartFor } from "./restart.ts";
import { countsOfNextRound, firstCounts, PARTIAL_SHARE, roundedUp } from "./rounds.ts";
import { type Demand, emptyTally, type LevelSampler, type Tally, workIn } from "./sampler.ts";
import { type SecondaryEstimate, secondaryEstimates } from "./secondary.ts";
import { type RunState, stateOf, weightedSum } from "./state.ts";
import { gainOf } from "./statistics.ts";
import { LARGEST_BIAS_SHARE, SAMPLE_GROUP } from "./thresholds.ts";
import type { Estimate, Level } from "./types.ts";
import { type Ending, warningsOf } from "./warnings.ts";

/** A blow-up does not say what step would be stable, so the next attempt's steps are 8 times shorter. */
const LEVELS_DROPPED_AFTER_BLOW_UP = 3;
/** Keeps a count of samples within the whole numbers that a double holds exactly. */
const MOST_SAMPLES = 2 ** 52;
/** Keeps the error bar of a run that blew up from looking small. */
const UNKNOWN_BIAS = 1e30;

export interface Snapshot {
  estimate: Estimate;
  secondary: Record<string, SecondaryEstimate>;
  /** The share of the expected work that is done. */
  fraction: number;
}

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
  private latest?: RunState;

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
      const state = this.state();
      const followsPilot = isPiloted && round === 0;
      const plan = (
        followsPilot ? pilotPlan : goal.estimator === "single-level" ? depthSearchPlan : adaptivePlan
      )(state);
      const restart = restartFor(state, plan);
      if (restart) return restart;
      if (plan.counts.every((count, level) => count <= (state.levels[level]?.count ?? 0))) break;
      if (isPiloted && round === 1) {
        const message = "The pilot's plan fell short of epsilon, so the run went on adaptively.";
        this.notices.push({ code: "pilot-extended", message });
      }
      this.expectedWork = plan.work;
      await this.sampleUpTo(followsPilot ? plan.counts : countsOfNextRound(state, plan));
    }
    if (goal.estimator === "single-level") await this.samplePlain();
    if (this.ending === "blown up" && droppableLevels)
      return { dropLevels: Math.min(droppableLevels, LEVELS_DROPPED_AFTER_BLOW_UP) };
    if (this.ending === "running") this.ending = "finished";
    return this.snapshot();
  }

  private state(): RunState {
    this.latest ??= stateOf(this.goal, this.sampler, this.tallies);
    return this.latest;
  }

  private workDone(): number {
    const multilevel = workIn(this.tallies, this.sampler);
    const { count } = this.plain.correction;
    return multilevel + (count > 0 ? count * this.sampler.cost(this.tallies.length - 1, true) : 0);
  }

  private sampleUpTo(counts: number[]): Promise<void> {
    while (this.tallies.length < counts.length) this.tallies.push(emptyTally());
    return this.round(counts.map((count, level) => demandFor(this.tallies[level], level, count)));
  }

  private async samplePlain(): Promise<void> {
    const { depth, epsilon, biasAt, payoff } = this.state();
    const budget = Math.max(epsilon ** 2 - biasAt(depth) ** 2, (1 - LARGEST_BIAS_SHARE ** 2) * epsilon ** 2);
    const searchWork = this.workDone();
    const isQuasiRandom = this.sampler.isQuasiRandom(depth, true);
    while (this.ending === "running") {
      const { count } = this.plain.correction;
      const wanted = plainCount(count > 0 ? this.plain.correction : undefined, payoff, budget, isQuasiRandom);
      if (wanted <= count) return;
      this.expectedWork = searchWork + wanted * this.sampler.cost(depth, true);
      // The first plan has only the multilevel run's variance to go by.
      const total = count > 0 || isQuasiRandom ? roundedUp(wanted, isQuasiRandom) : PARTIAL_SHARE * wanted;
      await this.round([{ ...demandFor(this.plain, depth, total), plain: true }]);
    }
  }

  private async round(demands: Demand[]): Promise<void> {
    const hasEnded = () => {
      this.latest = undefined;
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
    this.latest = undefined;
    if (this.ending === "running") hasEnded();
  }

  private snapshot(): Snapshot {
    const { sampler } = this;
    const state = this.state();
    const { depth, epsilon } = state;
    const corrections = state.levels.map((moments, level) => levelOf(level, moments, sampler.cost(level)));
    const isPlain = this.plain.correction.count > 0;
    const { value, standardError } = isPlain ? weightedSum([this.plain.correction], [1]) : state;
    const bias = this.ending === "blown up" ? UNKNOWN_BIAS : state.biasAt(depth);
    const rmse = Math.hypot(standardError, bias);
    const warnings = warningsOf(state, this.ending, value, standardError);
    const cost = this.workDone();

    const estimate = {
      value,
      standardError,
      bias,
      rmse,
      epsilon,
      converged:
        this.ending === "finished" &&
        rmse <= epsilon &&
        !warnings.some(({ deniesConvergence }) => deniesConvergence),
      levels: isPlain ? [levelOf(depth, this.plain.correction, sampler.cost(depth, true))] : corrections,
      rates: fitRates(corrections),
      cost,
      plainCost: plainCostOf(state, rmse) ?? cost,
      warnings: [...this.notices, ...warnings.map(({ code, message }) => ({ code, message }))],
    };
    return {
      estimate,
      secondary: secondaryEstimates(state, isPlain ? this.plain : undefined),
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

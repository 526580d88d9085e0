import { LIMITS } from "../base/limits.ts";
import { type Moments, merge, momentsOf } from "../base/moments.ts";
import { pausing } from "../base/next-turn.ts";
import { checkChoice, checkKeys, checkPositive, checkWhole, invalidOption } from "../base/options.ts";
import { Controller, type Snapshot } from "./controller/controller.ts";
import type { Goal } from "./controller/goal.ts";
import { LEAST_SAMPLES } from "./controller/rounds.ts";
import type { LevelSampler } from "./controller/sampler.ts";
import { LEAST_DEPTH_FOR_BIAS, SAMPLE_GROUP } from "./controller/thresholds.ts";
import type { Estimate } from "./controller/types.ts";
import { RarePaymentSearch } from "./rare/search.ts";

/** The corrections themselves, or their mean and sample variance (and kurtosis, if known). */
export type Samples = ArrayLike<number> | { mean: number; variance: number; kurtosis?: number };

/** Gives `count` new samples of a level's correction; `first` of them have been asked for before. */
export type Sampler = (level: number, count: number, first: number) => Samples | Promise<Samples>;

export interface MlmcOptions {
  /** Target root-mean-square error. Default: 0.001 of level 0's standard deviation. */
  epsilon?: number;
  /** Work of one sample. Default: 2^level. */
  cost?: (level: number) => number;
  /** The weak order: ML2R's weights use it, and the bias is never assumed to fall faster. Default 1. */
  alpha?: number;
  estimator?: "mlmc" | "ml2r";
  allocation?: "adaptive" | "pilot";
  /** Default 20. */
  maxLevel?: number;
  maxSeconds?: number;
  signal?: AbortSignal;
  onProgress?: (estimate: Estimate) => void;
}

const OPTIONS = [
  "epsilon",
  "cost",
  "alpha",
  "estimator",
  "allocation",
  "maxLevel",
  "maxSeconds",
  "signal",
  "onProgress",
];
/** One call is asked for about this much work, in samples of level 0. */
const CALL_WORK = 2 ** 16;
/** Assumed of a sampler that gives no kurtosis. */
const NORMAL_KURTOSIS = 3;
/** A few roundings in double precision. */
const DOUBLE_ROUNDING = 1e-15;
/** Deeper than any sampler can go whose cost doubles with each level; a larger `maxLevel` is a slip. */
const DEEPEST_LEVEL = 60;

function toMoments(samples: Samples, level: number, count: number): Moments {
  let moments: Moments | undefined;
  if (typeof samples === "object" && samples !== null) {
    if ("length" in samples) moments = momentsOf(samples);
    else {
      const m2 = samples.variance * (count - 1);
      moments = {
        count,
        mean: samples.mean,
        m2,
        m3: 0,
        m4: ((samples.kurtosis ?? NORMAL_KURTOSIS) * m2 * m2) / count,
      };
    }
  }
  if (moments?.count === count && Number.isFinite(moments.mean) && moments.m2 >= 0 && moments.m4 < Infinity)
    return moments;
  throw invalidOption(
    "sampler",
    `must return ${count} finite numbers or { mean, variance }, and did not on level ${level}.`,
  );
}

function adapt(sampler: Sampler, costOf: (level: number) => number, signal?: AbortSignal): LevelSampler {
  const pause = pausing();
  const cost = (level: number) => {
    const work = costOf(level);
    checkPositive(`cost(${level})`, work ?? Number.NaN);
    return work;
  };
  return {
    cost,
    isQuasiRandom: () => false,
    async extend(demands, shouldStop) {
      const open = demands.map((demand) => ({ ...demand }));
      while (open.some(({ count }) => count > 0)) {
        for (const demand of open.filter(({ count }) => count > 0)) {
          signal?.throwIfAborted();
          const { level, tally } = demand;
          const perCall = Math.max(LEAST_SAMPLES.onAnyLevel, (CALL_WORK * cost(0)) / cost(level));
          const count = Math.min(demand.count, SAMPLE_GROUP * Math.ceil(perCall / SAMPLE_GROUP));
          const samples = await sampler(level, count, tally.correction.count);
          tally.correction = merge(tally.correction, toMoments(samples, level, count));
          demand.count -= count;
        }
        // A synchronous sampler would otherwise starve the timer that aborts it.
        await pause();
        if (open.some(({ count }) => count > 0) && shouldStop()) return;
      }
    },
  };
}

/** The controller alone, over the caller's own levels. */
export async function mlmc(sampler: Sampler, options: MlmcOptions = {}): Promise<Estimate> {
  checkKeys(options, OPTIONS);
  const {
    epsilon,
    alpha = 1,
    estimator = "mlmc",
    allocation = "adaptive",
    maxLevel = LIMITS.level,
    maxSeconds,
  } = options;
  const { cost = (level) => 2 ** level, signal, onProgress } = options;
  if (typeof sampler !== "function")
    throw invalidOption("sampler", "must be a function (level, count, first).");
  if (typeof cost !== "function") throw invalidOption("cost", "must be a function of the level.");
  for (const [field, value] of Object.entries({ epsilon, alpha, maxSeconds })) checkPositive(field, value);
  checkChoice("estimator", estimator, ["mlmc", "ml2r"]);
  checkChoice("allocation", allocation, ["adaptive", "pilot"]);
  checkWhole("maxLevel", maxLevel, 0, DEEPEST_LEVEL);

  const deadline = performance.now() + 1000 * (maxSeconds ?? Infinity);
  const goal: Goal = {
    epsilon,
    estimator,
    allocation,
    likelyDeviation: 0,
    preciseOutputs: [],
    limits: {
      minLevel: LEAST_DEPTH_FOR_BIAS,
      maxLevel,
      droppableLevels: 0,
      isOutOfTime: () => performance.now() > deadline,
    },
    discretisation: {
      exact: false,
      coarsestShare: 1,
      weakOrder: alpha,
      hasExpansion: true,
      hiddenBias: () => 0,
      underlyingTolerance: Infinity,
      mayBeUnstable: false,
    },
    tails: new RarePaymentSearch({}, { steps: 1, level: 0 }),
    rounding: {
      relativeError: () => DOUBLE_ROUNDING,
      magnitude: 0,
      affectsPayersOnly: false,
      isSingle: false,
    },
  };
  const report = onProgress && ((snapshot: Snapshot) => onProgress(snapshot.estimate));
  // With no levels to drop, a run never asks for a restart.
  return ((await new Controller(adapt(sampler, cost, signal), goal, report).run()) as Snapshot).estimate;
}

// When a run had better start again, on finer grids or under the other sampling.

import { varianceOf } from "../../base/moments.ts";
import type { Plan } from "./allocate.ts";
import { unstableLevels } from "./diagnostics.ts";
import { GROWTH } from "./rounds.ts";
import { workIn } from "./sampler.ts";
import type { RunState } from "./state.ts";
import { effectiveCount } from "./statistics.ts";
import {
  AMPLE_EFFECTIVE_SAMPLES,
  LEAST_DEPTH_FOR_BIAS,
  LEAST_EFFECTIVE_SAMPLES,
  TRIFLING_WORK,
} from "./thresholds.ts";

/** Predictions are rough, so starting again must promise to divide the work by this. */
const WORTHWHILE_SAVING = 1.5;

export interface Resampling {
  sampling: "random" | "sobol";
  /** The payoff's standard deviation, as measured. */
  deviation: number;
}

/** Without so many of the coarsest levels, or under the other sampling. */
export type Restart = { dropLevels: number } | Resampling;

/** The work of a run on random samples is the square of the sum of its levels' √(variance × cost), over the budget. */
function effortOf({ safeVariance, sampler }: RunState, level: number): number {
  return Math.sqrt(safeVariance(level) * sampler.cost(level));
}

function effortBeyond(state: RunState, first: number, depth = state.depth): number {
  let sum = 0;
  for (let level = first + 1; level <= depth; level++) sum += effortOf(state, level);
  return sum;
}

/** How many of the coarsest levels cost more than they save. Enough always stay to estimate the bias. */
function uselessLevels(state: RunState): number {
  const { sampler, payoffs, depth } = state;
  let best = { dropped: 0, effort: effortBeyond(state, -1) / Math.sqrt(WORTHWHILE_SAVING) };
  for (let level = 1; level <= depth - LEAST_DEPTH_FOR_BIAS; level++) {
    if (effectiveCount(payoffs[level]) < LEAST_EFFECTIVE_SAMPLES) continue;
    const effort =
      Math.sqrt(varianceOf(payoffs[level]) * sampler.cost(level, true)) + effortBeyond(state, level);
    if (effort < best.effort) best = { dropped: level, effort };
  }
  return best.dropped;
}

function searchWorkOf({ search, sampler }: RunState): number {
  return search.leastSamples(search.level) * sampler.cost(search.level);
}

/** The work that random samples would take in place of these quasi-random ones. */
function workOnRandom(state: RunState, { counts, budget }: Plan): number {
  const { goal, sampler, payoff, search } = state;
  const depth = counts.length - 1;
  const { coarsestShare } = goal.discretisation;
  const cost = sampler.cost(0, true);
  // They may start on a coarser grid. Each correction that this adds is taken to need the effort of level 1.
  const added = depth > 0 ? -Math.log2(coarsestShare) : 0;
  const plain = Math.sqrt(varianceOf(payoff) * cost);
  const coarse = added > 0 ? plain * Math.sqrt(coarsestShare) + added * effortOf(state, 1) : plain;
  const searching = search.level > 0 ? searchWorkOf(state) : search.leastSamples(0) * coarsestShare * cost;
  return Math.max((Math.min(plain, coarse) + effortBeyond(state, 0, depth)) ** 2 / budget, searching);
}

function otherSamplingFor(state: RunState, plan: Plan, workDone: number): Resampling | undefined {
  const other = state.goal.limits.otherSampling;
  if (!other || plan.work < GROWTH.safe * TRIFLING_WORK) return undefined;
  const restart = { sampling: other.name, deviation: Math.sqrt(varianceOf(state.payoff)) };
  const searchWork = searchWorkOf(state);
  if (other.name === "sobol") {
    // Their gain cannot be measured beforehand. But they do not shorten the search, and their samples cost more.
    const refinement = other.refinement(restart.deviation);
    const searching = WORTHWHILE_SAVING * searchWork * Math.max(refinement / 2 ** state.search.level, 1);
    return refinement > 0 && Math.max(searching, workDone) < plan.work / 2 ? restart : undefined;
  }
  // A gain shows only once the variance rests on many samples. Until then, only the search is sure to be needed.
  const work = effectiveCount(state.levels[0]) >= AMPLE_EFFECTIVE_SAMPLES ? plan.work : searchWork;
  return WORTHWHILE_SAVING * workOnRandom(state, plan) < work - workDone ? restart : undefined;
}

export function restartFor(state: RunState, plan: Plan): Restart | undefined {
  const workDone = workIn(state.tallies, state.sampler);
  const isEarly = plan.work > GROWTH.safe * workDone || !plan.isDeepEnough;
  // A search that is most of the work is cheaper on level 0, which has no coarse path.
  const beforeSearch = searchWorkOf(state) > plan.work / 2 ? state.search.level : 0;
  const unwanted = isEarly ? unstableLevels(state) || uselessLevels(state) || beforeSearch : 0;
  const dropLevels = Math.min(unwanted, state.goal.limits.droppableLevels);
  return dropLevels > 0 ? { dropLevels } : otherSamplingFor(state, plan, workDone);
}

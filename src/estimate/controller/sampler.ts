import { type Moments, NO_MOMENTS } from "../../base/moments.ts";

/** All that has been sampled on one level. */
export interface Tally {
  /** Fine payoff less coarse payoff; on level 0, the payoff. */
  correction: Moments;
  /** The fine payoff alone. Empty if the sampler does not give it. */
  fine: Moments;
  /** The fine underlying less the coarse. */
  gap: Moments;
  /** The corrections of the outputs other than the value, such as Greeks, by name. */
  secondary: Record<string, Moments>;
  blownUp: boolean;
}

export function emptyTally(): Tally {
  return { correction: NO_MOMENTS, fine: NO_MOMENTS, gap: NO_MOMENTS, secondary: {}, blownUp: false };
}

export interface Demand {
  level: number;
  /** True for the payoff on this level's grid, with no coarse path. */
  plain?: boolean;
  /** How many samples to add to the tally, after those that it holds. */
  count: number;
  tally: Tally;
}

/** All that the estimators know of a simulation. */
export interface LevelSampler {
  /** Modelled work of one sample. */
  cost(level: number, plain?: boolean): number;
  /** True if the level's samples are spread evenly rather than drawn independently. They then have replicates. */
  isQuasiRandom(level: number, plain?: boolean): boolean;
  /** One round. It asks `shouldStop` from time to time, and ends early if that returns true. */
  extend(demands: Demand[], shouldStop: () => boolean): Promise<void>;
}

/** The modelled work that the levels' samples took. */
export function workIn(tallies: Tally[], sampler: LevelSampler): number {
  return tallies.reduce((sum, { correction }, level) => sum + correction.count * sampler.cost(level), 0);
}

// Decides which levels take Sobol points, and how a point is spread over the path.

import type { Facts } from "../analysis/facts.ts";
import { NO_NUMBERS, type Numbers, type Table, tableOf } from "../compiler/formula/traverse.ts";
import { philoxSource } from "../compiler/philox-source.ts";
import type { RandomSource } from "../compiler/random-source.ts";
import { independentFields, motionCount } from "../models/calculus.ts";
import { GRID_TABLES } from "../models/clock.ts";
import type { Model } from "../models/model.ts";
import { probeStart } from "../models/probe.ts";
import type { TimeGrid } from "../simulate/grid.ts";
import type { Layout } from "../simulate/level.ts";
import type { Structure } from "../simulate/structure.ts";
import type { PathDesign } from "../simulate/walk.ts";
import { REFLECTIONS, reflectionsFor } from "./axes.ts";
import { BRANCHING } from "./branching.ts";
import { BRIDGE_WEIGHTS, bridgeLoadings, bridgeWeights } from "./bridge.ts";
import { CONDITIONED } from "./conditioning.ts";
import { MOST_DIMENSIONS } from "./directions.ts";
import { SOBOL_INPUTS, sobolSource } from "./source.ts";

/**
 * The intervals of the bridge. Each count is a kernel to compile; more than 16 gain little, and crowd the registers.
 */
const INTERVAL_COUNTS = { plain: [1, 2, 4, 8, 16], coupled: [4] };

/** Where Philox must fill in the intervals in any case, more dimensions than this cost more than they gain. */
const DIMENSIONS_BESIDE_PHILOX = 32;
/**
 * Where paths may stop or draw their variance exactly, the points gain little, and the bridge keeps within one of
 * these.
 */
const SMALL_BRIDGE = { intervals: 4, dimensions: 12 };
/**
 * After the first date on which paths may stop, the intervals' ends grow as this power. Measured on autocallable notes.
 */
const INTERVAL_GROWTH = 2.5;

/** Further principal components carry too little to pay for their reflections. */
const MOST_AXES = { assets: 4, time: 2 };

/** All that the rest knows of how a level is sampled. */
export interface Sampling {
  source: RandomSource;
  /** Those that the source's formulas name. */
  numbers: Numbers;
  /** Paths with the mean of the level's own, which suit the source better. */
  pathDesign?: PathDesign;
}

export const RANDOM: Sampling = { source: philoxSource, numbers: NO_NUMBERS };

/** A job to be sampled. */
export interface Sampled {
  model: Model;
  structure: Structure;
  facts: Facts;
  /** True if its paths are to branch where the contract may stop. */
  branches?: boolean;
}

/** Only lognormal assets are rotated. Other models mix states of different units, or have just one asset. */
function axesOf(model: Model): { axes: number; reflections: Table } {
  if (!model.dynamics.correlation || !model.behaviour.isLognormal) return { axes: 0, reflections: [] };
  const start = probeStart(model);
  const fields = independentFields(model.dynamics);
  const loadings = model.dynamics.states.map((_, asset) => fields.map((field) => start(field[asset])));
  const axes = Math.min(fields.length - 1, MOST_AXES.assets);
  return { axes, reflections: reflectionsFor(loadings, axes) };
}

/** The share of the grid's spans up to the first date on which the contract may stop; undefined if there is none. */
function firstStopOf({ stops }: Facts, grid: TimeGrid): number | undefined {
  const due = stops.map(({ name }) => tableOf(grid.tables, GRID_TABLES.occurrence(name)));
  for (let span = 0; due.length > 0 && span < grid.spans; span++)
    if (due.some((table) => table[span] > 0)) return (span + 1) / grid.spans;
}

/**
 * The pieces before each interval, and then all of them. If pieces are few, the last intervals have none. Ever fewer
 * paths are left after the first date on which they may stop, so the intervals are shortest just after it.
 */
function intervalStarts(pieces: number, intervals: number, firstStop?: number): number[] {
  const shareBefore = (interval: number) => {
    if (firstStop === undefined || interval === 0 || interval === intervals) return interval / intervals;
    const first = Math.min(firstStop, 1 / 2);
    return first + (1 - first) * ((interval - 1) / (intervals - 1)) ** INTERVAL_GROWTH;
  };
  const starts = [0];
  for (let i = 1; i <= intervals; i++)
    starts.push(Math.min(Math.max(Math.round(shareBefore(i) * pieces), starts[i - 1] + 1), pieces));
  return starts;
}

/** Gives the sampling of each level of a problem on a grid. */
export function sobolSampling(
  { model, structure, facts, branches }: Sampled,
  grid: TimeGrid,
): (layout: Layout) => Sampling {
  const acrossAssets = axesOf(model);
  const motions = motionCount(model.dynamics);
  const firstStop = firstStopOf(facts, grid);
  const gainsLittle = firstStop !== undefined || structure.scheme.samplesVariance;

  return (layout) => {
    // Streamed sub-intervals are those of deep levels, on which the points would gain nothing.
    if (layout.subdivision?.isStreamed) return RANDOM;
    const isCoupled = layout.subdivision !== undefined;
    const perStep = layout.subdivision ? layout.subdivision.pieces / 2 : 1;
    // A plain path does not draw a smoothed last step, and coupled paths do.
    const pieces = perStep * (isCoupled ? layout.steps : layout.iterations.step);
    const choices = INTERVAL_COUNTS[isCoupled ? "coupled" : "plain"];
    const within = (dimensions: number) => choices.filter((count) => count * motions <= dimensions);
    // A schedule's kernel must serve any number of dates.
    const fitting = grid.isScheduled ? undefined : within(MOST_DIMENSIONS).find((count) => count >= pieces);
    const isSmall = (count: number) =>
      count <= SMALL_BRIDGE.intervals || count * motions <= SMALL_BRIDGE.dimensions;
    const intervals =
      fitting ?? within(DIMENSIONS_BESIDE_PHILOX).findLast((count) => !gainsLittle || isSmall(count)) ?? 1;
    const isComplete = fitting !== undefined;
    // A correction comes from the detail within the steps, which a bridge would leave to Philox.
    if (pieces === 0 || (isCoupled && !isComplete)) return RANDOM;

    const starts = intervalStarts(pieces, intervals, firstStop);
    const times = starts.map((start) => grid.timeAt(start / perStep / layout.steps));
    const durations = times.slice(1).map((end, i) => end - times[i]);
    const weights = bridgeWeights(durations);
    const inTime = facts.followsAverage && !isCoupled ? Math.min(intervals - 1, MOST_AXES.time) : 0;
    return {
      source: sobolSource({ intervals, isComplete, axes: { assets: acrossAssets.axes, time: inTime } }),
      pathDesign: isCoupled ? undefined : branches ? BRANCHING : CONDITIONED,
      numbers: new Map<string, number | Table>([
        [SOBOL_INPUTS.intervalStarts, starts],
        [SOBOL_INPUTS.iterations.name, layout.iterations.step],
        [BRIDGE_WEIGHTS, weights],
        [REFLECTIONS.assets, acrossAssets.reflections],
        [REFLECTIONS.time, inTime > 0 ? reflectionsFor(bridgeLoadings(durations, weights), inTime) : []],
      ]),
    };
  };
}

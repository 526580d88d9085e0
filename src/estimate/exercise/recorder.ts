// Runs paths on which no right is exercised, and keeps what each knew on each date of exercise. They run here, in double
// precision, whatever the back end: a fit goes back date by date, and each date would cost a GPU a round trip.

import { kernelJavaScript } from "../../backends/cpu/javascript.ts";
import { flatten, instantiate, type KernelFunction, runTask } from "../../backends/cpu/runtime.ts";
import { getOrCreate } from "../../base/memoised.ts";
import { joined, type Numbers, numberOf, tableOf } from "../../compiler/formula/traverse.ts";
import type { Kernel } from "../../compiler/kernel.ts";
import { workPerGroup } from "../../compiler/kernel.ts";
import { stepsNeeded } from "../../job/choose-method.ts";
import { GRID_TABLES } from "../../models/clock.ts";
import { deviationOf } from "../../models/probe.ts";
import { type Action, rightsOf } from "../../products/contract.ts";
import type { ExerciseRule } from "../../simulate/exercise-rule.ts";
import type { TimeGrid } from "../../simulate/grid.ts";
import { openingLedger } from "../../simulate/ledger.ts";
import { PLAIN } from "../../simulate/level.ts";
import { Simulation } from "../../simulate/simulation.ts";
import type { KernelCache } from "../kernels.ts";
import { layoutsOf, sourceOf } from "../levels.ts";
import type { Run } from "../run.ts";
import type { Proceed } from "./interruption.ts";
import { type ExerciseDate, FIELDS, type Recording } from "./recording.ts";
import { regressorsOf } from "./regressors.ts";
import { markovStateOf, RECORD, RECORD_OUTER, RESUME } from "./rules.ts";

/** Where steps are not exact: with fewer, a policy would be fitted to another equation. */
const LEAST_STEPS = 32;
/** Above those of all levels, so that a policy is priced on other paths than it was fitted to. */
const FIRST_STREAM = 250;
const RULES = [RECORD, RECORD_OUTER, RESUME];
/** The modelled work between two pauses: a few milliseconds. */
const WORK_AT_ONCE = 2 ** 16;
/** Paths that start far from the spot do so at up to this many of its deviations, to either side. */
const FARTHEST_START = 5;
/** The paths of a batch share their start. */
const LEAST_BATCHES = 64;

const samplers = new WeakMap<Kernel, KernelFunction>();

export function trainingGrid(run: Run): TimeGrid {
  return run.timeline.grid(stepsNeeded(run, run.structure.scheme, run.facts.isExact ? 1 : LEAST_STEPS));
}

/** Plain paths on a grid, under one of the rules that serve training. */
export function pathsUnder(exercise: ExerciseRule, run: Run, grid: TimeGrid, cache: KernelCache) {
  const layout = {
    ...layoutsOf(run, grid)(0),
    pathDesign: PLAIN,
    stream: FIRST_STREAM + RULES.indexOf(exercise),
  };
  return { layout, kernel: cache.kernelsOf(run.structure, [])({ ...layout, exercise }) };
}

export interface OuterPaths extends Recording {
  /** Now, and at the end of each span that has a date: what was paid by then, and then the path's Markov state. */
  stops: Map<number, Float32Array[]>;
}

/** Room for what the program traces, and the column for each traced value in turn; none for those not kept. */
function layOut({ structure }: Run, grid: TimeGrid, paths: number, isOuter: boolean) {
  const { contract, model } = structure;
  const rights: Action[] = rightsOf(contract);
  const order: (Float32Array | undefined)[] = [];
  const dates: ExerciseDate[] = [];
  const stops: OuterPaths["stops"] = new Map();
  const columns = (length: number, isKept: boolean) => {
    const own = isKept ? Array.from({ length }, () => new Float32Array(paths)) : [];
    for (let i = 0; i < length; i++) order.push(own[i]);
    return own;
  };
  const widths = rights.map((_, right) => FIELDS.regressors + regressorsOf(contract, model, right).length);
  const addDates = (actions: Action[], span: number, isDue: boolean) => {
    for (const action of actions) {
      if (action.kind !== "exercise") continue;
      const right = rights.indexOf(action);
      const fields = columns(widths[right], isDue);
      if (isDue)
        dates.push({ right, side: action.side, span, time: grid.timeAt((span + 1) / grid.spans), fields });
    }
  };
  const markovState = markovStateOf(new Simulation(structure).initial, openingLedger(structure)).length;
  for (let span = -1; span < grid.spans; span++) {
    if (span < 0) addDates(contract.opening, span, true);
    for (const { name, actions } of span < 0 ? [] : contract.events)
      addDates(actions, span, tableOf(grid.tables, GRID_TABLES.occurrence(name))[span] > 0);
    if (isOuter) stops.set(span, columns(1 + markovState, dates.at(-1)?.span === span));
  }
  addDates(contract.closing, grid.spans - 1, true);
  const end = [
    ...Array(FIELDS.paid).fill(new Float32Array()),
    ...columns(FIELDS.regressors - FIELDS.paid, true),
  ];
  return { order, dates, stops, end };
}

/** What a recording takes for each path: its bytes, and the modelled work of simulating it. */
export function costPerPath(run: Run, cache: KernelCache): { bytes: number; work: number } {
  const grid = trainingGrid(run);
  const { kernel, layout } = pathsUnder(RECORD, run, grid, cache);
  return {
    bytes: 4 * layOut(run, grid, 0, false).order.filter(Boolean).length,
    work: workPerGroup(kernel, layout.iterations) / kernel.lanes,
  };
}

/** The assets' starts, all moved by so many of their deviations. A start keeps its sign, as it may have to. */
function startsAt({ model, maturity, numbers }: Run, deviations: number): Numbers {
  const moved = model.sensitivities.delta.map(({ path, starts }) => {
    const start = numberOf(numbers, path);
    const deviation = (starts && deviationOf(model, starts, maturity)) || 0;
    return [
      path,
      start
        ? start * Math.exp(deviations * Math.min(deviation / Math.abs(start), 1))
        : deviations * deviation,
    ] as const;
  });
  return new Map(moved);
}

/** In whole groups of four. The paths after `fromSpot` start far from the spot. */
export interface PathRange {
  first: number;
  paths: number;
  fromSpot?: number;
}

/** When time is up, it gives the paths that it has. */
export async function record(
  rule: ExerciseRule,
  run: Run,
  cache: KernelCache,
  range: PathRange,
  proceed: Proceed,
): Promise<OuterPaths> {
  const grid = trainingGrid(run);
  const { kernel, layout } = pathsUnder(rule, run, grid, cache);
  const { lanes } = kernel;
  const { first, paths, fromSpot = paths } = range;
  const sampler = getOrCreate(samplers, kernel, () => instantiate(kernelJavaScript(kernel)));
  const { order, ...recorded } = layOut(run, grid, paths, rule === RECORD_OUTER);
  let [place, done] = [0, 0];
  const keep = (_: string, lane: number, value: number) => {
    const column = order[place];
    if (column) column[done + lane] = value;
    if (lane < lanes - 1 || ++place < order.length) return;
    place = 0;
    done += lanes;
  };

  // A power of two, so that batches divide the paths evenly.
  const most = Math.min(
    WORK_AT_ONCE / workPerGroup(kernel, layout.iterations),
    paths / lanes / LEAST_BATCHES,
  );
  const groups = 2 ** Math.max(Math.floor(Math.log2(most)), 0);
  const atSpot = sourceOf(run, kernel, layout);
  do {
    const deviations = FARTHEST_START * ((2 * (done - fromSpot)) / (paths - fromSpot) - 1);
    const source =
      done < fromSpot
        ? atSpot
        : sourceOf(run, kernel, { ...layout, numbers: joined(layout.numbers, startsAt(run, deviations)) });
    runTask(sampler, flatten({ source, firstGroup: (first + done) / lanes, groups, laneBits: 0 }), keep);
  } while (done < paths && (await proceed()));
  return { ...recorded, paths: done, fromSpot: Math.min(fromSpot, done) };
}

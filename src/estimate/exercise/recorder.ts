// Runs paths on which no right is exercised, and keeps what each knew on each date of exercise. They run here, in double
// precision, whatever the back end: a fit goes back date by date, and each date would cost a GPU a round trip.

import { kernelJavaScript } from "../../backends/cpu/javascript.ts";
import { flatten, instantiate, type KernelFunction, runTask } from "../../backends/cpu/runtime.ts";
import { tableOf } from "../../compiler/formula/traverse.ts";
import type { Kernel } from "../../compiler/kernel.ts";
import { stepsNeeded } from "../../job/choose-method.ts";
import { GRID_TABLES } from "../../models/clock.ts";
import { type Action, rightsOf } from "../../products/contract.ts";
import type { ExerciseRule } from "../../simulate/exercise-rule.ts";
import type { TimeGrid } from "../../simulate/grid.ts";
import { openingLedger } from "../../simulate/ledger.ts";
import { PLAIN } from "../../simulate/level.ts";
import { Simulation } from "../../simulate/simulation.ts";
import type { KernelCache } from "../kernels.ts";
import { layoutsOf, sourceOf } from "../levels.ts";
import type { Run } from "../run.ts";
import { regressorsOf } from "./policy.ts";
import { type ExerciseDate, FIELDS, type Recording } from "./recording.ts";
import { markovStateOf, RECORD, RECORD_OUTER, RESUME } from "./rules.ts";

/** Where steps are not exact: with fewer, a policy would be fitted to another equation. */
const LEAST_STEPS = 32;
/** Above those of all levels, so that a policy is priced on other paths than it was fitted to. */
const FIRST_STREAM = 250;
const RULES = [RECORD, RECORD_OUTER, RESUME];
const GROUPS_AT_ONCE = 256;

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
  /** Now, and at the end of each span that has a date: what was paid by then, and then the path's markovState. */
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
  const [paid, hedge] = columns(2, true);
  return { order, dates, stops, paid, hedge };
}

/** The bytes that a recording takes for each path. */
export function bytesPerPath(prepared: Run): number {
  return 4 * layOut(prepared, trainingGrid(prepared), 0, false).order.filter(Boolean).length;
}

/** `range` is in whole groups of four. */
export async function record(
  rule: ExerciseRule,
  prepared: Run,
  cache: KernelCache,
  { first, paths }: { first: number; paths: number },
  pause: () => Promise<void>,
): Promise<OuterPaths> {
  const grid = trainingGrid(prepared);
  const { kernel, layout } = pathsUnder(rule, prepared, grid, cache);
  const source = sourceOf(prepared, kernel, layout);
  const { lanes } = kernel;
  const sampler = samplers.get(kernel) ?? instantiate(kernelJavaScript(kernel));
  samplers.set(kernel, sampler);

  const { order, ...recorded } = layOut(prepared, grid, paths, rule === RECORD_OUTER);
  let [place, firstPath] = [0, 0];
  const keep = (_: string, lane: number, value: number) => {
    const column = order[place];
    if (column) column[firstPath + lane] = value;
    if (lane < lanes - 1 || ++place < order.length) return;
    place = 0;
    firstPath += lanes;
  };
  for (let group = 0; group < paths / lanes; group += GROUPS_AT_ONCE) {
    await pause();
    const groups = Math.min(GROUPS_AT_ONCE, paths / lanes - group);
    runTask(sampler, flatten({ source, firstGroup: first / lanes + group, groups, laneBits: 0 }), keep);
  }
  // Odd and even groups belong to different replicates of the Sobol points.
  return { ...recorded, paths, halfOf: (path) => Math.floor(path / lanes) % 2 };
}

// Runs paths on which no right is exercised, and keeps what each knew at each chance to. They run here, in double
// precision, whatever the back end: a fit goes back date by date, and each date would cost a GPU a round trip.

import { kernelJavaScript } from "../../backends/cpu/javascript.ts";
import { flatten, instantiate, type KernelFunction, runTask } from "../../backends/cpu/runtime.ts";
import { tableOf } from "../../compiler/formula/traverse.ts";
import type { Kernel } from "../../compiler/kernel.ts";
import { stepsNeeded } from "../../job/choose-method.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import { GRID_TABLES } from "../../models/clock.ts";
import { type Action, rightsOf } from "../../products/contract.ts";
import type { TimeGrid } from "../../simulate/grid.ts";
import { openingLedger } from "../../simulate/ledger.ts";
import { type Purpose, Simulation } from "../../simulate/simulation.ts";
import { isExact } from "../../simulate/structure.ts";
import type { KernelCache } from "../kernels.ts";
import { designsOf, sourceOf } from "../levels.ts";
import { regressorsOf } from "./policy.ts";
import { type Chance, FIELDS, type Recording } from "./recording.ts";
import { bearingsOf, RIGHTS } from "./rules.ts";

/** Where steps are not exact: with fewer, a policy would be fitted to another equation. */
const LEAST_STEPS = 32;
/** Above those of all levels, so that a policy is priced on other paths than it was fitted to. */
const STREAMS: Partial<Record<Purpose, number>> = { training: 250, survey: 251, resume: 252 };
const GROUPS_AT_ONCE = 256;

const samplers = new WeakMap<Kernel, KernelFunction>();

export function trainingGrid({ problem, timeline }: PreparedJob): TimeGrid {
  return timeline.grid(stepsNeeded(problem, timeline, isExact(problem) ? 1 : LEAST_STEPS));
}

/** Plain paths on a grid, for a purpose other than the price. */
export function sourceFor(purpose: Purpose, prepared: PreparedJob, grid: TimeGrid, cache: KernelCache) {
  const { layout, sampling } = designsOf(prepared, 1, grid)(0);
  const kernel = cache.kernelsOf({ ...prepared, greeks: [], rights: RIGHTS })(
    { ...layout.shape, pathSet: "plain", purpose },
    sampling.source,
  );
  const design = { layout: { ...layout, stream: STREAMS[purpose] ?? 0 }, sampling };
  return { kernel, design, source: (own = prepared) => sourceOf(own, kernel, design) };
}

export interface Survey extends Recording {
  /** Now, and at the end of each span that has a chance: what was paid by then, and then the path's bearings. */
  stops: Map<number, Float32Array[]>;
}

/** Room for what the program traces, and the column for each traced value in turn; none for those not kept. */
function layOut({ problem }: PreparedJob, grid: TimeGrid, paths: number, isSurvey: boolean) {
  const { contract } = problem.payoff;
  const rights: Action[] = rightsOf(contract);
  const order: (Float32Array | undefined)[] = [];
  const chances: Chance[] = [];
  const stops: Survey["stops"] = new Map();
  const columns = (length: number, isKept: boolean) => {
    const own = isKept ? Array.from({ length }, () => new Float32Array(paths)) : [];
    for (let i = 0; i < length; i++) order.push(own[i]);
    return own;
  };
  const widths = rights.map(
    (_, right) => FIELDS.regressors + regressorsOf(contract, problem.model, right).length,
  );
  const addChances = (actions: Action[], span: number, isDue: boolean) => {
    for (const action of actions) {
      if (action.kind !== "exercise") continue;
      const right = rights.indexOf(action);
      const fields = columns(widths[right], isDue);
      if (isDue)
        chances.push({ right, side: action.side, span, time: grid.timeAt((span + 1) / grid.spans), fields });
    }
  };
  const bearings = bearingsOf(new Simulation(problem).initial, openingLedger(problem)).length;
  for (let span = -1; span < grid.spans; span++) {
    if (span < 0) addChances(contract.opening, span, true);
    for (const { name, actions } of span < 0 ? [] : contract.events)
      addChances(actions, span, tableOf(grid.tables, GRID_TABLES.occurrence(name))[span] > 0);
    if (isSurvey) stops.set(span, columns(1 + bearings, chances.at(-1)?.span === span));
  }
  addChances(contract.closing, grid.spans - 1, true);
  const [paid, hedge] = columns(2, true);
  return { order, chances, stops, paid, hedge };
}

/** The bytes that a recording takes for each path. */
export function bytesPerPath(prepared: PreparedJob): number {
  return 4 * layOut(prepared, trainingGrid(prepared), 0, false).order.filter(Boolean).length;
}

/** `range` is in whole groups of four. */
export async function record(
  purpose: "training" | "survey",
  prepared: PreparedJob,
  cache: KernelCache,
  { first, paths }: { first: number; paths: number },
  pause: () => Promise<void>,
): Promise<Survey> {
  const grid = trainingGrid(prepared);
  const source = sourceFor(purpose, prepared, grid, cache).source();
  const { kernel } = source;
  const { lanes } = kernel;
  const sampler = samplers.get(kernel) ?? instantiate(kernelJavaScript(kernel));
  samplers.set(kernel, sampler);

  const { order, ...recorded } = layOut(prepared, grid, paths, purpose === "survey");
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

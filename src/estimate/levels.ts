import type { Source } from "../backends/backend.ts";
import { memoised } from "../base/memoised.ts";
import { constantsOf } from "../compiler/constants.ts";
import type { Kernel } from "../compiler/kernel.ts";
import type { PreparedJob } from "../job/prepare.ts";
import { RANDOM, type Sampling, sobolSampling } from "../sampling/plan.ts";
import type { TimeGrid } from "../simulate/grid.ts";
import { type Layout, layoutOf } from "../simulate/level.ts";
import type { KernelCache } from "./kernels.ts";

/** How one level of a job is run. */
export interface LevelDesign {
  layout: Layout;
  sampling: Sampling;
}

/** Gives the design of each level of a job; with `plain`, that of its fine path alone. */
export function designsOf(
  { problem, method, timeline, branching }: PreparedJob,
  baseSteps: number,
  grid = timeline.grid(baseSteps),
): (level: number, plain?: boolean) => LevelDesign {
  const sobol = method.sampling === "sobol" ? sobolSampling(problem, grid) : undefined;
  const conditioned = branching ? "branching" : "conditioned";
  return (level, plain = false) => {
    const layout = layoutOf(problem, grid, level, plain);
    // Other estimators ask for a plain path only to say what plain Monte Carlo would cost.
    if (!sobol || (plain && method.estimator !== "single-level")) return { layout, sampling: RANDOM };
    const { shape } = layout;
    const pathSet = shape.pathSet === "plain" ? conditioned : shape.pathSet;
    return { layout: { ...layout, shape: { ...shape, pathSet } }, sampling: sobol(layout) };
  };
}

export function sourceOf(
  { numbers, key }: PreparedJob,
  kernel: Kernel,
  { layout, sampling }: LevelDesign,
): Source {
  const { iterations, stream } = layout;
  const get = (name: string) => layout.numbers.get(name) ?? sampling.numbers.get(name) ?? numbers.get(name);
  return { kernel, constants: constantsOf(kernel, { get }, iterations.span), iterations, key, stream };
}

/** A level whose kernel and source are made when they are first needed. */
export interface JobLevel extends LevelDesign {
  kernel(): Kernel;
  source(): Source;
}

export function levelsOf(
  prepared: PreparedJob,
  baseSteps: number,
  cache: KernelCache,
  grid?: TimeGrid,
): (level: number, plain?: boolean) => JobLevel {
  const designs = designsOf(prepared, baseSteps, grid);
  const kernels = cache.kernelsOf(prepared);
  function levelOf(level: number, plain?: boolean): JobLevel {
    const design = designs(level, plain);
    let kernel: Kernel | undefined;
    let source: Source | undefined;
    const own: JobLevel = {
      layout: design.layout,
      sampling: design.sampling,
      kernel: () => (kernel ??= kernels(design.layout.shape, design.sampling.source)),
      source: () => (source ??= sourceOf(prepared, own.kernel(), design)),
    };
    return own;
  }
  return memoised(levelOf, (level, plain) => (plain ? -1 - level : level));
}

import type { Source } from "../backends/backend.ts";
import { getOrCreate } from "../base/memoised.ts";
import { constantsOf } from "../compiler/constants.ts";
import { joined } from "../compiler/formula/traverse.ts";
import type { Kernel } from "../compiler/kernel.ts";
import type { RandomSource } from "../compiler/random-source.ts";
import { RANDOM, sobolSampling } from "../sampling/plan.ts";
import type { TimeGrid } from "../simulate/grid.ts";
import { type Layout, layoutOf } from "../simulate/level.ts";
import type { KernelCache } from "./kernels.ts";
import type { Run } from "./run.ts";

/** A level's layout, with the source of its random numbers. */
export interface SampledLayout extends Layout {
  source: RandomSource;
}

/** Gives the layout of each level of a job; with `plain`, that of its fine path alone. */
export function layoutsOf(run: Run, grid: TimeGrid): (level: number, plain?: boolean) => SampledLayout {
  const { structure, numbers, method } = run;
  const sobol = method.sampling === "sobol" ? sobolSampling(run, grid) : undefined;
  return (level, plain = false) => {
    const layout = layoutOf(structure, numbers, grid, level, plain);
    // Other estimators ask for a plain path only to say what plain Monte Carlo would cost.
    const sampling = sobol && (!plain || method.estimator === "single-level") ? sobol(layout) : RANDOM;
    return {
      ...layout,
      pathDesign: sampling.pathDesign ?? layout.pathDesign,
      source: sampling.source,
      numbers: joined(numbers, sampling.numbers, layout.numbers),
    };
  };
}

export function sourceOf({ key }: Run, kernel: Kernel, layout: SampledLayout): Source {
  const { numbers, iterations, stream } = layout;
  return { kernel, constants: constantsOf(kernel, numbers, iterations.span), iterations, key, stream };
}

/** A level whose kernel and source are made when they are first needed. */
export interface JobLevel {
  layout: SampledLayout;
  kernel(): Kernel;
  source(): Source;
}

export function levelsOf(run: Run, cache: KernelCache, grid = run.timeline.grid(run.method.baseSteps)) {
  const layouts = layoutsOf(run, grid);
  const recipes = run.greeks.map(({ recipe }) => recipe);
  const kernels = cache.kernelsOf(run.structure, recipes);
  function levelOf(level: number, plain: boolean): JobLevel {
    const layout = layouts(level, plain);
    let kernel: Kernel | undefined;
    let source: Source | undefined;
    const own: JobLevel = {
      layout,
      kernel: () => (kernel ??= kernels({ ...layout, exercise: run.exercise })),
      source: () => (source ??= sourceOf(run, own.kernel(), layout)),
    };
    return own;
  }
  const known = new Map<string, JobLevel>();
  return (level: number, plain = false) =>
    getOrCreate(known, `${level} ${plain}`, () => levelOf(level, plain));
}

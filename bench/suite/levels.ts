import type { Backend, TaskResult } from "../../src/backends/backend.ts";
import { GpuBackend } from "../../src/backends/gpu/backend.ts";
import { browser } from "../../src/backends/platform/browser.ts";
import { Scheduler } from "../../src/backends/scheduler.ts";
import { merge, NO_MOMENTS, varianceOf } from "../../src/base/moments.ts";
import { compile } from "../../src/compiler/compile.ts";
import { philoxSource } from "../../src/compiler/philox-source.ts";
import { layoutsOf, sourceOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import type { Job } from "../../src/index.ts";
import { forStudy } from "../../src/job/prepare.ts";
import { Simulation } from "../../src/simulate/simulation.ts";
import { programOf } from "../../src/simulate/walk.ts";
import { ceilingOf } from "./ceiling.ts";

export interface LevelRequest {
  job: Job;
  level: number;
  /** Only draw the level's random numbers, and add them up. */
  ceiling: boolean;
}

export interface LevelRun {
  samples: number;
  seconds: number;
  mean: number;
  variance: number;
}

/** The source of one level's samples, or of its ceiling's. */
export function levelSource({ job, level, ceiling }: LevelRequest) {
  const prepared = forStudy(planRun(job));
  const design = layoutsOf(prepared, prepared.timeline.grid(prepared.method.baseSteps))(level);
  const program = programOf(new Simulation(prepared.structure), design.pathDesign, design.loops);
  const kernel = compile(program);
  return sourceOf(
    prepared,
    ceiling ? compile(ceilingOf(program), philoxSource, kernel.lanes) : kernel,
    design,
  );
}

/** Runs single levels through the engine's scheduler and back end, with no controller. */
export class LevelRunner {
  private readonly levels = new Map<
    string,
    { source: ReturnType<typeof levelSource>; scheduler: Scheduler }
  >();

  constructor(private readonly backend: Backend) {}

  static async onGpu(): Promise<LevelRunner> {
    return new LevelRunner(await GpuBackend.create(() => browser.findAdapter(true)));
  }

  async run(request: LevelRequest, samples: number): Promise<LevelRun> {
    const key = JSON.stringify(request);
    // A scheduler for each, so that no kernel inherits the batch size that suited another.
    const level = this.levels.get(key) ?? {
      source: levelSource(request),
      scheduler: new Scheduler(this.backend),
    };
    this.levels.set(key, level);
    const { source, scheduler } = level;
    await this.backend.prepare(source.kernel);
    let moments = NO_MOMENTS;
    const receive = ({ outputs }: TaskResult) => {
      moments = merge(moments, outputs[0]);
    };
    const started = performance.now();
    await scheduler.run([{ source, first: 0, count: samples, receive }]);
    const seconds = (performance.now() - started) / 1000;
    return { samples: moments.count, seconds, mean: moments.mean, variance: varianceOf(moments) };
  }
}

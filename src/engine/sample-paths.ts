import { kernelJavaScript } from "../backends/cpu/javascript.ts";
import { flatten, instantiate, runTask } from "../backends/cpu/runtime.ts";
import { LIMITS } from "../base/limits.ts";
import { checkWhole, invalidOption } from "../base/options.ts";
import { compile } from "../compiler/compile.ts";
import { layoutsOf, sourceOf } from "../estimate/levels.ts";
import type { Run } from "../estimate/run.ts";
import { forStudy } from "../job/prepare.ts";
import { NEVER_EXERCISE } from "../simulate/exercise-rule.ts";
import { Simulation } from "../simulate/simulation.ts";
import { programOf } from "../simulate/walk.ts";
import type { Path, PathOptions, SamplePaths } from "./types.ts";

const MOST_POINTS = 2 ** 20;

function pathOf(traced: Map<string, number[]>, name: string): Path | undefined {
  const [times, values, extrema = []] = ["time", "value", "extremum"].map((part) =>
    traced.get(`${name} ${part}`),
  );
  if (!times || !values) return undefined;
  const perStep = extrema.length / (times.length - 1);
  const boundAt = (piece: number) => {
    const step = Math.floor(piece / perStep);
    return times[step] + (piece / perStep - step) * ((times[step + 1] ?? times[step]) - times[step]);
  };
  return {
    times,
    values,
    extrema: extrema.map((value, i) => ({ start: boundAt(i), end: boundAt(i + 1), value })),
  };
}

export function samplePaths(given: Run, { level = 3, samples = 1, first = 0 }: PathOptions): SamplePaths[] {
  checkWhole("level", level, 0, LIMITS.level);
  checkWhole("samples", samples, 1, 10_000);
  checkWhole("first", first, 0, 1e15);
  const run = forStudy(given);
  // A digital's last step is simulated too, so that its paths reach maturity.
  const structure = { ...run.structure, contract: { ...run.structure.contract, smoothed: undefined } };
  // A picture shows each jump at its time, which Sobol points cannot serve.
  const method = structure.model.jumps ? { ...run.method, sampling: "random" as const } : run.method;
  const layout = layoutsOf({ ...run, structure, method }, run.timeline.grid(method.baseSteps))(level);
  const points =
    samples * layout.steps * (method.levyAreas === "subsampled" ? 4 * layout.iterations.subinterval : 1);
  if (points > MOST_POINTS) {
    throw invalidOption(
      "level",
      `these paths have more than ${MOST_POINTS} points. Lower the level or the samples.`,
    );
  }
  const [priced, pictured] = [false, true].map((isPictured) => {
    const sim = new Simulation(structure, { exercise: NEVER_EXERCISE, isPictured });
    return programOf(sim, layout.pathDesign, layout.loops);
  });
  const { lanes } = layout.source.supply(priced);
  const kernel = compile({ ...pictured, outputs: {} }, layout.source, lanes);
  const source = sourceOf(run, kernel, layout);
  const sampler = instantiate(kernelJavaScript(kernel));

  return Array.from({ length: samples }, (_, i) => {
    const sample = first + i;
    const traced = new Map<string, number[]>();
    const task = flatten({ source, firstGroup: Math.floor(sample / lanes), groups: 1, laneBits: 0 });
    runTask(sampler, task, (label, lane, value) => {
      if (lane !== sample % lanes) return;
      if (!traced.has(label)) traced.set(label, []);
      traced.get(label)?.push(value);
    });
    const [fine, antithetic, coarse] = ["fine", "antithetic", "coarse"].map((name) => pathOf(traced, name));
    return { fine: fine as Path, ...(antithetic && { antithetic }), ...(coarse && { coarse }) };
  });
}

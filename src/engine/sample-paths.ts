import { kernelJavaScript } from "../backends/cpu/javascript.ts";
import { flatten, instantiate, runTask } from "../backends/cpu/runtime.ts";
import type { PreparedJob } from "../job/prepare.ts";
import { compile } from "../kernel/compile.ts";
import { lanesFor } from "../kernel/random-layout.ts";
import { LIMITS } from "../limits.ts";
import { checkWhole, invalidOption } from "../options.ts";
import { gridOf, programOf } from "../paths/grid.ts";
import { Simulation } from "../paths/simulation.ts";
import { sourceOf } from "./job-sampler.ts";
import type { Path, PathOptions, SamplePaths } from "./types.ts";

const MOST_POINTS = 2 ** 20;

function pathOf(traced: Map<string, number[]>, name: string, maturity: number): Path | undefined {
  const values = traced.get(`${name} value`);
  if (!values) return undefined;
  const extrema = traced.get(`${name} extremum`) ?? [];
  return {
    times: values.map((_, i) => (maturity * i) / (values.length - 1)),
    values,
    extrema: extrema.map((value, i, { length }) => ({
      start: (maturity * i) / length,
      end: (maturity * (i + 1)) / length,
      value,
    })),
  };
}

export function samplePaths(
  prepared: PreparedJob,
  { level = 3, samples = 1, first = 0 }: PathOptions,
): SamplePaths[] {
  checkWhole("level", level, 0, LIMITS.level);
  checkWhole("samples", samples, 1, 10_000);
  checkWhole("first", first, 0, 1e15);
  // A digital's last step is simulated too, so that its paths reach maturity.
  const problem = { ...prepared.problem, payoff: { ...prepared.problem.payoff, condition: undefined } };
  const grid = gridOf(problem, prepared.method.baseSteps, level, false);
  const points = samples * grid.steps * (problem.method.levyAreas === "subsampled" ? 4 * grid.turns.cell : 1);
  if (points > MOST_POINTS) {
    throw invalidOption(
      "level",
      `these paths have more than ${MOST_POINTS} points. Lower the level or the samples.`,
    );
  }
  const lanes = lanesFor(programOf(new Simulation(problem), grid.shape).body);
  const kernel = compile({ ...programOf(new Simulation(problem, true), grid.shape), outputs: [] }, lanes);
  const source = sourceOf(prepared, kernel, grid);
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
    const [fine, antithetic, coarse] = ["fine", "antithetic", "coarse"].map((name) =>
      pathOf(traced, name, prepared.job.maturity),
    );
    return { fine: fine as Path, ...(antithetic && { antithetic }), ...(coarse && { coarse }) };
  });
}

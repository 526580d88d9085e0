import { joined, type Numbers, named, numberOf } from "../compiler/formula/traverse.ts";
import type { Iterations } from "../compiler/kernel.ts";
import { STEPS_PER_SPAN } from "../models/clock.ts";
import { SUBINTERVALS, type Subdivision } from "./coarse-step.ts";
import { coupledPaths } from "./coupled.ts";
import type { TimeGrid } from "./grid.ts";
import { jumpIterations } from "./jumps.ts";
import { plainPaths } from "./plain.ts";
import { followsJumps, isExact, type Structure, skipsLastStep } from "./structure.ts";
import type { Loops, PathDesign } from "./walk.ts";

/** How one level of a structure is run. */
export interface Layout {
  pathDesign: PathDesign;
  loops: Loops;
  /** Absent where there is no coarse path. */
  subdivision?: Subdivision;
  /** Of the fine path. */
  steps: number;
  iterations: Iterations;
  /** The program's inputs that depend on the level. */
  numbers: Numbers;
  /** Levels with different streams share no random number. */
  stream: number;
}

/** A level's fine path alone, with no coarse one, draws from this stream plus its level. */
const PLAIN_STREAMS = 128;

export const PLAIN: PathDesign = { name: "plain", paths: (sim) => plainPaths(sim) };

/** The pieces of Brownian path in a step of this level, from which its Lévy areas are taken. */
function subsamples(level: number): number {
  return 2 ** Math.ceil(level / 2);
}

function subdivisionOf({ coupling }: Structure, level: number): Subdivision {
  if (coupling.levyAreas === "none") return { pieces: 2, isStreamed: false };
  return { pieces: (2 * subsamples(level)) / subsamples(level - 1), isStreamed: level > 1 };
}

/** With `plain`, the level's fine path alone. */
export function layoutOf(
  structure: Structure,
  numbers: Numbers,
  grid: TimeGrid,
  level: number,
  plain = false,
): Layout {
  const stepsPerSpan = grid.stepsPerSpan * 2 ** level;
  const steps = grid.spans * stepsPerSpan;
  const isCoupled = level > 0 && !plain;
  const step = steps / (isCoupled ? 2 : 1) - Number(skipsLastStep(structure));
  const subinterval = isCoupled ? Math.floor(subsamples(level - 1) / 2) : 0;

  const spans = grid.spans > 1 || grid.isScheduled ? "many" : "one";
  const iterationsPerSpan = spans === "many" ? stepsPerSpan : step;
  // To save compiling, all corrections share one program with a loop over steps; so do all grids of a schedule, unless
  // steps are exact. A span whose one step is skipped must still be entered for its jumps.
  const { jumps } = structure.model;
  const isGeneral =
    isCoupled || (jumps && skipsLastStep(structure)) || (grid.isScheduled && !isExact(structure));
  const iterations = isGeneral || iterationsPerSpan > 1 ? "many" : iterationsPerSpan === 1 ? "one" : "none";
  const subdivision = isCoupled ? subdivisionOf(structure, level) : undefined;
  const jumpsInAll = jumps ? numberOf(numbers, jumps.intensity.name) * grid.timeAt(1) : 0;
  const jump = jumps && jumpIterations(jumpsInAll / grid.spans, followsJumps(structure));
  const counts = named({ [STEPS_PER_SPAN.name]: stepsPerSpan, [SUBINTERVALS.name]: subinterval });
  return {
    pathDesign: subdivision
      ? { name: JSON.stringify(subdivision), paths: (sim) => coupledPaths(sim, subdivision) }
      : PLAIN,
    loops: { spans, iterations },
    subdivision,
    steps,
    iterations: { span: grid.spans, step, subinterval, jump },
    numbers: joined(grid.tables, counts),
    stream: plain ? PLAIN_STREAMS + level : level,
  };
}

import { joined, type Numbers, named, numberOf } from "../compiler/formula/traverse.ts";
import type { Iterations } from "../compiler/kernel.ts";
import { STEPS_PER_SPAN } from "../models/clock.ts";
import { SUBINTERVALS } from "./coarse-step.ts";
import { coupledPaths, type Subdivision } from "./coupled.ts";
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

/** The streams from here on are those of plain paths on a level's grid. */
const PLAIN_STREAMS = 128;

export const PLAIN: PathDesign = { name: "plain", paths: (sim) => plainPaths(sim) };

/** Sub-increments in a step of this level, for the Lévy areas. */
function subsamples(level: number): number {
  return 2 ** Math.ceil(level / 2);
}

function subdivisionOf({ coupling }: Structure, level: number): Subdivision {
  if (coupling.levyAreas === "none") return "no areas";
  return level === 1 ? "one subinterval" : level % 2 === 0 ? "subintervals of 2" : "subintervals of 4";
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
  // To save compiling, all corrections share one program; and so do all grids of a schedule, unless steps are exact.
  // A span whose one step is skipped must still be entered for its jumps.
  const { jumps } = structure.model;
  const isGeneral =
    isCoupled || (jumps && skipsLastStep(structure)) || (grid.isScheduled && !isExact(structure));
  const iterations = isGeneral || iterationsPerSpan > 1 ? "many" : iterationsPerSpan === 1 ? "one" : "none";
  const subdivision = isCoupled ? subdivisionOf(structure, level) : undefined;
  return {
    pathDesign: subdivision ? { name: subdivision, paths: (sim) => coupledPaths(sim, subdivision) } : PLAIN,
    loops: { spans, iterations },
    subdivision,
    steps,
    iterations: {
      span: grid.spans,
      step,
      subinterval,
      jump:
        jumps &&
        jumpIterations(
          (numberOf(numbers, jumps.intensity.name) * grid.timeAt(1)) / grid.spans,
          followsJumps(structure),
        ),
    },
    numbers: joined(
      grid.tables,
      named({ [STEPS_PER_SPAN.name]: stepsPerSpan, [SUBINTERVALS.name]: subinterval }),
    ),
    stream: plain ? PLAIN_STREAMS + level : level,
  };
}

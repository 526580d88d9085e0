import { joined, type Numbers, named, numberOf } from "../compiler/formula/traverse.ts";
import type { Iterations } from "../compiler/kernel.ts";
import { STEPS_PER_SPAN } from "../models/clock.ts";
import { CELLS } from "./coarse-step.ts";
import { type Cutting, coupledPaths } from "./coupled.ts";
import type { TimeGrid } from "./grid.ts";
import { jumpIterations } from "./jumps.ts";
import { plainPaths } from "./plain.ts";
import { followsJumps, isExact, type Structure, skipsLastStep } from "./structure.ts";
import type { Loops, PathDesign } from "./walk.ts";

/** How one level of a structure is run. */
export interface Layout {
  design: PathDesign;
  loops: Loops;
  /** Absent where there is no coarse path. */
  cutting?: Cutting;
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

function cuttingOf({ coupling }: Structure, level: number): Cutting {
  if (coupling.levyAreas === "none") return "no areas";
  return level === 1 ? "one cell" : level % 2 === 0 ? "cells of 2" : "cells of 4";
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
  const cell = isCoupled ? Math.floor(subsamples(level - 1) / 2) : 0;

  const spans = grid.spans > 1 || grid.isScheduled ? "many" : "one";
  const iterationsPerSpan = spans === "many" ? stepsPerSpan : step;
  // To save compiling, all corrections share one program; and so do all grids of a schedule, unless steps are exact.
  // A span whose one step is skipped must still be entered for its jumps.
  const { jumps } = structure.model;
  const isGeneral =
    isCoupled || (jumps && skipsLastStep(structure)) || (grid.isScheduled && !isExact(structure));
  const iterations = isGeneral || iterationsPerSpan > 1 ? "many" : iterationsPerSpan === 1 ? "one" : "none";
  const cutting = isCoupled ? cuttingOf(structure, level) : undefined;
  return {
    design: cutting ? { name: cutting, paths: (sim) => coupledPaths(sim, cutting) } : PLAIN,
    loops: { spans, iterations },
    cutting,
    steps,
    iterations: {
      span: grid.spans,
      step,
      cell,
      jump:
        jumps &&
        jumpIterations(
          (numberOf(numbers, jumps.intensity.name) * grid.timeAt(1)) / grid.spans,
          followsJumps(structure),
        ),
    },
    numbers: joined(grid.tables, named({ [STEPS_PER_SPAN.name]: stepsPerSpan, [CELLS.name]: cell })),
    stream: plain ? PLAIN_STREAMS + level : level,
  };
}

import type { Lookup } from "../compiler/formula/traverse.ts";
import type { Iterations } from "../compiler/kernel.ts";
import type { Program } from "../compiler/program.ts";
import { STEPS_PER_SPAN } from "../models/clock.ts";
import { conditionedPaths } from "../sampling/conditioning.ts";
import { CELLS } from "./coarse-step.ts";
import { type Cutting, coupledPaths } from "./coupled.ts";
import type { TimeGrid } from "./grid.ts";
import { jumpIterations } from "./jumps.ts";
import { plainPaths } from "./plain.ts";
import type { Purpose, Simulation } from "./simulation.ts";
import { followsJumps, isExact, type Problem, skipsLastStep } from "./structure.ts";
import { type Loops, type PathSet, walk } from "./walk.ts";

/** Which of a problem's programs a level runs. */
export interface Shape extends Loops {
  /** `branching` is `conditioned` where the contract does not suit it. */
  pathSet: "plain" | "conditioned" | "branching" | Cutting;
  purpose?: Purpose;
}

/** How one level of a problem is run. */
export interface Layout {
  shape: Shape;
  /** Of the fine path. */
  steps: number;
  iterations: Iterations;
  /** The program's inputs that depend on the level. */
  numbers: Lookup;
  /** Levels with different streams share no random number. */
  stream: number;
}

/** The streams from here on are those of plain paths on a level's grid. */
const PLAIN_STREAMS = 128;

/** Undefined where the contract does not suit. Few jobs need it, so those bring it along. */
export type Branching = (sim: Simulation, loops: Loops) => PathSet | undefined;

export function programOf(sim: Simulation, shape: Shape, branching?: Branching): Program {
  const { pathSet } = shape;
  if (pathSet === "plain") return walk(sim, plainPaths(sim), shape);
  if (pathSet !== "conditioned" && pathSet !== "branching")
    return walk(sim, coupledPaths(sim, pathSet), shape);
  return walk(
    sim,
    (pathSet === "branching" && branching?.(sim, shape)) || conditionedPaths(sim, shape),
    shape,
  );
}

/** Sub-increments in a step of this level, for the Lévy areas. */
function subsamples(level: number): number {
  return 2 ** Math.ceil(level / 2);
}

function cuttingOf({ method }: Problem, level: number): Cutting {
  if (method.levyAreas === "none") return "no areas";
  return level === 1 ? "one cell" : level % 2 === 0 ? "cells of 2" : "cells of 4";
}

/** With `plain`, the level's fine path alone. */
export function layoutOf(problem: Problem, grid: TimeGrid, level: number, plain = false): Layout {
  const stepsPerSpan = grid.stepsPerSpan * 2 ** level;
  const steps = grid.spans * stepsPerSpan;
  const isCoupled = level > 0 && !plain;
  const step = steps / (isCoupled ? 2 : 1) - Number(skipsLastStep(problem));
  const cell = isCoupled ? Math.floor(subsamples(level - 1) / 2) : 0;

  const spans = grid.spans > 1 || grid.isScheduled ? "many" : "one";
  const iterationsPerSpan = spans === "many" ? stepsPerSpan : step;
  // To save compiling, all corrections share one program; and so do all grids of a schedule, unless steps are exact.
  // A span whose one step is skipped must still be entered for its jumps.
  const { jumps } = problem.model;
  const isGeneral = isCoupled || (jumps && skipsLastStep(problem)) || (grid.isScheduled && !isExact(problem));
  const iterations = isGeneral || iterationsPerSpan > 1 ? "many" : iterationsPerSpan === 1 ? "one" : "none";
  return {
    shape: { pathSet: isCoupled ? cuttingOf(problem, level) : "plain", spans, iterations },
    steps,
    iterations: {
      span: grid.spans,
      step,
      cell,
      jump:
        jumps && jumpIterations((jumps.given.intensity * grid.timeAt(1)) / grid.spans, followsJumps(problem)),
    },
    numbers: {
      get: (name) =>
        name === STEPS_PER_SPAN.name ? stepsPerSpan : name === CELLS.name ? cell : grid.tables.get(name),
    },
    stream: plain ? PLAIN_STREAMS + level : level,
  };
}

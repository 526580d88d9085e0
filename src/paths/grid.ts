import type { Turns } from "../kernel/kernel.ts";
import type { Program } from "../kernel/program.ts";
import { CELLS } from "./coarse-step.ts";
import { type Cutting, coupledProgram } from "./coupled.ts";
import { plainProgram } from "./plain.ts";
import { type Problem, type Simulation, STEPS } from "./simulation.ts";

const PLAIN_TURNS = { "no step": 0, "one step": 1, "many steps": "many" } as const;

/** Which of a problem's programs a level runs. */
export type Shape = keyof typeof PLAIN_TURNS | Cutting;

export interface Grid {
  shape: Shape;
  steps: number;
  turns: Turns;
  /** The program's inputs that depend on the level. */
  numbers: [string, number][];
  stream: number;
}

function isPlain(shape: Shape): shape is keyof typeof PLAIN_TURNS {
  return shape in PLAIN_TURNS;
}

export function programOf(sim: Simulation, shape: Shape): Program {
  return isPlain(shape) ? plainProgram(sim, PLAIN_TURNS[shape]) : coupledProgram(sim, shape);
}

/** Sub-increments in a step of this level, for the Lévy areas. */
function subsamples(level: number): number {
  return 2 ** Math.ceil(level / 2);
}

function cuttingOf({ method }: Problem, level: number): Cutting {
  if (method.levyAreas === "none") return "no areas";
  return level === 1 ? "one cell" : level % 2 === 0 ? "cells of 2" : "cells of 4";
}

export function gridOf(problem: Problem, baseSteps: number, level: number, plain: boolean): Grid {
  const steps = baseSteps * 2 ** level;
  const smoothed = problem.payoff.condition ? 1 : 0;
  if (plain || level === 0) {
    const step = steps - smoothed;
    const shape = step === 0 ? "no step" : step === 1 ? "one step" : "many steps";
    return {
      shape,
      steps,
      turns: { step, cell: 0 },
      numbers: [[STEPS.name, steps]],
      stream: plain ? 128 + level : 0,
    };
  }
  const cell = Math.floor(subsamples(level - 1) / 2);
  const numbers: Grid["numbers"] = [
    [STEPS.name, steps],
    [CELLS.name, cell],
  ];
  return {
    shape: cuttingOf(problem, level),
    steps,
    turns: { step: steps / 2 - smoothed, cell },
    numbers,
    stream: level,
  };
}

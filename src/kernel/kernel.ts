import type { Expr } from "../formula/expression.ts";
import type { OperationName } from "../formula/operations.ts";
import type { Counter } from "./program.ts";

/** The name of a variable, or a literal. */
export type Value = string | number;

/** A word of a Philox block. */
export interface Word {
  block: string;
  index: number;
}

export type Statement =
  | { kind: "operation"; name: string; op: OperationName; args: Value[] }
  | { kind: "constant"; name: string; slot: number }
  | { kind: "step-index"; name: string }
  | { kind: "block"; name: string; offset: number; inCell: boolean }
  | { kind: "normals"; name: string; radius: Word; angle: Word }
  | { kind: "normal"; name: string; pair: string; index: number }
  | { kind: "exponential" | "sign"; name: string; word: Word }
  | { kind: "trace"; label: string; lane: number; value: Value }
  | {
      kind: "loop";
      counter: Counter;
      variables: { name: string; initial: Value; next: Value }[];
      body: Statement[];
    };

export type Turns = Record<Counter, number>;

/** A program as straight statements, which a back end only has to spell. One run computes a group of samples. */
export interface Kernel {
  /** Samples in a group: enough to use up the words of each Philox block. */
  lanes: number;
  /** The host computes these in float64 from the job's numbers. */
  constants: Expr[];
  /** Runs once for many groups. */
  prelude: Statement[];
  body: Statement[];
  /** For each output, its value in each lane. */
  outputs: Value[][];
  /** Modelled work of a group outside the loops. */
  work: number;
  /** Each loop with those around it, and the work of one turn. */
  loops: { nesting: Counter[]; work: number }[];
}

function turnsOf(nesting: Counter[], turns: Turns): number {
  return nesting.reduce((product, counter) => product * turns[counter], 1);
}

export function workPerGroup(kernel: Kernel, turns: Turns): number {
  return kernel.loops.reduce((sum, { nesting, work }) => sum + work * turnsOf(nesting, turns), kernel.work);
}

export function turnsPerGroup(kernel: Kernel, turns: Turns): number {
  return kernel.loops.reduce((sum, { nesting }) => sum + turnsOf(nesting, turns), 0);
}

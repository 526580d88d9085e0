import type { Expr, Input } from "./formula/expression.ts";
import type { OperationName } from "./formula/operations.ts";
import type { Counter } from "./program.ts";

/** The name of a variable, or a literal. */
export type Value = string | number;

/** A word of a Philox block. */
export interface Word {
  block: string;
  index: number;
}

export type Law = "normal" | "exponential" | "sign";

export type Statement =
  /** The argument with the index `sealed` must be computed whole, and not be merged into this operation. */
  | { kind: "operation"; name: string; op: OperationName; args: Value[]; sealed?: number }
  | { kind: "constant"; name: string; slot: number }
  | { kind: "entry"; name: string; slot: Value }
  | { kind: "index"; name: string; counter: "span" | "step" }
  | { kind: "block"; name: string; offset: number; inCell: boolean }
  | { kind: "normals"; name: string; radius: Word; angle: Word }
  | { kind: "normal"; name: string; pair: string; index: number }
  | { kind: "exponential" | "sign"; name: string; word: Word }
  /** One coordinate of a lane's Sobol point: that of the group's first lane, XOR `laneWord`, scrambled. */
  | { kind: "coordinate"; name: string; dimension: number; laneWord: number; law: Law }
  | { kind: "list"; name: string; values: Value[] }
  | { kind: "pick"; name: string; list: string; index: Value }
  | { kind: "trace"; label: string; lane: number; value: Value }
  | {
      kind: "loop";
      counter: Counter;
      /** The loops around it, from the outside in. */
      within: Counter[];
      variables: { name: string; initial: Value; next: Value; isRemainder?: boolean }[];
      body: Statement[];
    };

/** `step` counts the steps of all spans together. The spans have equal shares, but the last may be one short. */
export interface Iterations extends Record<Exclude<Counter, "jump">, number> {
  /** Iterations of the jump loop in a span: on average, and at the most that is at all likely. */
  jump?: { usual: number; most: number };
}

/** A loop that ends by itself leaves no count to check, so a loop of this many iterations after it shows that none was cut. */
export const WITNESS_ITERATIONS = 2;

export function stepsPerSpan({ span, step }: Iterations): number {
  return Math.ceil(step / span);
}

/** Numbers that a kernel reads by a place that it computes: one of the job's tables, or a value for each span. */
export type KernelTable = { firstSlot: Input } & ({ name: string } | { bySpan: Expr });

/** A program as straight statements, which a back end only has to spell. One run computes a group of samples. */
export interface Kernel {
  /** Samples in a group: enough to use up the words of each Philox block. */
  lanes: number;
  /** Of each sample's Sobol point; 0 if it has none. */
  dimensions: number;
  /** The host computes these in float64 from the job's numbers. */
  constants: Expr[];
  /** Their entries follow the constants and the Sobol directions. */
  tables: KernelTable[];
  /** Runs once for many groups. */
  prelude: Statement[];
  body: Statement[];
  /** Each has a value in each lane. */
  outputs: { name: string; values: Value[] }[];
  /** Modelled work of a group outside the loops. */
  work: number;
  /** Each loop with those around it, and the work of one turn. */
  loops: { nesting: Counter[]; work: number }[];
}

function iterationsOf(nesting: Counter[], iterations: Iterations, jumps: "usual" | "most"): number {
  const counted = nesting.includes("step") ? nesting.filter((counter) => counter !== "span") : nesting;
  return counted.reduce(
    (product, counter) =>
      product * (counter === "jump" ? (iterations.jump?.[jumps] ?? 1) : iterations[counter]),
    1,
  );
}

export function hasJumpLoop({ loops }: Kernel): boolean {
  return loops.some(({ nesting }) => nesting.includes("jump"));
}

export function workPerGroup(kernel: Kernel, iterations: Iterations): number {
  return kernel.loops.reduce(
    (sum, { nesting, work }) => sum + work * iterationsOf(nesting, iterations, "usual"),
    kernel.work,
  );
}

/** The iterations that a kernel counts, for the host to check. */
export function iterationsPerGroup(kernel: Kernel, iterations: Iterations): number {
  return kernel.loops
    .filter(({ nesting }) => !nesting.includes("jump"))
    .reduce(
      (sum, { nesting }) => sum + iterationsOf(nesting, iterations, "usual"),
      hasJumpLoop(kernel) ? WITNESS_ITERATIONS : 0,
    );
}

/** The most iterations that a group takes, where entering a loop counts as a turn too. */
export function testsPerGroup(kernel: Kernel, iterations: Iterations): number {
  return kernel.loops.reduce(
    (sum, { nesting }) =>
      sum +
      iterationsOf(nesting, iterations, "most") +
      iterationsOf(nesting.slice(0, -1), iterations, "most"),
    hasJumpLoop(kernel) ? WITNESS_ITERATIONS + 1 : 0,
  );
}

import type { Expr, Input } from "./formula/expression.ts";
import type { OperationName } from "./formula/operations.ts";
import type { Counter } from "./program.ts";

/** Floats have the back end's precision, and integers 32 bits and a sign. A word is 32 random bits; a list holds floats. */
export type Type = Numeric | "word" | "list";
export type Numeric = "float" | "integer";

/** One statement defines it, and only a loop's own variables ever change. */
export interface Variable<T extends Type = Type> {
  type: T;
  name: string;
}

export type Value<T extends Numeric = Numeric> = Variable<T> | { type: T; literal: number };

/** The operations that can give an integer, and which operands are then integers. Every other operand is a float. */
export const INTEGER_OPERANDS: Partial<Record<OperationName, number[]>> = {
  add: [0, 1],
  sub: [0, 1],
  mul: [0, 1],
  ifLess: [2, 3],
};

export type Law = "normal" | "exponential" | "sign";

export type Statement =
  /** The operand with the index `fenced` must be rounded by itself, and not be reassociated (see fences.ts). */
  | {
      kind: "operation";
      result: Variable<Numeric>;
      op: OperationName;
      args: Value[];
      fenced?: number;
    }
  /** To the other numeric type. A float that is converted holds a whole number. */
  | { kind: "convert"; result: Variable<Numeric>; value: Value }
  /** These two read the slots that `constantsOf` fills. */
  | { kind: "constant"; result: Variable<Numeric>; slot: number }
  | { kind: "entry"; result: Variable<"float">; slot: Value<"integer"> }
  | { kind: "counter"; result: Variable<"integer">; counter: "span" | "step" }
  /** The four words of the Philox block with this `offset` among those of the step, or of the subinterval. */
  | { kind: "block"; results: Variable<"word">[]; offset: number; inSubinterval: boolean }
  /** Two, by Box–Muller. */
  | { kind: "normals"; results: Variable<"float">[]; radius: Variable<"word">; angle: Variable<"word"> }
  | { kind: "exponential" | "sign"; result: Variable<"float">; word: Variable<"word"> }
  /** A draw from one coordinate of a lane's Sobol point: that of the group's first lane, XOR `laneWord`, scrambled. */
  | { kind: "coordinate"; result: Variable<"float">; dimension: number; laneWord: number; law: Law }
  | { kind: "list"; result: Variable<"list">; values: Value<"float">[] }
  | { kind: "pick"; result: Variable<"float">; list: Variable<"list">; index: Value<"integer"> }
  | { kind: "trace"; label: string; lane: number; value: Value<"float"> }
  | {
      kind: "loop";
      counter: Counter;
      /** The loops around it, from the outside in. */
      within: Counter[];
      /** They take their next values all at once, and outlive the loop. */
      variables: (Variable<"float"> & {
        initial: Value<"float">;
        next: Value<"float">;
        isRemainder?: boolean;
      })[];
      body: Statement[];
    };

/** A statement without the variables that it defines. */
export type Computation<S = Statement> = S extends Statement ? Omit<S, "result" | "results"> : never;

/** `step` counts the steps of all spans together. The spans have equal shares, but the last may be one short. */
export interface Iterations extends Record<Exclude<Counter, "jump">, number> {
  /** Iterations of the jump loop in a span: on average, and at the most that is at all likely. */
  jump?: { usual: number; most: number };
}

/**
 * A driver that limits a thread's iterations cuts every later loop short too. The host cannot know how many a jump
 * loop should take, so a loop of this many follows it, and the host checks that count instead.
 */
export const CANARY_ITERATIONS = 2;

export function stepsPerSpan({ span, step }: Iterations): number {
  return Math.ceil(step / span);
}

/** Floats that a kernel reads by an index that it computes: one of the job's tables, or a value for each span. */
export type KernelTable = { firstSlot: Input } & ({ name: string } | { bySpan: Expr });

/** A program as typed statements, which a back end translates one by one. One run computes a group of samples. */
export interface Kernel {
  /** Samples in a group: enough to use up the words of each Philox block. */
  lanes: number;
  /** Of each sample's Sobol point; 0 if it has none. */
  dimensions: number;
  /** The first slots. The host computes them in float64 from the job's numbers. */
  constants: { type: Numeric; formula: Expr }[];
  /** The next slots, which hold words: the direction numbers of the Sobol points, by bit and then by dimension. */
  directions: ArrayLike<number>;
  /** The last slots. */
  tables: KernelTable[];
  /** Runs once for many groups. */
  prelude: Statement[];
  body: Statement[];
  /** Each has a value in each lane. */
  outputs: { name: string; values: Value<"float">[] }[];
  /** Modelled work of a group outside the loops. */
  work: number;
  /** Each loop with those around it, and the work of one iteration. */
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
      hasJumpLoop(kernel) ? CANARY_ITERATIONS : 0,
    );
}

/** The most iterations that a group takes, where entering a loop counts as one too. */
export function loopTestsPerGroup(kernel: Kernel, iterations: Iterations): number {
  return kernel.loops.reduce(
    (sum, { nesting }) =>
      sum +
      iterationsOf(nesting, iterations, "most") +
      iterationsOf(nesting.slice(0, -1), iterations, "most"),
    hasJumpLoop(kernel) ? CANARY_ITERATIONS + 1 : 0,
  );
}

import type { Computation, Type, Variable } from "./kernel.ts";
import type { Draw, Program } from "./program.ts";

/** The place in a kernel where a draw is made. */
export interface DrawSite {
  isInSubinterval: boolean;
  /** Adds a statement that costs `work`, unless it is there already. Gives its result, or all `count` of them. */
  define<T extends Type>(type: T, computation: Computation, work: number, count?: number): Variable<T>[];
}

/** The random numbers of one program. */
export interface Supply {
  /** The program to compile. A source may have rewritten it, to build its draws from others. */
  program: Program;
  /** Samples that run side by side. */
  lanes: number;
  /** Of the Sobol point that each sample has; 0 for none. */
  dimensions: number;
  /** The direction numbers of those points, for the kernel's slots. */
  directions: ArrayLike<number>;
  /** For each input of a draw, by name: its value in a lane. Nothing is drawn until it is asked for. */
  serve(draw: Draw, site: DrawSite): Map<string, (lane: number) => Variable<"float">>;
}

/** Decides where each random number of a program comes from. */
export interface RandomSource {
  /** Equal for sources that treat a program alike. */
  name: string;
  supply(program: Program, lanes?: number): Supply;
}

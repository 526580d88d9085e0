// Types alone, which make calls pleasant under strict TypeScript. `Job`, `Result` and `Engine` stay plain, as users
// build and change values of those types.

import type { Greek } from "../estimate/greeks/types.ts";
import type { Result, RunOptions } from "../estimate/result.ts";
import type { Job } from "../job/schema.ts";
import type { UsualGreek } from "../schema/keys.ts";
import type { BookOptions, ConvergenceOptions, Engine, PathOptions } from "./types.ts";

type Frozen<T> = T extends string | number | boolean | undefined
  ? T
  : { readonly [Key in keyof T]: Frozen<T[Key]> };

/** A job that may be written `as const`. The engine changes no job. */
type AnyJob = Frozen<Job>;

/** Only the Greeks that were asked for are there. The usual names are listed so that editors complete them. */
type Greeks = Record<UsualGreek, Greek> & Record<string, Greek>;

export interface Price<Options> {
  /** A job that asks for Greeks gets them. */
  (
    job: AnyJob & { greeks: NonNullable<AnyJob["greeks"]> },
    options?: Options,
  ): Promise<Result & { greeks: Greeks }>;
  (job: AnyJob, options?: Options): Promise<Result>;
  (job: Job, options?: Options): Promise<Result>;
}

/** The engine as `createEngine` gives it. Of two signatures the first that fits is taken, so `Engine` comes last. */
export type OpenEngine = {
  price: Price<RunOptions>;
  priceAll(jobs: readonly AnyJob[], options?: BookOptions): ReturnType<Engine["priceAll"]>;
  convergence(job: AnyJob, options?: ConvergenceOptions): ReturnType<Engine["convergence"]>;
  paths(job: AnyJob, options?: PathOptions): ReturnType<Engine["paths"]>;
} & Engine;

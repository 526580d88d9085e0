// The part of the public surface that is the same on every platform.

export { type PriceOptions, validateJob } from "./engine/api.ts";
export type * from "./engine/types.ts";
export { type ErrorCode, MlmcError } from "./errors.ts";
export { type MlmcOptions, mlmc, type Sampler } from "./estimators/own-sampler.ts";
export type { ConvergenceLevel, Estimate, Level, Rates, Warning } from "./estimators/types.ts";
export type { Job, Method } from "./job/schema.ts";

// The part of the public surface that is the same on every platform.

export type { BackendInfo, SelfTestCheck } from "./backends/types.ts";
export { type ErrorCode, MlmcError } from "./base/errors.ts";
export type { Warning } from "./base/warning.ts";
export { type PriceOptions, validateJob } from "./engine/api.ts";
export type * from "./engine/types.ts";
export type { ConvergenceLevel, Estimate, Level, Rates } from "./estimate/controller/types.ts";
export type { Greek } from "./estimate/greeks/types.ts";
export type { MlmcOptions, Sampler, Samples } from "./estimate/own-sampler.ts";
export { mlmc } from "./estimate/own-sampler.ts";
export type { Progress, Result, RunOptions } from "./estimate/result.ts";
export type { Job } from "./job/schema.ts";
export type { Method } from "./schema/method.ts";

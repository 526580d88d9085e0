import type { BackendInfo } from "../backends/types.ts";
import type { Method } from "../schema/method.ts";
import type { Estimate } from "./controller/types.ts";
import type { Greek } from "./greeks/types.ts";

export interface Result extends Estimate {
  id?: string | number;
  /** With several assets, one entry each: `delta.S1`, `delta.S2`, … */
  greeks?: Record<string, Greek>;
  /**
   * The mean of each variable in a contract's `report`, at the contract's end. Its `bias` is the estimated
   * discretisation error, which `epsilon` does not control; only results of earlier releases lack it.
   */
  report?: Record<string, { value: number; standardError: number; bias?: number }>;
  /** With early exercise. */
  exercise?: {
    /** Bounds on the value. There is an `upper` only if `method.upperBound` asked for it. */
    lower: { value: number; standardError: number };
    upper?: { value: number; standardError: number };
    /** The chance that a right is exercised before the maturity. */
    probability: number;
  };
  /** For a European call or put on one Black–Scholes or Heston asset, where one exists. */
  impliedVolatility?: number;
  method: Method;
  backend: BackendInfo;
  seconds: number;
}

/** The estimate so far; `converged` is false. */
export interface Progress extends Result {
  /** The share of the expected work that is done, from 0 to 1. */
  fraction: number;
  /** null until the speed is known. */
  remainingSeconds: number | null;
}

export interface RunOptions {
  /** On abort the call rejects with `signal.reason`. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

import { invalidJob } from "../errors.ts";
import { type Expr, input, positive, sub } from "../formula/expression.ts";
import type { DomainCheck } from "../formula/parse.ts";
import { type Model, type Observable, observe } from "../models/model.ts";
import { probeStart } from "../models/probe.ts";

/** One number that is carried along a path. With fixings, it looks at those times only. */
export interface Watcher {
  /** `survival` is the chance that the coordinate stayed above 0; with fixings, `integral` is a sum. */
  kind: "minimum" | "integral" | "survival";
  /** A formula of the state and the time. */
  coordinate: Expr;
  /** True if the coordinate is linear in the state. */
  linear: boolean;
}

/** Stands for what the watcher with this index has found at maturity. */
export function watched(index: number) {
  return input(`watched ${index}`);
}

/** Stands for the chance that a payoff's `condition` ends above 0. */
export const CHANCE = input("chance");
export const STRIKE = input("payoff.strike");
export const FIXINGS = input("payoff.fixings");

export interface Payoff {
  /** Before discounting: a formula of the final state, of `watched` and of CHANCE. */
  value: Expr;
  watchers?: Watcher[];
  /** Linear in the final state. The last step is then replaced by its expectation. */
  condition?: Expr;
  fixings?: number;
  /** By key of the job's payoff. */
  numbers: Record<string, number | undefined>;
  /** `smoothed`: a jump has been replaced by its conditional expectation. Default: continuous. */
  continuity?: "smoothed" | "jumps";
  /** The size of what a path may pay, where it is known. */
  unit?: number;
  /** A payment that may be far larger than the usual ones, and rare. */
  largestPayment?: number;
  /** The size of the terms that single precision rounds. Default: `unit`. */
  magnitude?: number;
  /** True if the outcome is known at the start, so that paths which all pay the same raise no doubt. */
  settled?: boolean;
  /** Where the step of a Greek may move the underlying's start. */
  spotRange?: { least?: number; most?: number };
  /** For pictures: the underlying's value where the first watcher's coordinate is least. */
  extremum?: (least: Expr) => Expr;
  /** Of formulas that are evaluated along the path, and at its end. */
  pathChecks?: DomainCheck[];
  finalChecks?: DomainCheck[];
}

/** The watchers that follow the path between its steps. */
export function bridgedWatchers({ watchers = [], fixings }: Payoff): Watcher[] {
  return fixings ? [] : watchers;
}

export function intrinsic(option: "call" | "put", value: Expr, strike: Expr): Expr {
  return positive(option === "call" ? sub(value, strike) : sub(strike, value));
}

export function underlyingOf(model: Model, type: string): Observable {
  if (model.underlying) return model.underlying;
  const remedy = 'Use "basket", "best-of" or "worst-of", or "custom" with a formula of S1, S2, …';
  throw invalidJob(
    "payoff.type",
    `"${type}" is written on one asset, and the model has ${model.assets.length}. ${remedy}`,
  );
}

export function startOf(model: Model, observable: Observable): number {
  return probeStart(model)(observe(observable));
}

/** The largest of the assets' starting values and the given amounts; undefined if all are 0. */
export function unitOf(
  model: Model,
  assets: Observable[],
  ...amounts: (number | undefined)[]
): number | undefined {
  const start = probeStart(model);
  const sizes = [...assets.map((asset) => start(observe(asset))), ...amounts].map((size) =>
    Math.abs(size ?? 0),
  );
  return Math.max(...sizes) || undefined;
}

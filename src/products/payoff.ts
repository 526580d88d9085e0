import { invalidJob } from "../base/errors.ts";
import type { Warning } from "../base/warning.ts";
import { type Expr, input, positive, sub } from "../compiler/formula/expression.ts";
import type { Numbers, Table } from "../compiler/formula/traverse.ts";
import { evenDates, type Series } from "../market/dates.ts";
import { type Horizon, readSchedule, type Schedule } from "../market/times.ts";
import { leadingAsset, type Model, type Observable, observe, type Parameter } from "../models/model.ts";
import { deviationOf, probeStart } from "../models/probe.ts";
import type { PayoffDeclaration } from "../schema/keys.ts";
import type { Contract } from "./contract.ts";

export const STRIKE = input("payoff.strike");

/** What a payoff is built on. */
export interface Setting extends Horizon {
  model: Model;
  /** How many even dates stand for a right that may be exercised at any time. */
  datesForAnyTime: number;
}

/** How large the payments are. This guides the search for rare ones and the estimate of rounding. */
export interface Size {
  /** What a path may well pay; undefined if that is not known. */
  unit: number | undefined;
  /** The size of the terms that single precision rounds. */
  magnitude: number;
  /** A payment that may be far larger than the usual ones, and rare; 0 if there is none. */
  largestPayment: number;
  /** How often the same amount may be added to a running total, which rounding then biases. */
  equalAdditions: number;
  /** True if no path pays more than some fixed amount. */
  isBounded: boolean;
}

/** How the payments depend on the path. This chooses methods and guards, and never enters a value. */
export interface Profile {
  /** `smoothed`: a jump has been replaced by its conditional expectation. */
  continuity: "continuous" | "smoothed" | "jumps";
  /** True if the outcome is known at the start, so that paths which all pay the same raise no doubt. */
  isSettled: boolean;
  /** Grids with fewer steps can agree on a wrong value, so the run goes at least this deep. */
  leastSteps: number;
  /** True if it pays by the path's average more than by its end, so that Sobol points should settle that first. */
  followsAverage: boolean;
  /** Where the step of a Greek may move the underlying's start. */
  spotRange: { least?: number; most?: number };
}

/** The profile of a call or a put, for payoffs to depart from. */
export const VANILLA: Profile = {
  continuity: "continuous",
  isSettled: false,
  leastSteps: 1,
  followsAverage: false,
  spotRange: {},
};

/**
 * Steps that it takes to see a level mean's trend. A barrier's means dip and rise again while the steps are long,
 * and a user's formulas may hold detail that long steps pass over.
 */
export const LEAST_STEPS = { extremum: 16, formula: 16, barrier: 32 };

export interface Payoff {
  contract: Contract;
  /** The numbers and tables that the contract's formulas name. */
  numbers: Numbers;
  /** Those that a Greek may differentiate by. */
  parameters?: Parameter[];
  /** What is doubtful about its terms. */
  notices?: Warning[];
  size: Size;
  profile: Profile;
}

/** A built-in payoff: its keys, and how it is made from them. */
export interface PayoffType<Terms = never> extends PayoffDeclaration {
  build(terms: Terms, setting: Setting): Payoff;
}

/** The size of a payoff that has no outsize payment, and no terms larger than what it pays. */
export function sizeOf(unit: number | undefined, isBounded: boolean): Size {
  return { unit, magnitude: unit ?? 0, largestPayment: 0, equalAdditions: 0, isBounded };
}

/** Numbers under the names `payoff.KEY`. */
export function payoffNumbers(byKey: Record<string, number | Table | undefined>): Numbers {
  const numbers = new Map<string, number | Table>();
  for (const [key, value] of Object.entries(byKey))
    if (value !== undefined) numbers.set(`payoff.${key}`, value);
  return numbers;
}

/** The fixings to come, and how many are over. Undefined for continuous monitoring. */
export function fixingsOf(
  given: number | Schedule | undefined,
  horizon: Horizon,
): (Series & { over: number }) | undefined {
  const name = "payoff.fixings";
  if (typeof given === "number")
    return { name, dates: evenDates(given, horizon.maturity), isCounted: true, over: 0 };
  return given && { name, ...readSchedule(given, name, horizon) };
}

/** Says how many dates are up to the valuation date, and what is assumed of them. */
export function pastDatesNotice(field: string, over: number | undefined, assumption: string): Warning[] {
  if (!over) return [];
  const count = over === 1 ? "1 date is" : `${over} dates are`;
  return [
    {
      code: "past-dates",
      message: `${field}: ${count} not after the valuation date, and so over. ${assumption}`,
    },
  ];
}

export function intrinsic(option: "call" | "put", value: Expr, strike: Expr): Expr {
  return positive(option === "call" ? sub(value, strike) : sub(strike, value));
}

export function underlyingOf({ market }: Model, type: string): Observable {
  if (market.underlying) return market.underlying;
  const remedy = 'Use "basket", "best-of" or "worst-of", or "custom" with a formula of S1, S2, …';
  throw invalidJob(
    "payoff.type",
    `"${type}" is written on one asset, and the model has ${market.assets.length}. ${remedy}`,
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

/** The payoff of an option at the money has about this share of the asset's deviation, and a digital of its cash. */
const DEVIATION_SHARE = 0.4;

/** A guess at the payoff's standard deviation; 0 if there is no good one. */
export function likelyDeviationOf(
  model: Model,
  { size, profile, contract }: Payoff,
  maturity: number,
): number {
  if (!size.unit || profile.isSettled) return 0;
  return (
    DEVIATION_SHARE * (contract.smoothed ? size.unit : deviationOf(model, leadingAsset(model), maturity)) || 0
  );
}

import { invalidJob } from "../base/errors.ts";
import type { Warning } from "../base/warning.ts";
import { type Expr, input, positive, sub } from "../compiler/formula/expression.ts";
import type { Numbers } from "../compiler/formula/traverse.ts";
import type { Vanilla } from "../market/black.ts";
import { evenDates, type Series } from "../market/dates.ts";
import { type Horizon, readSchedule, type Schedule } from "../market/times.ts";
import type { Observable } from "../models/dynamics.ts";
import type { Model, Parameter } from "../models/model.ts";
import { startOf } from "../models/probe.ts";
import type { PayoffDeclaration } from "../schema/keys.ts";
import type { Contract } from "./contract.ts";

export const STRIKE = input("payoff.strike");

/** What a payoff is built on. The model's numbers include the job's own, so a payoff names its keys by their paths. */
export interface Setting extends Horizon {
  model: Model;
}

/** How large the payments are. This guides the search for rare ones and the estimate of rounding. */
export interface Size {
  /** What a path may well pay; 0 if that is not known. */
  unit: number;
  /** True if no path pays more than some fixed amount. */
  isBounded: boolean;
  /** A payment that may be far larger than the usual ones, and rare. */
  largestPayment?: number;
}

/** How the payments depend on the path. This chooses methods and guards, and never enters a value. */
export interface Profile {
  /** `smoothed`: a jump has been replaced by its conditional expectation. */
  continuity: "continuous" | "smoothed" | "jumps";
  /** True if the outcome is known at the start, so that paths which all pay the same raise no doubt. */
  isPredetermined: boolean;
  /** True if it pays by the path's average more than by its end. */
  followsAverage: boolean;
  /** What it takes from the path that long steps would miss. */
  detail?: "extremum" | "barrier";
  /** Where the step of a Greek may move the underlying's start. */
  spotRange: { least?: number; most?: number };
}

/** The profile of a call or a put, for payoffs to depart from. */
export const VANILLA: Profile = {
  continuity: "continuous",
  isPredetermined: false,
  followsAverage: false,
  spotRange: {},
};

export interface Payoff {
  contract: Contract;
  /** The dates of the contract's events. */
  schedules?: Series[];
  /** Those that it has worked out from the job's. */
  numbers?: Numbers;
  /** Absent for a user's own formulas, which the analysis sizes. */
  size?: Size;
  profile: Profile;
  /** Those that a Greek may differentiate by. */
  parameters?: Parameter[];
  /** Set if it is a European call or put, which has an implied volatility. */
  vanilla?: Vanilla;
  /** Set if its one schedule stands for a right at any time: that schedule, with dates at these shares of the maturity. */
  anyTime?(shares: number[]): Series;
  /** What is doubtful about its terms. */
  notices?: Warning[];
  /** What is doubtful about them in single precision. */
  gpuNotices?: Warning[];
}

/** A kind of payoff: its keys, and how it is made from them. */
export interface PayoffType<Terms = never> extends PayoffDeclaration {
  build(terms: Terms, setting: Setting): Payoff;
}

/** The dates to come of a key that holds a schedule or a count of even dates, as `readSchedule` gives them. */
export function datesOf(
  given: number | Schedule,
  name: string,
  horizon: Horizon,
): Series & { counts: number[]; past: number } {
  return typeof given === "number"
    ? {
        name,
        dates: evenDates(given, horizon.maturity),
        isCounted: true,
        counts: Array(given).fill(1),
        past: 0,
      }
    : { name, ...readSchedule(given, name, horizon) };
}

/** Undefined for continuous monitoring. */
export function fixingsOf(given: number | Schedule | undefined, horizon: Horizon) {
  return given === undefined ? undefined : datesOf(given, "payoff.fixings", horizon);
}

/** Says how many dates are up to the valuation date, and what is assumed of them. */
export function pastDatesNotice(field: string, past: number | undefined, assumption: string): Warning[] {
  if (!past) return [];
  const count = past === 1 ? "1 date is" : `${past} dates are`;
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

export function underlyingOf({ dynamics: { underlying, assets } }: Model, type: string): Observable {
  if (underlying) return underlying;
  const remedy = 'Use "basket", "best-of" or "worst-of", or "custom" with a formula of S1, S2, …';
  throw invalidJob(
    "payoff.type",
    `"${type}" is written on one asset, and the model has ${assets.length}. ${remedy}`,
  );
}

/** The largest in size of the assets' starting values and the given amounts. */
export function unitOf(model: Model, assets: Observable[], ...amounts: (number | undefined)[]): number {
  return Math.max(
    ...[...assets.map((asset) => startOf(model, asset)), ...amounts].map((size) => Math.abs(size ?? 0)),
  );
}

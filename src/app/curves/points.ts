// Prices the points of a curve. They differ in one number, so they share their kernels and their random numbers.

import { impliedVolatilityOf } from "../../estimate/price.ts";
import type { Failure, Job, Pricer, Result } from "../../index.ts";
import { prepare } from "../../job/prepare.ts";
import { type Json, objectOf } from "../json.ts";
import { deviationOf, type Sweep, type SweepName, sweepsOf } from "./sweeps.ts";

export interface CurveRequest {
  job: Json;
  sweep: SweepName;
  /** Of each value. The smile chooses its own. */
  epsilon: number;
}

/** An estimate, and twice its error to either side. */
export interface Band {
  value: number;
  low: number;
  high: number;
}

export interface CurvePoint {
  place: number;
  /** By what is measured: the value and each Greek, or the implied volatility. Empty if the point failed. */
  bands: Record<string, Band>;
  /** Why the point is missing, or what the engine warned of. */
  remark?: string;
}

export const VALUE = "value";
export const IMPLIED_VOLATILITY = "implied volatility";

/** Few enough that a curve fills in as one watches, and that the training paths of early exercise fit in memory. */
const POINTS_AT_ONCE = 6;
const SECONDS_A_POINT = 1;
const OUT_OF_TIME = "Its time ran out, so it is less exact. To do better, price that job by itself.";
/** Of the payoff's deviation: a pixel or two. */
const VISIBLE_ERROR = 0.004;
/** Of spot × deviation: about a quarter of a per cent of the volatility, at the money. */
const SMILE_ERROR = 0.001;

/** The error to which the curves of a priced job are drawn. */
export function curveEpsilon({ epsilon, levels }: Result): number {
  return Math.max(epsilon, VISIBLE_ERROR * Math.sqrt(levels[0]?.variance ?? 0) || 0);
}

/** Left to itself, a loose epsilon would take random numbers, on which a curve is rougher and slower. */
export function curveRequest(job: Json, result: Result, sweep: SweepName): CurveRequest {
  const method = { ...objectOf(job.method), sampling: result.method.sampling, upperBound: undefined };
  return { job: { ...job, method }, sweep, epsilon: curveEpsilon(result) };
}

function bandOf(value: number, error: number): Band {
  return { value, low: value - 2 * error, high: value + 2 * error };
}

function valueBands({ value, rmse, greeks = {} }: Result): CurvePoint["bands"] {
  const ofGreeks = Object.entries(greeks).map(([name, greek]) => [
    name,
    bandOf(greek.value, Math.hypot(greek.standardError, greek.bias)),
  ]);
  return { [VALUE]: bandOf(value, rmse), ...Object.fromEntries(ofGreeks) };
}

function smileBands(result: Result, job: Json): CurvePoint["bands"] {
  const prices = bandOf(result.value, result.rmse);
  const [low, high] = [prices.low, prices.high].map((value) => impliedVolatilityOf(prepare(job), value, 0));
  const value = result.impliedVolatility;
  return value && low && high ? { [IMPLIED_VOLATILITY]: { value, low, high } } : {};
}

function pointOf(place: number, outcome: Result | Failure, job: Json, sweep: SweepName): CurvePoint {
  if ("error" in outcome) return { place, bands: {}, remark: outcome.error.message };
  const bands = sweep === "smile" ? smileBands(outcome, job) : valueBands(outcome);
  const isEmpty = Object.keys(bands).length === 0;
  const remark = isEmpty ? "The price is too near its bound to imply a volatility." : undefined;
  // The time limit is the curve's own, so the engine's advice to raise it cannot be followed.
  const [warning] = outcome.warnings.map(({ code, message }) =>
    code === "max-seconds" ? OUT_OF_TIME : message,
  );
  return { place, bands, remark: warning ?? remark };
}

/** Every eighth place first, then those between, so that the whole shape shows at once. */
function coarseToFine(places: number[]): number[] {
  const stride = (i: number) => [8, 4, 2].find((each) => i % each === 0) ?? 1;
  return [...places.keys()].sort((a, b) => stride(b) - stride(a)).map((i) => places[i]);
}

/** `onPoints` gets all the points so far, in order. */
export async function priceCurve(
  pricer: Pricer,
  { job, sweep, epsilon }: CurveRequest,
  { signal, onPoints }: { signal?: AbortSignal; onPoints?(points: CurvePoint[]): void } = {},
): Promise<CurvePoint[]> {
  const { places, jobAt } = sweepsOf(job)[sweep] as Sweep;
  const accuracy = {
    epsilon: sweep === "smile" ? SMILE_ERROR * Number(objectOf(job.model).spot) * deviationOf(job) : epsilon,
    maxSeconds: SECONDS_A_POINT,
  };
  const waiting = coarseToFine(places);
  let points: CurvePoint[] = [];
  while (waiting.length > 0) {
    const wave = waiting.splice(0, POINTS_AT_ONCE);
    const jobs = wave.map((place) => ({ ...jobAt(place), ...accuracy }));
    const outcomes = await pricer.priceAll(jobs as Job[], { signal });
    const priced = outcomes.map((outcome, i) => pointOf(wave[i], outcome, jobs[i], sweep));
    points = [...points, ...priced].sort((a, b) => a.place - b.place);
    onPoints?.(points);
  }
  return points;
}

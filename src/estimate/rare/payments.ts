// How large a job's payments may be, and what it takes to reach the rare ones.

import type { Problem } from "../../analysis/problem.ts";
import { lowerQuantile } from "../../compiler/formula/normal-quantile.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import { deviationOf, probeStart, startOf } from "../../models/probe.ts";
import type { Payments, TailGrid } from "./search.ts";
import { stressedPaymentOf } from "./stress.ts";

/**
 * Steps with which a scheme finds a third or more of the paths that end five deviations out. A first-order scheme
 * needs more as the asset's deviation, over its size, grows.
 */
const STEPS_FOR_TAILS = { secondOrder: 8, firstOrder: 16, perRelativeDeviation: 50 };
/** From this deviation of an asset's logarithm on, its few largest values make most of its variance. */
const HEAVY_DEVIATION = 1;
/** With fewer jumps than this on a path, the first round sees only a few dozen. */
const RARE_JUMPS = 0.01;

/** A payment of the contract's that may be far larger than the usual ones, and rare; 0 if there is none. */
export function largestPaymentOf(prepared: PreparedJob): number {
  const { size } = prepared.payoff;
  return size ? (size.largestPayment ?? 0) : stressedPaymentOf(prepared);
}

export function tailsOf({ facts, structure }: PreparedJob, baseSteps: number): TailGrid {
  const { secondOrder, firstOrder, perRelativeDeviation } = STEPS_FOR_TAILS;
  const { size, deviation } = facts.underlying;
  const relativeDeviation = size > 0 ? Math.min(deviation / size, 1) : 0;
  const inexact =
    structure.scheme.weakOrder > 1
      ? secondOrder
      : Math.max(firstOrder, perRelativeDeviation * relativeDeviation);
  const steps = facts.isExact ? 1 : inexact;
  return { steps, level: Math.max(0, Math.ceil(Math.log2(steps / baseSteps))) };
}

/** Each positive asset's size, and the deviation of its logarithm by the maturity. */
function pricesOf({ model, maturity }: Problem): { size: number; deviation: number }[] {
  return model.dynamics.assets
    .filter(({ scale }) => scale || model.behaviour.isLognormal)
    .map((asset) => {
      const size = Math.abs(startOf(model, asset));
      return { size, deviation: deviationOf(model, asset, maturity) / size };
    });
}

/** A call pays what its asset ends beyond the strike. With thin tails that is under one deviation, however far the strike is. */
function usualPaymentOf(problem: Problem, largest: number): number {
  const { unit = 0, isBounded } = problem.payoff.size ?? {};
  if (isBounded || !problem.model.behaviour.isLognormal || problem.model.dynamics.jumps) return unit;
  const beyond = pricesOf(problem).map(({ size, deviation }) => Math.max(size, unit * deviation));
  return Math.min(unit, Math.max(largest, ...beyond));
}

/** Takes an unbounded payoff to grow as the asset with the heaviest tail does. */
function farPaymentOf(problem: Problem, largest: number): Payments["farPayment"] {
  const { payoff } = problem;
  if (payoff.size?.isBounded) return undefined;
  const heavy = pricesOf(problem).filter(({ deviation }) => deviation > HEAVY_DEVIATION);
  if (heavy.length === 0) return undefined;
  // A formula has been looked at far out, and may pay much less there than its asset is worth.
  const most = (!payoff.size && largest) || Infinity;
  return (paths) => {
    const far = -lowerQuantile(0.5 / paths);
    const values = heavy.map(({ size, deviation }) => size * Math.exp(deviation * (far - deviation / 2)));
    return Math.min(Math.max(...values), most);
  };
}

/** What one jump may add to a payment, if jumps are so rare that a short run could miss them. */
function paymentOfRareJump({ model, payoff, maturity, facts }: PreparedJob): number {
  const { jumps } = model.dynamics;
  if (!jumps) return 0;
  const [intensity, mean, volatility] = [jumps.intensity, jumps.mean, jumps.volatility].map(
    probeStart(model),
  );
  if (intensity === 0 || intensity * maturity > RARE_JUMPS) return 0;
  return (payoff.size?.unit || facts.underlying.size) * Math.max(1, Math.exp(mean + volatility ** 2 / 2));
}

/** `largest` is from `largestPaymentOf`. */
export function paymentsOf(prepared: PreparedJob, largest: number): Payments {
  const { facts } = prepared;
  return {
    usual: usualPaymentOf(prepared, largest),
    largest: Math.max(largest, paymentOfRareJump(prepared)),
    farPayment: farPaymentOf(prepared, largest),
    mayJump: facts.mayJump,
    areCertain: facts.isCertain,
  };
}

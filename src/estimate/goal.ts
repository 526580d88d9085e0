// Tells the controller what a job's facts mean for its run.

import type { Facts } from "../analysis/facts.ts";
import { hiddenShareOf } from "../analysis/hidden-bias.ts";
import { exposureOf } from "../analysis/rounding.ts";
import type { Backend } from "../backends/backend.ts";
import { LIMITS } from "../base/limits.ts";
import { coarsestSteps } from "../job/choose-method.ts";
import { withDeviation } from "../job/prepare.ts";
import type { Method } from "../schema/method.ts";
import type { TimeGrid } from "../simulate/grid.ts";
import type { Goal, OtherSampling } from "./controller/goal.ts";
import { greekOutputs } from "./greeks/plan.ts";
import { paymentsOf, tailsOf } from "./rare/payments.ts";
import { RarePaymentSearch } from "./rare/search.ts";
import type { Run } from "./run.ts";

/** A run doubles its own baseSteps up to here, or up to 8 times what it began with. */
const MOST_RAISED_STEPS = 1024;
/** A formula of the time may hold detail that fewer steps pass over. */
const LEAST_STEPS_IN_TIME = 64;
/** Finer grids are said to move the underlying if they do so by these shares of its deviation and of its size. */
const UNDERLYING_TOLERANCE = { ofDeviation: 0.2, ofSize: 2e-5 };
/** Sobol points have 32 digits, and their normals stop at 6.3. Only double precision can show that. */
const SOBOL_PRECISION = 1e-9;
/** A back end's `precision` allows for about this many roundings. */
const ROUNDINGS = 8;

function underlyingToleranceOf({ isExact, isPredetermined, underlying }: Facts): number {
  if (isExact || isPredetermined) return Infinity;
  const { ofDeviation, ofSize } = UNDERLYING_TOLERANCE;
  return Math.max(ofDeviation * underlying.deviation || 0, ofSize * underlying.size);
}

function otherSamplingOf(run: Run, { sampling, baseSteps }: Method): OtherSampling | undefined {
  if (run.hasChangedSampling || (run.job.method.sampling ?? "auto") !== "auto") return undefined;
  if (sampling === "sobol") return { name: "random" };
  return {
    name: "sobol",
    refinement(deviation) {
      const { method } = withDeviation(run, deviation);
      return method.sampling === "sobol" ? Math.max(method.baseSteps / baseSteps, 1) : 0;
    },
  };
}

/** `method` is that of this attempt, which may have more steps or fewer levels than the run began with. */
export function goalOf(
  run: Run,
  largestPayment: number,
  method: Method,
  grid: TimeGrid,
  backend: Backend,
  isOutOfTime: () => boolean,
): Goal {
  const { job, facts } = run;
  const { scheme } = run.structure;
  const hiddenShare = hiddenShareOf(run, scheme, grid);
  const leastSteps = hiddenShare ? LEAST_STEPS_IN_TIME : facts.leastSteps;
  const mostSteps = Math.min(Math.max(MOST_RAISED_STEPS, 8 * run.method.baseSteps), LIMITS.baseSteps);
  const mayRaise = job.method.baseSteps === undefined && !facts.isExact;
  const precision = Math.max(backend.precision, method.sampling === "sobol" ? SOBOL_PRECISION : 0);
  const { drift, ...exposure } = exposureOf(run, facts, largestPayment);
  return {
    epsilon: job.epsilon,
    estimator: method.estimator,
    allocation: method.allocation,
    likelyDeviation: run.deviation ?? facts.likelyDeviation,
    preciseOutputs: run.greeks.map((_, index) => greekOutputs(index).greek),
    limits: {
      minLevel: Math.ceil(Math.log2(leastSteps / method.baseSteps)),
      maxLevel: facts.isExact ? 0 : method.maxLevel,
      droppableLevels: mayRaise ? Math.floor(Math.log2(mostSteps / method.baseSteps)) : 0,
      otherSampling: otherSamplingOf(run, method),
      isOutOfTime,
    },
    discretisation: {
      exact: facts.isExact,
      coarsestShare: coarsestSteps(run, scheme) / run.method.baseSteps,
      weakOrder: Math.min(scheme.weakOrder, facts.highestWeakOrder),
      hasExpansion: facts.hasExpansion,
      hiddenBias: (depth) => hiddenShare?.(method.baseSteps * 2 ** depth) ?? 0,
      underlyingTolerance: underlyingToleranceOf(facts),
      mayBeUnstable: facts.mayExplode,
    },
    tails: new RarePaymentSearch(paymentsOf(run, largestPayment), tailsOf(run, method.baseSteps)),
    rounding: {
      relativeError: (depth) =>
        precision + drift(method.baseSteps * 2 ** depth, backend.precision / ROUNDINGS),
      isSingle: backend.info.kind === "gpu",
      ...exposure,
    },
  };
}

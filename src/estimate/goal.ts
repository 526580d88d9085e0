import { hiddenShareOf } from "../analysis/hidden-bias.ts";
import type { Backend } from "../backends/backend.ts";
import { LIMITS } from "../base/limits.ts";
import { type Expr, type Input, isZero } from "../compiler/formula/expression.ts";
import { lowerQuantile } from "../compiler/formula/normal-quantile.ts";
import { isFlag } from "../compiler/formula/parse.ts";
import { bind, dependence, fold, substitution } from "../compiler/formula/traverse.ts";
import { coarsestSteps, type PreparedJob, withDeviation } from "../job/prepare.ts";
import { leadingAsset } from "../models/model.ts";
import { deviationOf, isDeterministic, lostMotionOf } from "../models/probe.ts";
import { actionsOf, type Monitor, monitored, rightsOf } from "../products/contract.ts";
import { LEAST_STEPS, likelyDeviationOf, type Payoff, startOf } from "../products/payoff.ts";
import type { Method } from "../schema/method.ts";
import type { TimeGrid } from "../simulate/grid.ts";
import { isExact, type Problem } from "../simulate/structure.ts";
import type { Goal, Payments } from "./controller/goal.ts";
import { greekOutputs } from "./greeks/plan.ts";

/** A run doubles its own baseSteps up to here, or up to 8 times what it began with. */
const MOST_RAISED_STEPS = 1024;

/** A formula of the time may hold detail that fewer steps pass over. */
const LEAST_STEPS_IN_TIME = 64;
/**
 * Steps with which a scheme finds a third or more of the paths that end five deviations out. A first-order scheme
 * needs more as the asset's deviation, over its size, grows.
 */
const STEPS_FOR_TAILS = { secondOrder: 8, firstOrder: 16, perRelativeDeviation: 50 };
/** From this deviation of an asset's logarithm on, its few largest values make most of its variance. */
const HEAVY_DEVIATION = 1;
/** The density of a normal is at most 0.4 over its deviation, and rounding moves a state by a quarter of its bound. */
const CROSSING_SHARE = 0.1;
/** Finer grids are said to move the underlying if they do so by these shares of its deviation and of its size. */
const UNDERLYING_TOLERANCE = { ofDeviation: 0.2, ofSize: 2e-5 };
/** Sobol points have 32 digits, and their normals stop at 6.3. Only double precision can show that. */
const SOBOL_PRECISION = 1e-9;
/** An amount that is added again and again is rounded the same way each time, by this share of the most on average. */
const REPEATED_ROUNDING = 0.25;
/** With fewer jumps than this on a path, the first round sees only a few dozen. */
const RARE_JUMPS = 0.01;
/** A back end's `precision` allows for about this many roundings. */
const ROUNDINGS = 8;

function bridgedExtrema({ contract }: Payoff): Monitor[] {
  return contract.monitors.filter(({ kind }) => kind !== "integral");
}

/** True if it may matter whether a watched condition ever held. No bridge sees that between the steps. */
function looksForTouch({ model, payoff: { contract } }: Problem): boolean {
  const moves = dependence(new Set(model.states.map(({ name }) => name)));
  const hasCondition = (where: (sides: readonly Expr[]) => boolean) =>
    fold<boolean>((node, args) => args.includes(true) || (isFlag(node) && where(node.args)));
  const formulas = actionsOf(contract).flatMap(({ value, when }) => [value, when]);
  const isComparedWith0 = (found: Input) => {
    const [uses, without] = [dependence(new Set([found.name])), substitution(bind([found], [0]))];
    return formulas.some(hasCondition(([a, b]) => isZero(a) && uses(b) && isZero(without(b))));
  };
  return contract.monitors.some(
    ({ kind, coordinate }, i) =>
      hasCondition((sides) => sides.some(moves))(coordinate) &&
      (kind === "minimum" || isComparedWith0(monitored(i))),
  );
}

function weakOrderOf(problem: Problem): number {
  const { payoff, scheme } = problem;
  if (payoff.contract.formulas.length > 0 && looksForTouch(problem)) return 0.5;
  const isSmooth =
    bridgedExtrema(payoff).length === 0 &&
    payoff.profile.continuity === "continuous" &&
    rightsOf(payoff.contract).length === 0;
  return isSmooth ? scheme.weakOrder : 1;
}

function leastSteps({ model, payoff }: Problem, dependsOnTime: boolean): number {
  if (dependsOnTime) return LEAST_STEPS_IN_TIME;
  return Math.max(payoff.profile.leastSteps, model.type === "custom" ? LEAST_STEPS.formula : 1);
}

/** The size of the leading asset at the start, and its likely deviation by maturity. */
interface Spread {
  size: number;
  deviation: number;
}

function spreadOf({ job, problem: { model } }: PreparedJob): Spread {
  const asset = leadingAsset(model);
  return { size: Math.abs(startOf(model, asset)), deviation: deviationOf(model, asset, job.maturity) };
}

function tailsOf(problem: Problem, { size, deviation }: Spread, baseSteps: number) {
  const { secondOrder, firstOrder, perRelativeDeviation } = STEPS_FOR_TAILS;
  const relativeDeviation = size > 0 ? Math.min(deviation / size, 1) : 0;
  const inexact =
    problem.scheme.weakOrder > 1
      ? secondOrder
      : Math.max(firstOrder, perRelativeDeviation * relativeDeviation);
  const steps = isExact(problem) ? 1 : inexact;
  return { steps, level: Math.max(0, Math.ceil(Math.log2(steps / baseSteps))) };
}

/** Takes an unbounded payoff to grow as the asset with the heaviest tail does. */
function farPaymentOf({ job, problem: { model, payoff } }: PreparedJob): Payments["farPayment"] {
  if (payoff.size.isBounded) return undefined;
  const heavy = model.market.assets
    .filter(({ scale }) => scale || model.behaviour.isLognormal)
    .map((asset) => {
      const size = Math.abs(startOf(model, asset));
      return { size, deviation: deviationOf(model, asset, job.maturity) / size };
    })
    .filter(({ deviation }) => deviation > HEAVY_DEVIATION);
  if (heavy.length === 0) return undefined;
  // A formula has been looked at far out, and may pay much less there than its asset is worth.
  const most = (payoff.size.unit === undefined && payoff.size.largestPayment) || Infinity;
  return (paths) => {
    const far = -lowerQuantile(0.5 / paths);
    const values = heavy.map(({ size, deviation }) => size * Math.exp(deviation * (far - deviation / 2)));
    return Math.min(Math.max(...values), most);
  };
}

/** Rounding a user's state moves it across a jump of the payoff on a share of the paths. */
function magnitudeAtJump({ model, payoff }: Problem, { size, deviation }: Spread): number {
  const { continuity, isSettled } = payoff.profile;
  if (model.type !== "custom" || continuity === "continuous" || isSettled) return 0;
  const sharpness = size / deviation;
  const jump = payoff.contract.smoothed ? payoff.size.unit : payoff.size.largestPayment;
  return Number.isFinite(sharpness) ? CROSSING_SHARE * sharpness * (jump ?? 0) : 0;
}

/** What one jump may add to a payment, if jumps are so rare that a short run could miss them. */
function paymentOfRareJump({ job, problem: { model, payoff } }: PreparedJob, { size }: Spread): number {
  const { intensity = 0, mean = 0, volatility = 0 } = model.jumps?.given ?? {};
  if (intensity === 0 || intensity * job.maturity > RARE_JUMPS) return 0;
  return (payoff.size.unit ?? size) * Math.max(1, Math.exp(mean + volatility ** 2 / 2));
}

function hasExpansion({ model: { behaviour }, payoff }: Problem): boolean {
  const extrema = bridgedExtrema(payoff);
  return (
    behaviour.hasExpansion &&
    extrema.length <= 1 &&
    extrema.every((monitor) => monitor.isExact && behaviour.isLognormal)
  );
}

function underlyingToleranceOf(problem: Problem, { size, deviation }: Spread): number {
  if (isExact(problem) || problem.payoff.profile.isSettled) return Infinity;
  const { ofDeviation, ofSize } = UNDERLYING_TOLERANCE;
  return Math.max(ofDeviation * deviation || 0, ofSize * size);
}

export function goalOf(
  prepared: PreparedJob,
  method: Method,
  grid: TimeGrid,
  backend: Backend,
  isOutOfTime: () => boolean,
): Goal {
  const { job, problem } = prepared;
  const exact = isExact(problem);
  const spread = spreadOf(prepared);
  const lostMotion = lostMotionOf(problem.model, job.maturity);
  const hiddenShare = hiddenShareOf(problem, grid, job.maturity);
  const middles = () =>
    Array.from({ length: grid.spans }, (_, span) => grid.timeAt((span + 0.5) / grid.spans));
  const mostSteps = Math.min(Math.max(MOST_RAISED_STEPS, 8 * prepared.method.baseSteps), LIMITS.baseSteps);
  const precision = Math.max(backend.precision, method.sampling === "sobol" ? SOBOL_PRECISION : 0);
  const repeatedRounding =
    (REPEATED_ROUNDING * backend.precision * problem.payoff.size.equalAdditions) / ROUNDINGS;
  const mayRaise = job.method.baseSteps === undefined && !exact;
  return {
    epsilon: job.epsilon,
    estimator: method.estimator,
    allocation: method.allocation,
    wantedExtras: prepared.greeks.map((_, index) => greekOutputs(index).greek),
    limits: {
      minLevel: Math.ceil(Math.log2(leastSteps(problem, Boolean(hiddenShare)) / method.baseSteps)),
      maxLevel: exact ? 0 : method.maxLevel,
      droppableLevels: mayRaise ? Math.floor(Math.log2(mostSteps / method.baseSteps)) : 0,
      suitsOtherSampling: (deviation) =>
        method.sampling === "random" && withDeviation(prepared, deviation).method.sampling === "sobol",
      isOutOfTime,
    },
    discretisation: {
      exact,
      coarsestShare: coarsestSteps(prepared) / prepared.method.baseSteps,
      weakOrder: weakOrderOf(problem),
      hasExpansion: hasExpansion(problem),
      hiddenBias: (depth) => hiddenShare?.(method.baseSteps * 2 ** depth) ?? 0,
      underlyingTolerance: underlyingToleranceOf(problem, spread),
      tails: tailsOf(problem, spread, method.baseSteps),
      mayBeUnstable: problem.model.type === "custom",
    },
    payments: {
      usual: problem.payoff.size.unit ?? 0,
      largest: Math.max(problem.payoff.size.largestPayment, paymentOfRareJump(prepared, spread)),
      likelyDeviation: prepared.deviation ?? likelyDeviationOf(problem.model, problem.payoff, job.maturity),
      farPayment: farPaymentOf(prepared),
      mayJump: problem.payoff.profile.continuity === "jumps" || rightsOf(problem.payoff.contract).length > 0,
      areCertain:
        problem.payoff.profile.isSettled ||
        (!problem.model.jumps?.given.intensity && isDeterministic(problem.model, job.maturity, middles)),
    },
    rounding: {
      relativeError: (depth) =>
        precision +
        repeatedRounding +
        lostMotion(method.baseSteps * 2 ** depth, backend.precision / ROUNDINGS),
      magnitude: Math.max(problem.payoff.size.magnitude, magnitudeAtJump(problem, spread)),
      affectsPayersOnly: problem.model.market.assets.every(({ scale }) => scale),
    },
  };
}

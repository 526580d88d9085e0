// What is known of a job before a path is drawn. Every choice of method reads this, and none of it enters a value.

import { type Expr, type Input, isZero } from "../compiler/formula/expression.ts";
import { isFlag } from "../compiler/formula/parse.ts";
import { bind, dependenceOn, numberOf, someNode, substitution } from "../compiler/formula/traverse.ts";
import type { Series } from "../market/dates.ts";
import { type Dynamics, leadingAsset } from "../models/dynamics.ts";
import { closingDeviationOf, deviationOf, isDeterministic, startOf } from "../models/probe.ts";
import {
  actionsOf,
  type Contract,
  monitored,
  type Right,
  rightsOf,
  stoppingEventsOf,
} from "../products/contract.ts";
import type { Timeline } from "../simulate/grid.ts";
import { followsJumps, isExact } from "../simulate/structure.ts";
import type { Problem } from "./problem.ts";

export interface Facts {
  /** Level 0 has no bias. */
  isExact: boolean;
  /** The payoff looks at the path before the maturity. */
  followsPath: boolean;
  /** It looks between dates, and the model jumps, so that the number of steps is random. */
  followsJumps: boolean;
  /** It pays by the path's average more than by its end. */
  followsAverage: boolean;
  /** The last step's outcome is replaced by its probability. */
  isSmoothed: boolean;
  /** The sides that have a right to exercise: 1 for the holder, -1 for the issuer. */
  sides: Set<Right["side"]>;
  /** The dates of each event that may stop the contract, as an autocallable note's do. */
  stops: Series[];

  /** A small change of the path can change the payment by a whole jump. */
  mayJump: boolean;
  /** The pathwise method is valid: the mean of the paths' derivatives is the Greek. */
  isPathwise: boolean;
  /** No scheme has a higher weak order on this payoff. */
  highestWeakOrder: number;
  /** The bias is a power series in the step, as Richardson extrapolation needs. */
  hasExpansion: boolean;
  /** Grids with fewer steps can agree on a wrong value. */
  leastSteps: number;
  /** Long steps may throw paths far off. */
  mayExplode: boolean;
  /** The order of the Brownian motions does not matter, so there are no Lévy areas for an antithetic path to cancel. */
  noiseCommutes: boolean;
  /** Stiffness × maturity: an explicit scheme is stable with more steps than this. */
  stiffSteps: number;

  /** The payments are known at the start, as for an option that has already been knocked out. */
  isPredetermined: boolean;
  /** That, or the model has no noise: all paths are expected to pay the same. */
  isCertain: boolean;
  /** The size of the leading asset at the start, and its likely deviation by the maturity. */
  underlying: { size: number; deviation: number };
  /** A guess at the payoff's standard deviation; 0 if there is no good one. */
  likelyDeviation: number;
}

/**
 * The steps from which the levels' means follow their trend. With fewer, a barrier's means dip and rise again; and an
 * extremum, like a user's formulas, may hold detail that long steps pass over.
 */
const LEAST_STEPS = { none: 1, extremum: 16, barrier: 32 };
/** The payoff of an option at the money has about this share of the asset's deviation, and a digital of its cash. */
const DEVIATION_SHARE = 0.4;
/** A last step with less than this share of the usual deviation, as over a weekend, smooths next to nothing. */
const LEAST_CLOSING_SHARE = 0.03;

/** True if the payoff may depend on whether a user's condition ever held. No bridge sees that between the steps. */
function looksForTouch({ states }: Dynamics, contract: Contract): boolean {
  const dependsOnPath = dependenceOn(...states);
  const hasCondition = (where: (sides: readonly Expr[]) => boolean) =>
    someNode((node) => isFlag(node) && where(node.args));
  const formulas = actionsOf(contract).flatMap(({ value, when }) => [value, when]);
  const isComparedWith0 = (monitor: Input) => {
    const [uses, without] = [dependenceOn(monitor), substitution(bind([monitor], [0]))];
    return formulas.some(hasCondition(([a, b]) => isZero(a) && uses(b) && isZero(without(b))));
  };
  return contract.monitors.some(
    ({ kind, coordinate }, i) =>
      hasCondition((sides) => sides.some(dependsOnPath))(coordinate) &&
      (kind === "minimum" || isComparedWith0(monitored(i))),
  );
}

/** Smoothing hides a jump only while there is diffusion, which only a lognormal asset is sure to have. */
function isPathwise({ model, payoff, maturity }: Problem, deviation: number): boolean {
  const { continuity } = payoff.profile;
  if (continuity !== "smoothed") return continuity === "continuous";
  if (!model.behaviour.isLognormal) return false;
  const closing = closingDeviationOf(model, leadingAsset(model.dynamics), maturity);
  return closing >= LEAST_CLOSING_SHARE * deviation && (!model.dynamics.jumps || deviation > 0);
}

function hasNoNoise({ model, numbers, maturity }: Problem, { ends }: Timeline): boolean {
  const { jumps } = model.dynamics;
  if (jumps && numberOf(numbers, jumps.intensity.name) > 0) return false;
  const middles = ends.map(({ time }, i) => (time + (ends[i - 1]?.time ?? 0)) / 2);
  return isDeterministic(model, maturity, middles);
}

export function factsOf(problem: Problem, timeline: Timeline): Facts {
  const { model, payoff, maturity } = problem;
  const { dynamics, behaviour } = model;
  const { contract, profile, size, schedules = [] } = payoff;
  const asset = leadingAsset(dynamics);
  const deviation = deviationOf(model, asset, maturity);
  const sides = new Set(rightsOf(contract).map(({ side }) => side));
  const stopping = stoppingEventsOf(contract).map(({ name }) => name);
  const extrema = contract.monitors.filter(({ kind }) => kind !== "integral");
  const isSmooth = extrema.length + sides.size === 0 && profile.continuity === "continuous";
  const hasFormulas = !size || model.ownDates.formulas.length > 0;
  const noise = size?.unit && !profile.isPredetermined ? (contract.smoothed ? size.unit : deviation) : 0;

  return {
    isExact: isExact({ model: dynamics, contract }),
    followsPath: contract.monitors.length + contract.events.length > 0,
    followsJumps: followsJumps({ model: dynamics, contract }),
    followsAverage: profile.followsAverage,
    isSmoothed: Boolean(contract.smoothed),
    sides,
    stops: schedules.filter(({ name }) => stopping.includes(name)),

    mayJump: profile.continuity === "jumps" || sides.size > 0,
    isPathwise: isPathwise(problem, deviation),
    highestWeakOrder: looksForTouch(dynamics, contract) ? 0.5 : isSmooth ? Infinity : 1,
    hasExpansion:
      behaviour.hasExpansion &&
      extrema.length <= 1 &&
      extrema.every((each) => each.isExact && behaviour.isLognormal),
    leastSteps: Math.max(LEAST_STEPS[profile.detail ?? "none"], hasFormulas ? LEAST_STEPS.extremum : 1),
    mayExplode: Boolean(dynamics.mayExplode),
    noiseCommutes: Boolean(dynamics.commutes),
    stiffSteps: behaviour.stiffness * maturity,

    isPredetermined: profile.isPredetermined,
    isCertain: profile.isPredetermined || hasNoNoise(problem, timeline),
    underlying: { size: Math.abs(startOf(model, asset)), deviation },
    likelyDeviation: DEVIATION_SHARE * noise || 0,
  };
}

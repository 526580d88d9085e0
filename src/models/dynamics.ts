// The structure of a model: all that a program may know of it. It is plain data, and names numbers but holds none.

import { div, type Expr, exp, type Input, ifLess, input, log, mul } from "../compiler/formula/expression.ts";
import type { DomainCheck } from "../compiler/formula/parse.ts";
import { bind, substitution } from "../compiler/formula/traverse.ts";
import type { Correlation } from "../market/correlation.ts";
import { TIME } from "./clock.ts";

const STATES: Input[] = [];

export function stateInputs(count: number): Input[] {
  while (STATES.length < count) STATES.push(input(`state ${STATES.length}`));
  return STATES.slice(0, count);
}

/** A quantity that payoffs can name. Between steps, its coordinate is taken to be a Brownian bridge. */
export interface Observable {
  coordinate: Expr;
  /** If given, the quantity is scale × exp(coordinate); otherwise it is the coordinate. */
  scale?: Expr;
}

export function observe({ coordinate, scale }: Observable, at: Expr = coordinate): Expr {
  return scale ? mul(scale, exp(at)) : at;
}

/** Stands for the logarithm of a level that is not positive; its square is still an f32. */
const UNREACHABLE = -1e9;

export function coordinateOf({ scale }: Observable, level: Expr): Expr {
  return scale ? ifLess(0, level, log(div(level, scale)), UNREACHABLE) : level;
}

/** An Itô equation, as formulas of `states`, TIME and numbers. */
export interface Equation {
  states: Input[];
  initial: Expr[];
  drift: Expr[];
  /** A row for each state, and a column for each Brownian motion. */
  diffusion: Expr[][];
  /** Of the Brownian motions; absent if they are independent. */
  correlation?: Correlation;
}

/** In `Flows`: how far a field is followed. */
export const DISTANCE = input("distance");

/** The solutions of the ordinary equations that Ninomiya–Victoir composes: the state after DISTANCE. */
export interface Flows {
  /** Along the Stratonovich drift. */
  drift: Expr[];
  /** Along the field of each independent Brownian motion. */
  motions: Expr[][];
}

/** Merton's jumps of the first state, which is the asset's. */
export interface Jumps {
  /** Jumps a year; and the law of the logarithm of a jump's factor. */
  intensity: Input;
  mean: Expr;
  volatility: Expr;
  /** What the jumps add to the asset's growth in a year, and the drift takes off again. */
  compensator: Expr;
  /** The part of the compensator that has been moved from the drift to the jumps: see `withCompensatedJumps`. */
  movedDrift: Expr;
}

export interface Dynamics extends Equation {
  /** What payoffs are written on. */
  assets: Observable[];
  /** Absent where no one asset stands out. */
  underlying?: Observable;
  /** The interest rate over the span under way. */
  rate: Expr;
  /** What 1 paid at TIME is worth now. */
  discount: Expr;
  /** The state once a span's cash dividend is paid, which comes before all else on its date. */
  exDividend?: Expr[];
  jumps?: Jumps;
  /** Where they are known in closed form. */
  flows?: Flows;
  /** Where its formulas can leave their domain. */
  checks: DomainCheck[];
  /** The order in which the Brownian motions move does not matter, so Lévy areas have no effect. */
  commutes?: boolean;
  /** Drift and diffusion do not depend on the state, so that a step of any length is exact. */
  isGaussian?: boolean;
  /** Nothing is known to bound the coefficients, so that one long step can throw a path far off. */
  mayExplode?: boolean;
}

/** The underlying, or the first asset where none stands out. */
export function leadingAsset({ underlying, assets }: Dynamics): Observable {
  return underlying ?? assets[0];
}

export function discountAt({ discount }: Dynamics, time: Expr): Expr {
  return substitution(bind([TIME], [time]))(discount);
}

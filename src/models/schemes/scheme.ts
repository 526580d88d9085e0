import type { Expr } from "../../compiler/formula/expression.ts";
import type { SchemeName } from "../../schema/method.ts";
import type { Dynamics } from "../dynamics.ts";

/** What independent Brownian motions did over an interval. */
export type Increment = {
  dW: Expr[];
  /** The Lévy area of each pair, in the order of `motionPairs`; empty when areas are left out. */
  areas: Expr[];
};

export interface StepInput extends Increment {
  state: Expr[];
  time: Expr;
  h: Expr;
  /** A fair ±1. */
  sign: Expr;
  /** The further random numbers that the scheme asked for. */
  extra: Extra<Expr[]>;
}

export type Extra<Each> = { normals: Each; exponentials: Each };

export type Stepper = (input: StepInput) => Expr[];

/** A scheme at work on one model. */
export interface Stepping {
  step: Stepper;
  /** Random numbers for each step, beside the Brownian increments. */
  extra: Extra<number>;
  /** How many numbers of its own follow the model's in a state. They start at 0. */
  ownStates: number;
  /** For a scheme whose coarse path is read off the fine path's two states, and not stepped by itself. */
  coarseStep?(input: StepInput, fine: Expr[][]): Expr[];
  /** For a scheme that leaves a normal part of the first state to be added on the next date. */
  deferred?: { variance(state: Expr[]): Expr; apply(state: Expr[], duration: Expr): Expr[] };
}

/** For a scheme that needs nothing but the state and the Brownian increments. */
export function byIncrements(stepper: (model: Dynamics) => Stepper): Scheme["stepping"] {
  return (model) => ({ step: stepper(model), extra: { normals: 0, exponentials: 0 }, ownStates: 0 });
}

export interface Scheme {
  name: SchemeName;
  /** For smooth payoffs. */
  weakOrder: number;
  /** The largest stiffness × step at which level 0 is of use. */
  stepLimit: number;
  /** True if a model may be written in the logarithms of its prices for it. */
  inLogs?: boolean;
  /** True if it composes Stratonovich flows in the order of `sign`, in mid-step. That needs a smooth diffusion. */
  isSplitting?: boolean;
  /** True if it uses Lévy areas where it is given them. */
  hasAreas?: boolean;
  /** True if the antithetic path lowers the cost where the noise does not commute. */
  gainsFromAntithetic?: boolean;
  /** True if it draws the variance from its own law. It then defers noise, and has no Brownian path inside a step. */
  samplesVariance?: boolean;
  /** `onlyDatesMatter` if nothing looks at the path between dates. */
  stepping(model: Dynamics, onlyDatesMatter: boolean): Stepping;
}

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

/** Gives the state after the step. */
export type Stepper = (input: StepInput) => Expr[];

/** A scheme applied to one model. */
export interface Stepping {
  step: Stepper;
  /** Random numbers for each step, beside the Brownian increments. */
  extra: Extra<number>;
  /** How many numbers of its own follow the model's in a state. They start at 0. */
  ownStates: number;
  /** For a scheme whose coarse step is worked out from the fine path's two `fine` states, and not from the noise. */
  coarseStep?(input: StepInput, fine: Expr[][]): Expr[];
  /** For a scheme that saves up a normal part of the first state: its variance so far, and the state with it added. */
  deferred?: { variance(state: Expr[]): Expr; apply(state: Expr[], duration: Expr): Expr[] };
}

/** For a scheme that needs nothing but the state and the Brownian increments. */
export function byIncrements(stepper: (model: Dynamics) => Stepper): Scheme["stepping"] {
  return (model) => ({ step: stepper(model), extra: { normals: 0, exponentials: 0 }, ownStates: 0 });
}

/**
 * A rule for one step of time. To add one, name it in schema/method.ts, list it in index.ts, and offer it in the
 * `schemes` of the models that it can step. euler.ts is the shortest example. A step is written as formulas, and the
 * same one serves fine and coarse paths, all back ends and the Greeks.
 */
export interface Scheme {
  name: SchemeName;
  /** The bias of a smooth payoff falls as the step to this power. */
  weakOrder: number;
  /** The largest stiffness × step at which it is stable enough for level 0. It is 1 for Euler's. */
  stepLimit: number;
  /** True if it takes the drift at the start of a step, even where the model's `flows` solve it exactly. */
  isExplicit?: boolean;
  /** True if a model may be written in the logarithms of its prices for it. */
  inLogs?: boolean;
  /** True if it follows the drift and each motion in turn, in the order of `sign`. That needs a smooth diffusion. */
  isSplitting?: boolean;
  /** True if it uses Lévy areas where it is given them. */
  hasAreas?: boolean;
  /** True if the antithetic path lowers the cost where the noise does not commute. */
  gainsFromAntithetic?: boolean;
  /**
   * True if it draws a variance from its exact law. It then has `deferred` noise, and no Brownian path inside a step.
   */
  samplesVariance?: boolean;
  /** `onlyDatesMatter` if nothing looks at the path between dates. */
  stepping(model: Dynamics, onlyDatesMatter: boolean): Stepping;
}

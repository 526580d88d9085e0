import type { Numbers } from "../compiler/formula/traverse.ts";
import type { Model } from "../models/model.ts";
import type { Payoff } from "../products/payoff.ts";

/** A job as formulas, with their numbers and dates. No method has been chosen for it yet. */
export interface Problem {
  model: Model;
  payoff: Payoff;
  maturity: number;
  /** All that the model's and the payoff's formulas name. */
  numbers: Numbers;
}

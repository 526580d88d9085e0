// Level 0 for Sobol points, which gain most on a smooth integrand. These paths have the mean of one plain path, with
// fewer random signs, kinks and jumps.

import { abs, type Expr, ifLess, mul, root, ZERO } from "../compiler/formula/expression.ts";
import { at, diffusionOf } from "../models/calculus.ts";
import { FINE_STEP, occurrenceOf, SPAN_END } from "../models/clock.ts";
import type { VarianceReduction } from "../products/contract.ts";
import { straight } from "../simulate/increments.ts";
import { plainPaths } from "../simulate/plain.ts";
import { type Simulation, STEP_SITE, standardised } from "../simulate/simulation.ts";
import { hasNormalSteps } from "../simulate/structure.ts";
import type { PathDesign, PathSet } from "../simulate/walk.ts";
import { splitNormal } from "./split-normal.ts";

/** No normal is drawn beyond this, so a barrier that is further off cannot be reached. */
const OUT_OF_REACH = 7;

/**
 * One-step survival (Glasserman and Staum): each step is drawn given that it stays clear of the barrier, and the path
 * is weighted by the probability of that. The payoff then has no jump.
 */
function survivingPaths(
  sim: Simulation,
  { variable, event, distance }: NonNullable<VarianceReduction["knockOut"]>,
): PathSet {
  return {
    ...plainPaths(sim),
    advance([state], [ledger], time) {
      const [z] = sim.builder.draw(STEP_SITE, { normals: 1 }, { pieces: 1, motions: 1 }).normals;
      const stepBy = (normal: Expr) =>
        sim.step(state, time, FINE_STEP, { ...straight([mul(root(FINE_STEP), normal)], false), sign: ZERO });
      const expected = at(sim.model, stepBy(ZERO).to, SPAN_END)(distance);
      const slope = mul(diffusionOf(sim.model, distance).loadings[0], root(FINE_STEP));
      const deviations = standardised(expected, abs(slope));
      const room = ifLess(0, occurrenceOf(event), deviations, OUT_OF_REACH);

      // Counted towards the barrier, the normal must stay below `room`.
      const { probability, normal: towards } = splitNormal(z, room).below;
      const variables = ledger.variables.with(variable, mul(ledger.variables[variable], probability));
      return {
        steps: [[stepBy(mul(ifLess(slope, 0, 1, -1), towards))]],
        ledgers: [{ ...ledger, variables }],
      };
    },
  };
}

export const CONDITIONED: PathDesign = {
  name: "conditioned",
  paths(sim, { iterations }) {
    const { structure, contract, drawsSigns } = sim;
    const { knockOut, control } = contract.varianceReduction;
    if (knockOut && iterations === "one" && hasNormalSteps(structure)) return survivingPaths(sim, knockOut);
    return { ...plainPaths(sim, drawsSigns && structure.coupling.antithetic ? [1, -1] : [1]), control };
  },
};

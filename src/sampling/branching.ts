// One-step survival for a contract that may stop, such as an autocallable note (Alm, Harrach, Harrach and Keller). On
// each date the path branches. One branch is drawn given that the contract stops, and ends there; the other goes on.
// Each is weighted by its probability, so the value no longer jumps where the contract stops.

import {
  abs,
  add,
  div,
  dot,
  type Expr,
  expr,
  ifLess,
  input,
  mul,
  ONE,
  root,
  sub,
  TINY,
  ZERO,
} from "../compiler/formula/expression.ts";
import { thresholdOf } from "../compiler/formula/threshold.ts";
import { dependenceOn, nodeCount } from "../compiler/formula/traverse.ts";
import { independentFields } from "../models/calculus.ts";
import { occurrenceOf, SPAN_END } from "../models/clock.ts";
import { type Action, actionsOf, rightsOf } from "../products/contract.ts";
import { straight } from "../simulate/increments.ts";
import {
  afterActions,
  afterEvents,
  type Ledger,
  openingLedger,
  substitutionAt,
  withBranchEnded,
} from "../simulate/ledger.ts";
import { plainPaths } from "../simulate/plain.ts";
import { type Simulation, STEP_SITE } from "../simulate/simulation.ts";
import { checksOf, hasNormalSteps } from "../simulate/structure.ts";
import type { Loops, PathDesign, PathSet } from "../simulate/walk.ts";
import { CONDITIONED } from "./conditioning.ts";
import { splitNormal } from "./split-normal.ts";

/** How far the Brownian motion is moved from where it was drawn. */
const SHIFT = input("shift");
/** In deviations. A path does not branch at a level further off: it gains little, and a line could overflow there. */
const FARTHEST_CUT = 4;
/** Branching runs the lines twice. With more operations in them, a kernel would be slow to compile, or too large. */
const MOST_OPERATIONS = 1000;

/** A unit vector among the independent Brownian motions, and a state after they have moved along it. */
interface Direction {
  motions: Expr[];
  shifted(state: Expr[], by: Expr): Expr[];
}

/** The direction in which the assets rise together, or fall together. */
function directionOf({ model }: Simulation, way: "up" | "down"): Direction {
  // Speeds stay positive either way, as a threshold is found only through positive factors.
  const moved = way === "up" ? add : sub;
  const fields = independentFields(model);
  const pulls = fields.map((field) => add(...field));
  const scale = div(1, root(add(dot(pulls, pulls), TINY)));
  const speedOf = (state: number) =>
    mul(scale, add(...fields.map((field, i) => mul(field[state], pulls[i]))));
  return {
    motions: pulls.map((pull) => moved(ZERO, mul(scale, pull))),
    shifted: (state, by) => state.map((x, i) => moved(x, mul(speedOf(i), by))),
  };
}

/** A line that stops where its event is due and SHIFT is above `from`, a formula of the state and the variables. */
interface Stop {
  isDue: Expr;
  from: Expr;
}

function stopsAlong(sim: Simulation, { shifted }: Direction): Stop[] {
  const { structure, contract, model } = sim;
  const context = { state: shifted(model.states, SHIFT), time: SPAN_END, decide: sim.decide };
  // An earlier stop is left out: if it ends the contract, that has stopped in any case.
  const assignments = (actions: Action[]) => actions.filter((action) => action.kind === "set");
  const after = (ledger: Ledger, actions: Action[], isDue: Expr) =>
    afterActions(structure, ledger, assignments(actions), { ...context, isDue });
  // A total that has reached its target is seldom worth much either way, so branching there would only cost time.
  const totals = assignments(actionsOf(contract)).flatMap(({ variable, value }) =>
    dependenceOn(variable)(value) ? variable : [],
  );
  const usesTotal = dependenceOn(...totals);

  let ledger: Ledger = {
    ...openingLedger(structure),
    variables: contract.variables.map(({ input }) => input),
  };
  return contract.events.flatMap(({ name, actions }) => {
    const [before, isDue] = [ledger, occurrenceOf(name)];
    ledger = after(before, actions, isDue);
    return actions.flatMap(({ kind, when }, line) => {
      if (kind !== "stop") return [];
      const substitute = substitutionAt(structure, after(before, actions.slice(0, line), ONE), context);
      const from = thresholdOf(substitute(when), SHIFT);
      return from && !usesTotal(from) ? [{ isDue, from }] : [];
    });
  });
}

function pathsAlong(sim: Simulation, { motions, shifted }: Direction, stops: Stop[]): PathSet {
  const { structure } = sim;
  return {
    ...plainPaths(sim),
    advance([state], [ledger], time, h) {
      const [{ dW }] = sim.draw(STEP_SITE, 1, h, {}).pieces;
      const step = sim.step(state, time, h, { ...straight(dW, false), sign: ZERO });
      const inDeviations = (shift: Expr) => mul(div(1, root(h)), shift);
      const z = inDeviations(dot(motions, dW));
      const substitute = substitutionAt(structure, ledger, { state: step.to, time: SPAN_END });
      const cut = stops.reduce((least, { isDue, from }) => {
        const own = add(z, inDeviations(substitute(from)));
        return ifLess(0, isDue, ifLess(own, least, own, least), least);
      }, expr(FARTHEST_CUT));

      const { below, above } = splitNormal(z, cut);
      const endAt = (normal: Expr) => shifted(step.to, mul(root(h), sub(normal, z)));
      const ifNear = (then: Expr, otherwise: Expr) => ifLess(abs(cut), FARTHEST_CUT, then, otherwise);
      const branch = afterEvents(structure, ledger, endAt(ifNear(above.normal, z)), sim.decide);
      // Rounding at the cut itself can leave that branch alive. The step then stays as it was drawn.
      const ifStopped = (then: Expr, otherwise: Expr) =>
        ifLess(ifNear(branch.alive, ONE), 1, then, otherwise);
      const [goesOn, ends] = [ifStopped(below.probability, ONE), ifStopped(above.probability, ZERO)];
      return {
        steps: [[{ ...step, to: endAt(ifStopped(below.normal, z)) }]],
        ledgers: [withBranchEnded(ledger, branch, goesOn, ends)],
      };
    },
  };
}

/** Undefined if the contract does not suit. */
export function branchingPaths(sim: Simulation, { iterations }: Loops): PathSet | undefined {
  const { structure, contract } = sim;
  if (iterations !== "one" || !hasNormalSteps(structure)) return undefined;
  // A monitor needs the true path to each date, and a policy one path. A fault on a remote branch would be reported.
  if (contract.monitors.length + rightsOf(contract).length + checksOf(structure).length > 0) return undefined;
  if (nodeCount(actionsOf(contract).flatMap(({ value, when }) => [value, when])) > MOST_OPERATIONS)
    return undefined;
  for (const way of ["up", "down"] as const) {
    const direction = directionOf(sim, way);
    const stops = stopsAlong(sim, direction);
    if (stops.length > 0) return pathsAlong(sim, direction, stops);
  }
}

export const BRANCHING: PathDesign = {
  name: "branching",
  paths: (sim, loops) => branchingPaths(sim, loops) ?? CONDITIONED.paths(sim, loops),
};

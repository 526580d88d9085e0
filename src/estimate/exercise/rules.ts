// What a program does where a side may exercise: it follows the policy, or it records what a policy is fitted to.

import { add, dot, type Expr, input, mul, ZERO } from "../../compiler/formula/expression.ts";
import { dependence } from "../../compiler/formula/traverse.ts";
import { correlate, diffusionOf } from "../../models/calculus.ts";
import { SPAN_START } from "../../models/clock.ts";
import { leadingAsset, observe } from "../../models/model.ts";
import { rightsOf } from "../../products/contract.ts";
import type { Step } from "../../simulate/bridge.ts";
import { type Ledger, placing } from "../../simulate/ledger.ts";
import type { Rights, Simulation } from "../../simulate/simulation.ts";
import { decision, regressorsOf } from "./policy.ts";

const decide: Rights["decide"] = (sim, action, { ledger, isOpen, amount, occurrence, place }) => {
  const { contract, model, builder } = sim;
  const right = rightsOf(contract).indexOf(action);
  const regressors = regressorsOf(contract, model, right).map(place);
  if (!sim.isRecording) return decision(right, action, occurrence, amount, regressors);
  // In the order of FIELDS.
  for (const value of [isOpen, ledger.paid, amount, ledger.hedge, ...regressors]) builder.trace("", value);
  return ZERO;
};

/** The ledger with the gains, over a step, of holding what moves as the first right's amount does. */
function hedgedOver(sim: Simulation, ledger: Ledger, { from, time, dW }: Step): Ledger {
  const { contract, model, problem } = sim;
  const [{ value }] = rightsOf(contract);
  const moves = dependence(new Set(model.states.map(({ name }) => name)))(value);
  const { loadings } = diffusionOf(model, moves ? value : observe(leadingAsset(model)));
  const place = placing(problem, ledger, { state: from, time });
  const gains = mul(model.market.discount(SPAN_START), dot(loadings.map(place), correlate(model, dW)));
  return { ...ledger, hedge: add(ledger.hedge, gains) };
}

/** All that a path must know to go on from a date. */
export function bearingsOf(state: Expr[], { alive, variables, held }: Ledger): Expr[] {
  return [alive, ...state, ...variables, ...held.flatMap(({ found, atHit }) => [found, atHit])];
}

export const bearing = (index: number) => input(`bearing ${index}`);

/** A state and a ledger like these, but taken from the inputs `bearing`, in the order of `bearingsOf`. */
function resumed(state: Expr[], ledger: Ledger): { state: Expr[]; ledger: Ledger } {
  let index = 0;
  const next = () => bearing(index++);
  const alive = next();
  const from = state.map(next);
  const variables = ledger.variables.map(next);
  const held = ledger.held.map(() => ({ found: next(), atHit: next() }));
  return { state: from, ledger: { ...ledger, alive, variables, held } };
}

export const RIGHTS: Rights = { decide, hedgedOver, bearingsOf, resumed };

// What a path does where a side may exercise: it follows the policy, or records what a policy is fitted to.

import { add, dot, type Expr, input, mul, ZERO } from "../../compiler/formula/expression.ts";
import { dependenceOn } from "../../compiler/formula/traverse.ts";
import { correlate, diffusionOf } from "../../models/calculus.ts";
import { SPAN_START } from "../../models/clock.ts";
import { discountAt, leadingAsset, observe } from "../../models/dynamics.ts";
import { rightsOf } from "../../products/contract.ts";
import type { Step } from "../../simulate/bridge.ts";
import type { ExerciseRule, Site } from "../../simulate/exercise-rule.ts";
import { type Ledger, type Opportunity, substitutionAt } from "../../simulate/ledger.ts";
import { decision, regressorsOf } from "./policy.ts";

function regressorsAt({ structure: { contract, model } }: Site, { right, substitute }: Opportunity) {
  const index = rightsOf(contract).indexOf(right);
  return { index, regressors: regressorsOf(contract, model, index).map(substitute) };
}

function trace({ builder }: Site, values: Expr[]): void {
  for (const value of values) builder.trace("", value);
}

/** The ledger with the gains, over a step, of holding what moves as the first right's amount does. */
function hedgedOver({ structure }: Site, ledger: Ledger, { from, time, dW }: Step): Ledger {
  const { contract, model } = structure;
  const [{ value }] = rightsOf(contract);
  const { loadings } = diffusionOf(
    model,
    dependenceOn(...model.states)(value) ? value : observe(leadingAsset(model)),
  );
  const substitute = substitutionAt(structure, ledger, { state: from, time });
  const gains = mul(discountAt(model, SPAN_START), dot(loadings.map(substitute), correlate(model, dW)));
  return { ...ledger, recorded: add(ledger.recorded, gains) };
}

/** All that a path must know to go on from a date. */
export function markovStateOf(state: Expr[], { alive, variables, monitorStates }: Ledger): Expr[] {
  return [alive, ...state, ...variables, ...monitorStates.flatMap(({ value, atHit }) => [value, atHit])];
}

/** Stands for an entry of that, where a path resumes. */
export const resumedAt = (index: number) => input(`resumed ${index}`);

export const FOLLOW_POLICY: ExerciseRule = {
  name: "policy",
  decide(site, opportunity) {
    const { index, regressors } = regressorsAt(site, opportunity);
    return decision(index, opportunity.right, opportunity.occurrence, opportunity.amount, regressors);
  },
};

/** For the inner paths of the dual: they follow the policy from where an outer path stands. */
export const RESUME: ExerciseRule = {
  ...FOLLOW_POLICY,
  name: "resume",
  resume(state, ledger) {
    let index = 0;
    const next = () => resumedAt(index++);
    const alive = next();
    const from = state.map(next);
    const variables = ledger.variables.map(next);
    const monitorStates = ledger.monitorStates.map(() => ({ value: next(), atHit: next() }));
    return { state: from, ledger: { ...ledger, alive, variables, monitorStates } };
  },
};

/** Exercises no right, and records each opportunity to, in the order of FIELDS. */
export const RECORD: ExerciseRule = {
  name: "record",
  decide(site, opportunity) {
    const { isOpen, ledger, amount } = opportunity;
    trace(site, [
      isOpen,
      ledger.paid,
      amount,
      ledger.recorded,
      ...regressorsAt(site, opportunity).regressors,
    ]);
    return ZERO;
  },
  afterStep: hedgedOver,
  finish: (site, { paid, recorded }) => trace(site, [paid, recorded]),
};

/** For the outer paths of the dual, which also record where they stand on each date. */
export const RECORD_OUTER: ExerciseRule = {
  ...RECORD,
  name: "record outer",
  afterDate: (site, state, ledger) => trace(site, [ledger.paid, ...markovStateOf(state, ledger)]),
};

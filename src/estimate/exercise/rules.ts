// What a path does where a side may exercise: it follows the policy, or records what a policy is fitted to.

import { add, dot, type Expr, input, mul, ZERO } from "../../compiler/formula/expression.ts";
import { correlate, diffusionOf } from "../../models/calculus.ts";
import { rightsOf } from "../../products/contract.ts";
import type { Step } from "../../simulate/bridge.ts";
import type { ExerciseRule, Site } from "../../simulate/exercise-rule.ts";
import { type Ledger, type Opportunity, substitutionAt } from "../../simulate/ledger.ts";
import { costOfWaiting } from "./any-time.ts";
import { decision } from "./policy.ts";
import { regressorsOf } from "./regressors.ts";

function regressorsAt({ structure: { contract, model } }: Site, { right, substitute }: Opportunity) {
  const index = rightsOf(contract).indexOf(right);
  return { index, regressors: regressorsOf(contract, model, index).map(substitute) };
}

function trace({ builder }: Site, values: Expr[]): void {
  for (const value of values) builder.trace("", value);
}

/** The ledger with a step's random move of the first regressor, and the variance of that move. */
function withMove({ structure }: Site, ledger: Ledger, { from, time, h, dW }: Step): Ledger {
  const { contract, model } = structure;
  const { loadings, variance } = diffusionOf(model, regressorsOf(contract, model, 0)[0]);
  const substitute = substitutionAt(structure, ledger, { state: from, time });
  const step = [dot(loadings.map(substitute), correlate(model, dW)), mul(substitute(variance), h)];
  return { ...ledger, recorded: ledger.recorded.map((sum, i) => add(sum, step[i])) };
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
    const { right, occurrence, amount } = opportunity;
    return decision(index, occurrence, mul(right.side, amount), regressors);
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
  recorded: [ZERO, ZERO],
  decide(site, opportunity) {
    const { right, isOpen, amount, ledger, substitute } = opportunity;
    const { model, contract } = site.structure;
    const cost = contract.isExercisedAnyTime
      ? substitute(mul(model.discount, costOfWaiting(model, right.value)))
      : ZERO;
    trace(site, [
      isOpen,
      amount,
      cost,
      ledger.paid,
      ...ledger.recorded,
      ...regressorsAt(site, opportunity).regressors,
    ]);
    return ZERO;
  },
  afterStep: withMove,
  finish: (site, { paid, recorded }) => trace(site, [paid, ...recorded]),
};

/** For the outer paths of the dual, which also record where they stand on each date. */
export const RECORD_OUTER: ExerciseRule = {
  ...RECORD,
  name: "record outer",
  afterDate: (site, state, ledger) => trace(site, [ledger.paid, ...markovStateOf(state, ledger)]),
};

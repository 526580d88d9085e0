// What one path has seen and paid, and how the contract changes that.

import { add, type Expr, guard, ifLess, max, mul, ONE, sub, ZERO } from "../compiler/formula/expression.ts";
import type { DomainCheck } from "../compiler/formula/parse.ts";
import { bind, substitution } from "../compiler/formula/traverse.ts";
import { MATURITY, SAME_DATE } from "../market/dates.ts";
import { at } from "../models/calculus.ts";
import { occurrenceOf, SPAN_END, TIME } from "../models/clock.ts";
import { discountAt } from "../models/dynamics.ts";
import { type Action, monitored, paidAtHit, type Right, SMOOTHED_PROBABILITY } from "../products/contract.ts";
import { afterFixing, atStart } from "../products/monitor.ts";
import { type MonitorState, type Step, withValue } from "./bridge.ts";
import { checksOf, modelChecks, type Structure } from "./structure.ts";

export type Ledger = {
  /** One for each monitor. */
  monitorStates: MonitorState[];
  variables: Expr[];
  /** 1 until the contract has ended, then 0. */
  alive: Expr;
  /** The payments so far, discounted to now. */
  paid: Expr;
  /** 1 if a right has been exercised before the maturity. */
  early: Expr;
  /** Running totals that belong to the `ExerciseRule`. */
  recorded: Expr[];
  /** For each kind of DomainCheck in the structure: 1 once the path has failed one. */
  faults: Record<string, Expr>;
  /**
   * If the path branches (sampling/branching.ts): this branch's probability, and the weighted sum of those that ended.
   */
  weight: Expr;
  ended: Outcome;
};

type Outcome = { paid: Expr; variables: Expr[] };

/** Where and when actions run. */
export interface ActionContext {
  state: Expr[];
  time: Expr;
  /** Which of their event's dates it is, from 1; 0 if the event is not due. */
  isDue: Expr;
  /** The value of SMOOTHED_PROBABILITY, at the maturity. */
  probability?: Expr;
  decide(opportunity: Opportunity): Expr;
}

/** A path's opportunity to exercise a right. */
export interface Opportunity {
  right: Action & Right;
  ledger: Ledger;
  /** Above 0 if the right can be used. */
  isOpen: Expr;
  /** Discounted to now. */
  amount: Expr;
  /** Which of the right's dates it is, from 1. */
  occurrence: Expr;
  /** Puts the path's state and history into a formula of the contract. */
  substitute(formula: Expr): Expr;
}

export function openingLedger(structure: Structure): Ledger {
  const { model } = structure;
  const { monitors, variables } = structure.contract;
  const start = at(model, model.initial, 0);
  return {
    monitorStates: monitors
      .map((monitor) => start(atStart(monitor)))
      .map((value) => ({ value, atHit: sub(1, value) })),
    alive: ONE,
    variables: variables.map(({ initial }) => start(initial)),
    paid: ZERO,
    early: ZERO,
    recorded: [],
    weight: ONE,
    ended: { paid: ZERO, variables: variables.map(() => ZERO) },
    faults: Object.fromEntries(checksOf(structure).map(({ kind }) => [kind, ZERO])),
  };
}

/** Records the checks that fail once `substitute` has put a state and a time into them. */
export function checked(ledger: Ledger, checks: DomainCheck[], substitute: (formula: Expr) => Expr): Ledger {
  const faults = { ...ledger.faults };
  for (const { kind, violated } of checks) faults[kind] = max(faults[kind], substitute(violated));
  return { ...ledger, faults };
}

/** Records the checks that fail over a step: the model's at its start, and the monitors' at its end. */
export function checkedOver(structure: Structure, ledger: Ledger, { from, to, time, h }: Step): Ledger {
  const { model, contract } = structure;
  const inModel = checked(ledger, modelChecks(structure), at(model, from, time));
  return checked(inModel, contract.checks, at(model, to, add(time, h)));
}

/** Substitutes a state, a time and the path's history so far into the contract's formulas. */
export function substitutionAt(
  { model, contract }: Structure,
  ledger: Ledger,
  context: Pick<ActionContext, "state" | "time" | "probability">,
): (formula: Expr) => Expr {
  const { state, time, probability = ZERO } = context;
  const inputs = [...contract.variables.map(({ input }) => input), TIME, SMOOTHED_PROBABILITY];
  const bound = bind([...inputs, ...model.states], [...ledger.variables, time, probability, ...state]);
  for (const [i, { value, atHit }] of ledger.monitorStates.entries())
    bound.set(monitored(i).name, value).set(paidAtHit(i).name, atHit);
  return substitution(bound);
}

/** Updates the monitors on a date itself, where a dividend or a condition on the time makes the path jump. */
function afterDate({ model, contract }: Structure, ledger: Ledger, state: Expr[], time: Expr): Ledger {
  const here = at(model, state, time);
  const monitorStates = ledger.monitorStates.map((before, i) => {
    const monitor = contract.monitors[i];
    if (!(monitor.onDates || model.exDividend) || monitor.kind === "integral") return before;
    const value = afterFixing(monitor, before.value, here(monitor.onDates?.later ?? monitor.coordinate));
    return withValue(before, value, discountAt(model, time));
  });
  return { ...ledger, monitorStates };
}

/** True for a choice between constants, as a comparison is unless it carries a `guard` against overflow. */
function isSafeFromOverflow(node: Expr): boolean {
  return node.op === "constant" || (node.op === "ifLess" && node.args.slice(2).every(isSafeFromOverflow));
}

function afterAction(structure: Structure, before: Ledger, action: Action, context: ActionContext): Ledger {
  const { model, contract } = structure;
  const substitute = substitutionAt(structure, before, context);
  const reached = mul(context.isDue, before.alive);
  const condition = substitute(action.when);
  const taken = mul(reached, condition);
  // Chosen rather than multiplied: a formula may have no value where its line does not run.
  const ifTaken = (then: Expr, otherwise: Expr) => ifLess(0, taken, then, otherwise);
  let ledger = checked(before, action.checks.when, (violated) => ifLess(0, reached, substitute(violated), 0));
  ledger = checked(ledger, action.checks.value, (violated) => ifTaken(substitute(violated), ZERO));
  // A condition that overflowed would otherwise pass for true or false.
  if (!isSafeFromOverflow(condition))
    ledger = { ...ledger, paid: guard(ledger.paid, [ifLess(0, reached, condition, 0)]) };

  const value = substitute(action.value);
  switch (action.kind) {
    case "set": {
      const index = contract.variables.findIndex(({ input }) => input === action.variable);
      return { ...ledger, variables: ledger.variables.with(index, ifTaken(value, ledger.variables[index])) };
    }
    case "pay": {
      const discount = discountAt(model, add(context.time, action.lag));
      return { ...ledger, paid: add(ledger.paid, ifTaken(mul(discount, value), ZERO)) };
    }
    case "exercise": {
      const amount = mul(discountAt(model, add(context.time, action.lag)), value);
      const opportunity = {
        right: action,
        ledger,
        isOpen: taken,
        amount,
        occurrence: context.isDue,
        substitute,
      };
      const exercised = mul(taken, context.decide(opportunity));
      const ifExercised = (then: Expr, otherwise: Expr) => ifLess(0, exercised, then, otherwise);
      const isEarly = ifLess(add(context.time, SAME_DATE), MATURITY, 1, 0);
      return {
        ...ledger,
        // An amount that overflowed would otherwise just not be taken.
        paid: guard(add(ledger.paid, ifExercised(amount, ZERO)), [ifTaken(amount, ZERO)]),
        alive: ifExercised(ZERO, ledger.alive),
        early: ifExercised(isEarly, ledger.early),
      };
    }
    case "stop":
      return { ...ledger, alive: ifTaken(ZERO, ledger.alive) };
  }
}

export function afterActions(
  structure: Structure,
  ledger: Ledger,
  actions: Action[],
  context: ActionContext,
): Ledger {
  return actions.reduce((sofar, action) => afterAction(structure, sofar, action, context), ledger);
}

/** At the end of a span, whose events run if they are due. */
export function afterEvents(
  structure: Structure,
  ledger: Ledger,
  state: Expr[],
  decide: ActionContext["decide"],
): Ledger {
  return structure.contract.events.reduce(
    (sofar, { name, actions }) =>
      afterActions(structure, sofar, actions, { state, time: SPAN_END, isDue: occurrenceOf(name), decide }),
    afterDate(structure, ledger, state, SPAN_END),
  );
}

function plusShare(sums: Outcome, share: Expr, { paid, variables }: Outcome): Outcome {
  return {
    paid: add(sums.paid, mul(share, paid)),
    variables: sums.variables.map((sum, i) => add(sum, mul(share, variables[i]))),
  };
}

/** The path continues with the probability `goesOn`, and with the probability `ends` it ends as `branch` does. */
export function withBranchEnded(ledger: Ledger, branch: Ledger, goesOn: Expr, ends: Expr): Ledger {
  const { weight, ended } = ledger;
  return { ...ledger, weight: mul(weight, goesOn), ended: plusShare(ended, mul(weight, ends), branch) };
}

/** The mean over a path's branches. */
export function outcomeOf(ledger: Ledger): Outcome {
  return plusShare(ledger.ended, ledger.weight, ledger);
}

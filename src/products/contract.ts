// Every payoff is a contract: what it monitors between dates, and what it does on them. Its formulas are in the
// model's states, TIME, its own variables and its monitors' values so far. Like a model's dynamics, it is plain data
// that names numbers and dates but holds none.

import { type Expr, type Input, input, ONE, ZERO } from "../compiler/formula/expression.ts";
import type { DomainCheck } from "../compiler/formula/parse.ts";
import { dependenceOn } from "../compiler/formula/traverse.ts";
import type { PathDependence, WrittenFormula } from "../models/switches.ts";

/** Follows the path at all times, between the steps too. */
export interface Monitor {
  /** `survival` is the probability that the coordinate has stayed above 0. */
  kind: "minimum" | "integral" | "survival";
  /** A formula of the state and the time. */
  coordinate: Expr;
  /** The coordinate now and on each date, where a condition on the time makes it differ there. */
  onDates?: { now: Expr; later: Expr };
  /** For `survival`: the coordinate must also stay below this. */
  ceiling?: Expr;
  /** True if one bridge over a step follows it with no error, where the step itself has none. */
  isExact: boolean;
  /** For pictures: the underlying's value where the coordinate is LEAST. */
  extremum?: Expr;
}

export const LEAST = input("least");

/** Stands for the value so far of the monitor with this index. */
export function monitored(index: number): Input {
  return input(`monitored ${index}`);
}

/** For a `survival` monitor: stands for what 1, paid at the moment that it ended, is worth now. */
export function paidAtHit(index: number): Input {
  return input(`paid at the hit of ${index}`);
}

export interface Variable {
  input: Input;
  /** A formula of the initial state. */
  initial: Expr;
}

export function variable(index: number, initial: Expr): Variable {
  return { input: input(`variable ${index}`), initial };
}

/** What is common to all actions. */
interface Guarded {
  value: Expr;
  /** 1 if the action is taken, else 0. */
  when: Expr;
  /** Where `value` can leave its domain, and where `when` can. */
  checks: { value: DomainCheck[]; when: DomainCheck[] };
}

/** One side may end the contract for `value`, in place of all later lines and dates. */
export interface Right {
  kind: "exercise";
  /** 1 for the holder, who wants the value high; -1 for the issuer. */
  side: 1 | -1;
  lag: Expr;
}

export type Action = Guarded &
  (
    | { kind: "set"; variable: Input }
    /** `lag` is the time from the date to the payment. */
    | { kind: "pay"; lag: Expr }
    | { kind: "stop" }
    | Right
  );

const NO_CHECKS = { value: [], when: [] };

export function set({ input }: Variable, value: Expr): Action {
  return { kind: "set", variable: input, value, when: ONE, checks: NO_CHECKS };
}

/** Pays the holder, discounted from the time of the payment. */
export function pay(value: Expr, lag = ZERO): Action {
  return { kind: "pay", value, lag, when: ONE, checks: NO_CHECKS };
}

export function stop(): Action {
  return { kind: "stop", value: ZERO, when: ONE, checks: NO_CHECKS };
}

export function right(side: Right["side"], value: Expr, lag = ZERO): Action {
  return { kind: "exercise", side, value, lag, when: ONE, checks: NO_CHECKS };
}

export interface Event {
  /** That of its dates, among the payoff's schedules. */
  name: string;
  actions: Action[];
}

/** Stands for the probability that a contract's `smoothed` quantity ends above 0. */
export const SMOOTHED_PROBABILITY = input("probability above 0");

/** Facts about a contract that let it be simulated with less noise. Its value is the same without them. */
export interface VarianceReduction {
  /**
   * Set if `variable` is 1 until `distance`, which is linear in the state, is not above 0 on a date of `event`; and
   * the payments are then the same whatever the path. A path may then be drawn conditional on survival.
   */
  knockOut?: { variable: number; event: string; distance: Expr };
  /** A control variate: a formula of the contract's end that moves with the discounted payments, and has the mean 0. */
  control?: Expr;
}

export interface Contract {
  monitors: Monitor[];
  /** The user's formulas behind the monitors, as written; and where they can leave their domain. */
  formulas: WrittenFormula[];
  checks: DomainCheck[];
  variables: Variable[];
  /** Runs now. */
  opening: Action[];
  /** On one date, they run in this order. */
  events: Event[];
  /** Runs at the maturity, after the events. */
  closing: Action[];
  /** Variables whose mean at the end is wanted, by the user's name for each. */
  report: { name: string; variable: Input }[];
  /**
   * A quantity that is linear in the state, if the closing depends on the final state only through its sign.
   * The last step is then not drawn: SMOOTHED_PROBABILITY stands for its outcome, which removes the jump.
   */
  smoothed?: Expr;
  varianceReduction: VarianceReduction;
  /** What a decision to exercise is based on, the most telling first. Default: all that a path carries. */
  regressors?: Expr[];
  /** True if the dates of its rights stand for a right at any time. */
  isExercisedAnyTime?: boolean;
}

/** Tells whether a formula depends on the path: on the model's states, a variable, or a monitor. */
export function dependenceOnPath(
  { variables, monitors }: Pick<Contract, "variables" | "monitors">,
  states: Input[],
): PathDependence {
  return dependenceOn(
    ...states,
    ...variables.map(({ input }) => input),
    ...monitors.map((_, i) => monitored(i)),
  );
}

/** A contract with the given parts and no others. */
export function contractOf(parts: Partial<Contract>): Contract {
  return {
    monitors: [],
    formulas: [],
    checks: [],
    variables: [],
    opening: [],
    events: [],
    closing: [],
    report: [],
    varianceReduction: {},
    ...parts,
  };
}

export function actionsOf({ opening, events, closing }: Contract): Action[] {
  return opening.concat(...events.map(({ actions }) => actions), closing);
}

/** In the order in which they come up. A right is known by its place here. */
export function rightsOf(contract: Contract): (Action & Right)[] {
  return actionsOf(contract).filter((action) => action.kind === "exercise");
}

export function stoppingEventsOf({ events }: Contract): Event[] {
  return events.filter(({ actions }) => actions.some(({ kind }) => kind === "stop"));
}

// What a decision is based on. A built-in payoff says so; for a user's contract it is read off the lines.

import { paymentsInOneState } from "../../analysis/sketch.ts";
import { LIMITS } from "../../base/limits.ts";
import { getOrCreate } from "../../base/memoised.ts";
import { abs, add, type Expr, ifLess, ZERO } from "../../compiler/formula/expression.ts";
import { fingerprint, fold } from "../../compiler/formula/traverse.ts";
import type { Dynamics } from "../../models/dynamics.ts";
import { signedDistanceOf } from "../../models/switches.ts";
import { type Action, actionsOf, type Contract, monitored, rightsOf } from "../../products/contract.ts";
import { stateRegressors } from "../../products/rights.ts";

/** Each regressor is recorded on every path and date, and takes terms from the others. */
const MOST_DISTANCES = 4;
/** A line may have no value on the state of another date. Such a result counts as 0. */
const NO_VALUE = LIMITS.largestNumber;

function namesIn(formulas: Expr[]): Set<string> {
  const names = new Set<string>();
  formulas.forEach(fold((node) => node.op === "input" && names.add(node.name)));
  return names;
}

/** The states, variables and monitors that the payments depend on, at once or through each other; the nearest first. */
function inputsBehindPayments(contract: Contract, model: Dynamics): Set<string> {
  const actions = actionsOf(contract);
  const sources = new Map<string, Expr[]>([
    ...model.states.map(({ name }, i) => [name, [model.drift[i], ...model.diffusion[i]]] as [string, Expr[]]),
    ...contract.monitors.map(({ coordinate }, i) => [monitored(i).name, [coordinate]] as [string, Expr[]]),
  ]);
  for (const action of actions.filter((each) => each.kind === "set"))
    getOrCreate(sources, action.variable.name, () => []).push(action.value, action.when);
  const names = namesIn(
    actions.filter(({ kind }) => kind !== "set").flatMap(({ value, when }) => [value, when]),
  );
  // The set grows while it is walked.
  for (const name of names) for (const source of namesIn(sources.get(name) ?? [])) names.add(source);
  return names;
}

/** What the other lines would pay on today's state, from a right's line to the end. On the last date that is exact. */
function paymentsAfter(right: Action, contract: Contract): Expr {
  const own = contract.events.find(({ actions }) => actions.includes(right))?.actions ?? [];
  const lines = [...own, ...contract.closing];
  const earlier = contract.closing.includes(right)
    ? []
    : contract.events.flatMap(({ actions }) => (actions === own ? [] : actions));
  const later = [...earlier.filter(({ kind }) => kind === "pay"), ...lines.slice(lines.indexOf(right) + 1)];
  const total = add(...paymentsInOneState(later.filter(({ kind }) => kind !== "exercise")));
  return ifLess(abs(total), NO_VALUE, total, 0);
}

/** The quantities at whose sign the contract's lines switch or bend, such as a spread less its strike. */
function signedDistancesIn(formulas: Expr[]): Expr[] {
  const distances: Expr[] = [];
  formulas.forEach(
    fold((node) => node.op !== "min" && node.op !== "max" && distances.push(signedDistanceOf(node) ?? ZERO)),
  );
  return [...new Map(distances.map((distance) => [fingerprint([distance]), distance])).values()];
}

/** The first is the one along which the fit is cut into bins, and which the training paths hedge. */
export function regressorsOf(contract: Contract, model: Dynamics, index: number): Expr[] {
  if (contract.regressors) return contract.regressors;
  const right = rightsOf(contract)[index];
  const history = [
    ...contract.variables.map(({ input }) => input),
    ...contract.monitors.map((_, i) => monitored(i)),
  ];
  const [stateNames, ofPath] = [namesIn(model.states), namesIn([...model.states, ...history])];
  const countIn = (formula: Expr, among: Set<string>) =>
    [...namesIn([formula])].filter((name) => among.has(name)).length;
  const behind = new Set([...inputsBehindPayments(contract, model)].filter((name) => ofPath.has(name)));
  const [states, own] = [stateRegressors(model), history].map((all) =>
    all.filter((each) => countIn(each, behind) > 0),
  );
  const lines = [right, ...actionsOf(contract)].flatMap(({ value, when }) => [value, when]);
  // A formula of one state adds nothing to the bins along that state.
  const mixed = [...signedDistancesIn(lines), right.value]
    .filter((formula) => countIn(formula, ofPath) > 1)
    .slice(0, MOST_DISTANCES);
  const [first = stateRegressors(model)[0]] = [
    ...mixed.filter((formula) => countIn(formula, stateNames) > 1),
    ...states,
  ];
  const payments = [paymentsAfter(right, contract)].filter((formula) => countIn(formula, ofPath) > 0);
  return [...new Set([first, ...payments, ...mixed, ...own, ...states])];
}

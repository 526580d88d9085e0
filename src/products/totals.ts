import { constantOf, type Expr, type Input, ONE } from "../compiler/formula/expression.ts";
import { isFlag } from "../compiler/formula/parse.ts";
import { fold } from "../compiler/formula/traverse.ts";
import type { PathDependence } from "../models/switches.ts";
import type { Action, Contract, Event } from "./contract.ts";
import { noisinessIn } from "./noise.ts";

/**
 * For each action, the variables whose values from an earlier date go into its amount, apart from its conditions.
 * A running total is a variable that is among its own.
 */
function carriedOver(events: Action[][]): Map<Action, Expr[]> {
  const [ofActions, ofVariables] = [new Map<Action, Expr[]>(), new Map<Expr, Expr[]>()];
  for (const actions of events) {
    const toBeAssigned = new Set<Expr>(
      actions.flatMap((action) => (action.kind === "set" ? action.variable : [])),
    );
    for (const action of actions) {
      const carried = fold<Expr[]>((node, args) => {
        if (toBeAssigned.has(node)) return [node, ...(ofVariables.get(node) ?? [])];
        if (node.op === "guard") return args[0];
        return ofVariables.get(node) ?? (isFlag(node) ? [] : [...new Set(args.flat())]);
      })(action.value);
      ofActions.set(action, carried);
      if (action.kind !== "set") continue;
      toBeAssigned.delete(action.variable);
      ofVariables.set(action.variable, [
        ...new Set([...carried, ...(ofVariables.get(action.variable) ?? [])]),
      ]);
    }
  }
  return ofActions;
}

/** The running totals, or `only` some; and the variables whose values come from one, the totals among them. */
export function totalsIn(events: Event[], only?: Expr[]): { totals: Expr[]; madeOfTotals: Input[] } {
  const carried = [...carriedOver(events.map(({ actions }) => actions))];
  const assignedWhere = (test: (variable: Input, from: Expr[]) => boolean) =>
    carried.flatMap(([action, from]) =>
      action.kind === "set" && test(action.variable, from) ? action.variable : [],
    );
  const totals: Expr[] = only ?? assignedWhere((variable, from) => from.includes(variable));
  return { totals, madeOfTotals: assignedWhere((_, from) => from.some((each) => totals.includes(each))) };
}

export const isSum = (node: Expr) => node.op === "add" || node.op === "sub";

/** Tells a formula that is exact, as it is made of whole numbers, conditions and `others` alone. */
export function wholeness(others?: (node: Expr) => boolean): (formula: Expr) => boolean {
  return fold<boolean>((node, args) => {
    if (others?.(node)) return true;
    if (node.op === "ifLess") return args[2] && args[3];
    if (node.op === "guard") return args[0];
    return isSum(node) || ["mul", "min", "max", "positive"].includes(node.op)
      ? !args.includes(false)
      : Number.isInteger(constantOf(node));
  });
}

/**
 * The variables that are made of running totals and may meet a target exactly, and those of them that add up fractions.
 * One that takes in new noise on each of its dates, as a sum of returns does, is neither.
 */
export function totalsThatMayTie(
  parts: Pick<Contract, "monitors" | "events">,
  states: Input[],
  dependsOnPath: PathDependence,
) {
  const { madeOfTotals } = totalsIn(parts.events);
  const isNoisy = noisinessIn(parts, states, dependsOnPath);
  const assignments = parts.events.flatMap(({ name, actions }) => {
    const unconditional = { name, actions: actions.filter(({ when }) => when === ONE) };
    const isNoisyHere = noisinessIn({ ...parts, events: [unconditional] }, states, dependsOnPath);
    const hasNewNoise = (node: Expr) => isNoisy(node) && isNoisyHere(node);
    const isExact = wholeness((node) => hasNewNoise(node) || madeOfTotals.some((total) => total === node));
    return actions
      .filter((action) => action.kind === "set")
      .filter(({ variable }) => madeOfTotals.includes(variable) && !hasNewNoise(variable))
      .map(({ variable, value }) => ({ variable, isExact: isExact(value) }));
  });
  const fractional = assignments.flatMap(({ variable, isExact }) => (isExact ? [] : variable));
  return {
    all: assignments.map(({ variable }) => variable),
    fractional: totalsIn(parts.events, fractional).madeOfTotals,
  };
}

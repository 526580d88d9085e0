import type { Expr, Input } from "../compiler/formula/expression.ts";
import { isFlag } from "../compiler/formula/parse.ts";
import { fold } from "../compiler/formula/traverse.ts";
import type { Action, Event } from "./contract.ts";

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

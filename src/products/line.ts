// A line of a user's contract, read into an action. No part of its text survives into generated code.

import { nearestName, quote } from "../base/suggest.ts";
import { type Expr, ONE } from "../compiler/formula/expression.ts";
import { type Formula, type Scope, translate, truthOf } from "../compiler/formula/parse.ts";
import { formulaError, type LineSyntax, parseLineSyntax } from "../compiler/formula/syntax.ts";
import { type Action, pay, right, set, stop, type Variable } from "./contract.ts";

export interface LineContext {
  field: string;
  scope: Scope;
  variables: ReadonlyMap<string, Variable>;
  /** From a date of the line's event to its payments. */
  lag: Expr;
}

function assigned({ name, column }: LineSyntax, { field, scope, variables }: LineContext): Variable {
  const variable = variables.get(name);
  if (variable) return variable;
  if (scope.names.has(name))
    throw formulaError(
      field,
      column,
      `${quote(name)} is assigned`,
      "Only the names in payoff.variables can change.",
    );
  const nearest = nearestName(name, [...variables.keys()]);
  const remedy = `${nearest ? `Did you mean "${nearest}"? If not, add` : "Add"} it to payoff.variables, with its value now.`;
  throw formulaError(field, column, `undeclared variable ${quote(name)}`, remedy);
}

function payment(verb: LineSyntax["verb"], amount: Expr, lag: Expr): Action {
  return verb === "pay" ? pay(amount, lag) : right(verb === "holder may take" ? 1 : -1, amount, lag);
}

/** The action, made conditional and given its checks. */
export function guardedBy(action: Action, value?: Formula, condition?: Formula): Action {
  return {
    ...action,
    when: condition ? truthOf(condition.value) : ONE,
    checks: { value: value?.checks ?? [], when: condition?.checks ?? [] },
  };
}

/** `jumps` is true if the line may make the payments jump as the path moves. */
export function readLine(text: string, context: LineContext): { action: Action; jumps: boolean } {
  const { field, scope, lag } = context;
  const line = parseLineSyntax(text, field, scope.names);
  const variable = line.verb === "set" ? assigned(line, context) : undefined;
  const [value, condition] = [line.value, line.condition].map(
    (tree) => tree && translate(tree, field, scope),
  );
  const action = !value
    ? stop()
    : variable
      ? set(variable, value.value)
      : payment(line.verb, value.value, lag);
  return { action: guardedBy(action, value, condition), jumps: Boolean(value?.jumps || condition) };
}

// In floats, eight additions of 0.1 fall short of 0.8, and each back end misses by another amount. Amounts that meet
// exactly on paper must not be left to that, so a sum whose terms cancel to within their rounding counts as 0.

import {
  abs,
  add,
  constantOf,
  type Expr,
  type Input,
  ifLess,
  input,
  min,
  mul,
  sub,
  withArguments,
} from "../compiler/formula/expression.ts";
import { isFlag } from "../compiler/formula/parse.ts";
import { dependenceOn, fold, NO_NUMBERS, type Numbers } from "../compiler/formula/traverse.ts";
import { TIME } from "../models/clock.ts";
import { onDates, type PathDependence } from "../models/switches.ts";
import { type Action, type Contract, dependenceOnPath, type Event } from "./contract.ts";
import { noisinessIn } from "./noise.ts";
import { totalsIn } from "./totals.ts";

/** The share of its result by which an operation may be off. It is that of single precision, unless a run says less. */
export const ROUNDING = input("rounding");
const SINGLE_PRECISION = 2 ** -24;

/** How many roundings the terms of a sum are taken to have. */
const ROUNDINGS = {
  plain: 2,
  ofTotal: (dates: number) => Math.min(8 + dates / 4, 100),
  /** A total that comes back to 0 has the error of all that it once was. */
  ofEmptiedTotal: (dates: number) => Math.min(dates * (4 + dates / 4), 1e4),
};
/** Whole numbers add exactly, and must stay apart however large they are. */
const WIDEST = 0.5;

type Parts = Pick<Contract, "monitors" | "variables" | "events">;

export const isSum = (node: Expr) => node.op === "add" || node.op === "sub";

/** The events, with each formula of an action changed by the function that `rewriterOf` gives for that action. */
function rewritten(events: Event[], rewriterOf: (action: Action) => (formula: Expr) => Expr): Event[] {
  function rewrittenAction(action: Action): Action {
    const rewrite = rewriterOf(action);
    const [value, when] = [action.checks.value, action.checks.when].map((checks) =>
      checks.map((check) => ({ ...check, violated: rewrite(check.violated) })),
    );
    return { ...action, value: rewrite(action.value), when: rewrite(action.when), checks: { value, when } };
  }
  return events.map((event) => ({ ...event, actions: event.actions.map(rewrittenAction) }));
}

/** Tells a formula of whole numbers and conditions alone, which is exact. */
function wholeness(): (formula: Expr) => boolean {
  return fold<boolean>((node, args) => {
    if (node.op === "ifLess") return args[2] && args[3];
    if (node.op === "guard") return args[0];
    return isSum(node) || node.op === "mul" || node.op === "max"
      ? !args.includes(false)
      : Number.isInteger(constantOf(node));
  });
}

function allowingForRounding(
  parts: Parts,
  states: Input[],
  dependsOnPath: PathDependence,
  dates: number,
): { events: Event[]; numbers: Numbers } {
  const { totals, madeOfTotals } = totalsIn(parts.events);
  const [hasTotal, inTime] = [dependenceOn(...madeOfTotals), dependenceOn(TIME)];
  const [isNoisy, isWhole] = [noisinessIn(parts, states, dependsOnPath), wholeness()];
  // What depends on the time alone is left to models/switches.ts.
  const mayCancel = (sum: Expr) =>
    isSum(sum) && !isNoisy(sum) && !isWhole(sum) && (dependsOnPath(sum) || !inTime(sum));

  const sizeOfTerms = fold<Expr>((node, args) => (isSum(node) ? add(...args) : abs(node)));
  const [ofTotal, ofEmptiedTotal] = ["total", "emptied total"].map((name) => input(`roundings of ${name}`));
  const allowing = (assigned?: Input) =>
    fold<Expr>((node, args) => {
      if (!("args" in node)) return node;
      const [a, b, then, otherwise] = args;
      const marginOf = (sum: Expr) => {
        const empties = isSum(node) && assigned && totals.includes(assigned) && node.args.includes(assigned);
        const roundings = !hasTotal(sum) ? ROUNDINGS.plain : empties ? ofEmptiedTotal : ofTotal;
        return min(mul(roundings, ROUNDING, sizeOfTerms(sum)), WIDEST);
      };
      const value = withArguments(node, args);
      if (mayCancel(node)) return ifLess(abs(value), marginOf(node), 0, value);
      const lead = isFlag(node) && sub(node.args[1], node.args[0]);
      // A comparison with 0 gets no margin, as the margin scales with the amounts compared.
      return lead && lead !== node.args[1] && mayCancel(lead)
        ? ifLess(marginOf(lead), sub(b, a), then, otherwise)
        : value;
    });

  return {
    events: rewritten(parts.events, (action) =>
      allowing(action.kind === "set" ? action.variable : undefined),
    ),
    numbers: new Map([
      [ROUNDING.name, SINGLE_PRECISION],
      [ofTotal.name, ROUNDINGS.ofTotal(dates)],
      [ofEmptiedTotal.name, ROUNDINGS.ofEmptiedTotal(dates)],
    ]),
  };
}

/** The events, with no condition on amounts or on the time left to rounding; and the numbers that this takes. `dates` counts those of all events. */
export function withTiesSettled(
  parts: Parts,
  states: Input[],
  hasConditions: boolean,
  dates: number,
): { events: Event[]; numbers: Numbers } {
  const dependsOnPath = dependenceOnPath(parts, states);
  // With no condition the rounding does no harm, and a sum that was set to 0 would lose its derivative.
  const { events, numbers } = hasConditions
    ? allowingForRounding(parts, states, dependsOnPath, dates)
    : { ...parts, numbers: NO_NUMBERS };
  const onDate = onDates(dependsOnPath);
  return { events: rewritten(events, () => onDate), numbers };
}

// In floats, eight additions of 0.1 fall short of 0.8, and each back end misses by another amount. Amounts that meet
// exactly on paper must not be left to that, so a sum whose terms cancel to within their rounding counts as 0.

import type { Warning } from "../base/warning.ts";
import {
  abs,
  add,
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
import { noiseSharingIn, noisinessIn } from "./noise.ts";
import type { Payoff } from "./payoff.ts";
import { isSum, totalsIn, totalsThatMayTie, wholeness } from "./totals.ts";

/** The share of its result by which an operation may be off. It is that of single precision, unless a run says less. */
export const ROUNDING = input("rounding");
const SINGLE_PRECISION = 2 ** -24;

/** How many roundings the terms of a sum are taken to have. */
const ROUNDINGS = {
  plain: 2,
  ofTotal: (dates: number) => 8 + dates / 4,
  /** A total that comes back to 0 has the error of all that it once was. */
  ofEmptiedTotal: (dates: number) => dates * (4 + dates / 4),
};
/** Margins grow with the dates up to a year of days. Wider ones would take too many real differences for ties. */
const MOST_DATES = 366;
/** Whole numbers add exactly, and must stay apart however large they are. */
const WIDEST = 0.5;

type Settled = Pick<Payoff, "gpuNotices"> & { events: Event[]; numbers: Numbers };
type Parts = Pick<Contract, "monitors" | "variables" | "events">;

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

function roundedTotalNotices(events: Event[], fractional: Input[]): Warning[] {
  const isFractional = dependenceOn(...fractional);
  const compares = fold<boolean>((node, args) => args.includes(true) || (isFlag(node) && isFractional(node)));
  if (!events.some(({ actions }) => actions.some(({ value, when }) => compares(value) || compares(when))))
    return [];
  const message = `payoff.events: a condition rests on a total of fractions, and over more than ${MOST_DATES} dates a GPU's rounding may decide whether it meets its target exactly. Count in whole numbers, or use the CPU back end.`;
  return [{ code: "rounded-total", message }];
}

function allowingForRounding(
  parts: Parts,
  states: Input[],
  dependsOnPath: PathDependence,
  dates: number,
): Settled {
  const [isNoisy, isWhole] = [noisinessIn(parts, states, dependsOnPath), wholeness()];
  const sharesNoise = noiseSharingIn(parts, states);
  const { totals } = totalsIn(parts.events);
  const mayTie = totalsThatMayTie(parts, states, dependsOnPath);
  const [hasTotal, inTime] = [dependenceOn(...mayTie.all), dependenceOn(TIME)];
  const mayCancel = (sum: Expr, action: Action) =>
    "args" in sum &&
    isSum(sum) &&
    !isWhole(sum) &&
    (!isNoisy(sum) || (sum.args.every(isNoisy) && sharesNoise(action, sum.args[0], sum.args[1]))) &&
    // What depends on the time alone is left to models/switches.ts.
    (dependsOnPath(sum) || !inTime(sum));

  const sizeOfTerms = fold<Expr>((node, args) => (isSum(node) ? add(...args) : abs(node)));
  const [ofTotal, ofEmptiedTotal] = ["total", "emptied total"].map((name) => input(`roundings of ${name}`));
  const allowing = (action: Action) =>
    fold<Expr>((node, args) => {
      if (!("args" in node)) return node;
      const [a, b, then, otherwise] = args;
      const marginOf = (sum: Expr) => {
        const total = action.kind === "set" && totals.includes(action.variable) && action.variable;
        const empties = isSum(node) && total && node.args.includes(total);
        const roundings = !hasTotal(sum) ? ROUNDINGS.plain : empties ? ofEmptiedTotal : ofTotal;
        return min(mul(roundings, ROUNDING, sizeOfTerms(sum)), WIDEST);
      };
      const value = withArguments(node, args);
      if (mayCancel(node, action)) return ifLess(abs(value), marginOf(node), 0, value);
      const lead = isFlag(node) && sub(node.args[1], node.args[0]);
      // A comparison with 0 gets no margin, as the margin scales with the amounts compared.
      return lead && lead !== node.args[1] && mayCancel(lead, action)
        ? ifLess(marginOf(lead), sub(b, a), then, otherwise)
        : value;
    });

  return {
    events: rewritten(parts.events, allowing),
    numbers: new Map([
      [ROUNDING.name, SINGLE_PRECISION],
      [ofTotal.name, ROUNDINGS.ofTotal(Math.min(dates, MOST_DATES))],
      [ofEmptiedTotal.name, ROUNDINGS.ofEmptiedTotal(Math.min(dates, MOST_DATES))],
    ]),
    gpuNotices: dates > MOST_DATES ? roundedTotalNotices(parts.events, mayTie.fractional) : [],
  };
}

/** The events, with no condition on amounts or on the time left to rounding; and the numbers that this takes. `dates` counts those of all events. */
export function withTiesSettled(
  parts: Parts,
  states: Input[],
  hasConditions: boolean,
  dates: number,
): Settled {
  const dependsOnPath = dependenceOnPath(parts, states);
  // With no condition the rounding does no harm, and a sum that was set to 0 would lose its derivative.
  const { events, ...rest }: Settled = hasConditions
    ? allowingForRounding(parts, states, dependsOnPath, dates)
    : { events: parts.events, numbers: NO_NUMBERS };
  const onDate = onDates(dependsOnPath);
  return { events: rewritten(events, () => onDate), ...rest };
}

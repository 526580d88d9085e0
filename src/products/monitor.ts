import { add, type Expr, ifLess, min, ONE, ZERO } from "../compiler/formula/expression.ts";
import type { Series } from "../market/dates.ts";
import { type Contract, set, variable, type Watcher, watched } from "./contract.ts";

/** What a watcher holds once it has seen its coordinate's value at one time. An integral is then a sum. */
export function afterFixing({ kind, ceiling }: Watcher, held: Expr, value: Expr): Expr {
  if (kind !== "survival") return kind === "minimum" ? min(held, value) : add(held, value);
  return ifLess(0, value, ceiling ? ifLess(value, ceiling, held, 0) : held, 0);
}

/** What a watcher holds now. The start counts towards a minimum or a barrier, and not towards a sum. */
export function atStart(watcher: Watcher): Expr {
  const start = watcher.onDates?.now ?? watcher.coordinate;
  return watcher.kind === "survival"
    ? afterFixing(watcher, ONE, start)
    : watcher.kind === "minimum"
      ? start
      : ZERO;
}

/**
 * The parts of a contract that follow one quantity, and the formula for what they have found. With fixings they
 * look on those dates only.
 */
export function monitor(watcher: Watcher, fixings?: Series): { found: Expr; parts: Partial<Contract> } {
  if (!fixings) return { found: watched(0), parts: { watchers: [watcher] } };
  const held = variable(0, atStart(watcher));
  const actions = [set(held, afterFixing(watcher, held.input, watcher.coordinate))];
  return { found: held.input, parts: { variables: [held], events: [{ actions, ...fixings }] } };
}

import { add, type Expr, ifLess, min, mul, ONE, ZERO } from "../compiler/formula/expression.ts";
import { type Contract, type Monitor, monitored, set, variable } from "./contract.ts";

/** What a monitor holds once it has seen its coordinate's value at one time. An integral is then a sum. */
export function afterFixing({ kind, ceiling }: Monitor, held: Expr, value: Expr): Expr {
  if (kind !== "survival") return kind === "minimum" ? min(held, value) : add(held, value);
  return ifLess(0, value, ceiling ? ifLess(value, ceiling, held, 0) : held, 0);
}

/** What a monitor holds now. The start counts towards a minimum or a barrier, and not towards a sum. */
export function atStart(monitor: Monitor): Expr {
  const start = monitor.onDates?.now ?? monitor.coordinate;
  return monitor.kind === "survival"
    ? afterFixing(monitor, ONE, start)
    : monitor.kind === "minimum"
      ? start
      : ZERO;
}

/**
 * The parts of a contract that follow one quantity, and the formula for its value so far. With fixings they
 * look on those dates only, and a sum takes each date `weight` times.
 */
export function monitoring(
  monitor: Monitor,
  fixings?: { name: string },
  weight: Expr = ONE,
): { found: Expr; parts: Partial<Contract> } {
  if (!fixings) return { found: monitored(0), parts: { monitors: [monitor] } };
  const held = variable(0, atStart(monitor));
  const actions = [set(held, afterFixing(monitor, held.input, mul(weight, monitor.coordinate)))];
  return { found: held.input, parts: { variables: [held], events: [{ name: fixings.name, actions }] } };
}

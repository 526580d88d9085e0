// A condition is brief if it holds for too short a time for a grid to see it. S == 110 + t holds for an instant, at a
// time that differs from path to path, and levels that all miss it agree on a wrong value. To warn of such conditions,
// each is followed along two straight test paths, one rising and one falling. Their constants are irregular, so that a
// user's round numbers do not coincide with them.

import type { Warning } from "../base/warning.ts";
import { add, type Expr, isZero, mul, sub } from "../compiler/formula/expression.ts";
import { isFlag } from "../compiler/formula/parse.ts";
import {
  bind,
  dependenceOn,
  evaluation,
  joined,
  named,
  someNode,
  substitution,
} from "../compiler/formula/traverse.ts";
import { SAME_DATE } from "../market/dates.ts";
import { TIME } from "../models/clock.ts";
import { probeStart } from "../models/probe.ts";
import type { Timeline } from "../simulate/grid.ts";
import type { Problem } from "./problem.ts";
import { SwitchSearch } from "./switch-search.ts";

/**
 * The longest window that is brief, as a share of the maturity. A window of time can fall between two steps of every
 * path. A band of a noisy state is hit by some paths, unless it has next to no width.
 */
const BRIEF = { inTime: 1 / 64, inNoise: 1e-6 };
/** How far the first state moves over the maturity on each test path, as a share of its size. */
const PATH_MOVES = [1.9, -0.97];
/** Each further state moves by this share of the one before, so that no two stay equal. */
const NEXT_STATE_SHARE = 0.8;
/** The paths pass through the initial state at this share of the maturity, since real ones come back to it. */
const START_TIME_SHARE = 0.031;
/** A state with no noise moves this many times as far as its drift says, to cover a range wider than its true one. */
const CLOCK_SPEED = 4;

export function briefConditions(
  { model, payoff, numbers }: Problem,
  { maturity, ends }: Timeline,
): Warning[] {
  const { states, drift, diffusion } = model.dynamics;
  const formulas = [...model.ownDates.formulas, ...payoff.contract.formulas];
  if (formulas.length === 0) return [];
  const search = new SwitchSearch(maturity);
  const isOnGrid = (time: number) => ends.some((end) => Math.abs(end.time - time) < SAME_DATE);

  function isBrief(formula: Expr, move: number): boolean {
    // A state with no noise may serve as a clock.
    const clocks = [TIME, ...states.filter((_, i) => diffusion[i].every(isZero))];
    const inTime = dependenceOn(...clocks);
    const start = probeStart(model);
    const share = sub(mul(TIME, 1 / maturity), START_TIME_SHARE);
    const path = states.map((state, i) => {
      const clockMove = inTime(state) && CLOCK_SPEED * maturity * start(drift[i]);
      const size = clockMove || start(state) || Math.sqrt(maturity);
      return add(start(state), mul(size * move * NEXT_STATE_SHARE ** i, share));
    });
    const onPath = substitution(bind(states, path));
    // `side` is 0 for < and >. For <= and >=, it tells whether they begin or cease to hold.
    const seen: [time: number, side: number][] = [];

    return someNode((node) => {
      // A power's own test for a whole exponent, which has a floor in it, is not the user's condition.
      if (!isFlag(node) || onPath(node) === node || node.args[0].op === "floor") return false;
      const distance = onPath(sub(node.args[1], node.args[0]));
      const width = (inTime(node) ? BRIEF.inTime : BRIEF.inNoise) * maturity;
      const distanceAt = (time: number) =>
        evaluation(joined(numbers, named({ [TIME.name]: time })))(distance);
      const isBriefAt = (time: number) => {
        const after = distanceAt(time + width);
        // The search also stops where the sides are far apart, as on each point of a table. At a true crossing they
        // are much nearer than beside it.
        if (Math.abs(distanceAt(time) / after) > 0.5 || isOnGrid(time)) return false;
        const change = +(distanceAt(time - width) > 0) - +(after > 0);
        const side = isZero(node.args[2]) ? change : 0;
        seen.push([time, side]);
        // It switches back at once, or another comparison closes the window that this one opens.
        const closes = ([other, otherSide]: [number, number]) =>
          Math.abs(other - time) < SAME_DATE ? side * otherSide < 0 : Math.abs(other - time) < width;
        return !change || seen.some(closes);
      };
      return search.crossings(distance, numbers, "optional")?.some(isBriefAt) ?? true;
    })(formula);
  }

  const brief = formulas.find(({ formula }) => PATH_MOVES.some((move) => isBrief(formula, move)));
  if (!brief) return [];
  const message = `${brief.field} has a condition so brief that it may be missed. Compare t alone, or widen it.`;
  return [{ code: "brief-condition", message }];
}

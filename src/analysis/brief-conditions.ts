// A condition such as S == 110 + t holds for an instant, at a time that differs from path to path. No grid can have
// a point there, and levels that all miss it agree on a wrong value. To find such conditions, each is followed
// along two straight paths, one rising and one falling.

import type { Warning } from "../base/warning.ts";
import { add, type Expr, isZero, mul, sub } from "../compiler/formula/expression.ts";
import { isFlag } from "../compiler/formula/parse.ts";
import {
  bind,
  dependenceOn,
  evaluation,
  fold,
  joined,
  named,
  substitution,
} from "../compiler/formula/traverse.ts";
import { SAME_DATE } from "../market/dates.ts";
import { TIME } from "../models/clock.ts";
import { probeStart } from "../models/probe.ts";
import type { Timeline } from "../simulate/grid.ts";
import type { Problem } from "./problem.ts";
import { SwitchSearch } from "./switch-search.ts";

/**
 * The longest window that is brief, as a share of the maturity. A window of time can fall between two steps of
 * every path. A band of a noisy state is hit by some of them, unless it has next to no width.
 */
const BRIEF = { inTime: 1 / 64, inNoise: 1e-6 };
/** How far the first state moves over the maturity, as a share of its size. */
const MOVES = [1.9, -0.97];
/** Each further state moves this much less, so that no two stay equal. */
const SLOWER = 0.8;
/** The paths pass through the initial state at this share of the maturity, since real ones come back to it. */
const AT_START = 0.031;
/** A clock runs this many times too fast on them, because its model may be given that many times fewer steps. */
const CLOCK_SPEED = 4;

export function briefConditions(
  { model, payoff, numbers }: Problem,
  { maturity, ends }: Timeline,
): Warning[] {
  const { states, drift, diffusion } = model.dynamics;
  const formulas = [...model.ownDates.formulas, ...payoff.contract.formulas];
  if (formulas.length === 0) return [];
  const search = new SwitchSearch(maturity);

  function isBrief(formula: Expr, move: number): boolean {
    // A state with no noise may serve as a clock.
    const clocks = [TIME, ...states.filter((_, i) => diffusion[i].every(isZero))];
    const inTime = dependenceOn(...clocks);
    const start = probeStart(model);
    const share = sub(mul(TIME, 1 / maturity), AT_START);
    const path = states.map((state, i) => {
      const run = inTime(state) && CLOCK_SPEED * maturity * start(drift[i]);
      const size = run || start(state) || Math.sqrt(maturity);
      return add(start(state), mul(size * move * SLOWER ** i, share));
    });
    const onPath = substitution(bind(states, path));
    // `side` is 0 for < and >. For <= and >=, it tells whether they begin or cease to hold.
    const seen: [time: number, side: number][] = [];

    return fold<boolean>((node, args) => {
      if (args.includes(true)) return true;
      // A power's own test for a whole exponent, which has a floor in it, is not the user's condition.
      if (!isFlag(node) || onPath(node) === node || node.args[0].op === "floor") return false;
      const distance = onPath(sub(node.args[1], node.args[0]));
      const width = (inTime(node) ? BRIEF.inTime : BRIEF.inNoise) * maturity;
      const distanceAt = (time: number) =>
        evaluation(joined(numbers, named({ [TIME.name]: time })))(distance);
      const isBriefAt = (time: number) => {
        const after = distanceAt(time + width);
        // The search also stops where the sides are far apart, as on each point of a table.
        if (
          Math.abs(distanceAt(time) / after) > 0.5 ||
          ends.some((end) => Math.abs(end.time - time) < SAME_DATE)
        )
          return false;
        const turn = +(distanceAt(time - width) > 0) - +(after > 0);
        const side = isZero(node.args[2]) ? turn : 0;
        seen.push([time, side]);
        // It switches back at once, or another comparison closes the window that this one opens.
        return (
          !turn ||
          seen.some(([other, its]) =>
            Math.abs(other - time) < SAME_DATE ? side * its < 0 : Math.abs(other - time) < width,
          )
        );
      };
      return search.crossings(distance, numbers, "optional")?.some(isBriefAt) ?? true;
    })(formula);
  }

  const brief = formulas.find(({ formula }) => MOVES.some((move) => isBrief(formula, move)));
  if (!brief) return [];
  const message = `${brief.field} has a condition so brief that it may be missed. Compare t alone, or widen it.`;
  return [{ code: "brief-condition", message }];
}

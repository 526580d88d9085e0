import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { dependence, type Numbers } from "../compiler/formula/traverse.ts";
import { distinctDates, type Series } from "../market/dates.ts";
import { isOver } from "../market/times.ts";
import { TIME } from "../models/clock.ts";
import { placesAround } from "../models/probe.ts";
import { Timeline } from "../simulate/grid.ts";
import type { Problem } from "../simulate/structure.ts";
import { SwitchSearch } from "./switch-search.ts";

/** The times at which the user's formulas switch, under the job's numbers and under each variation of them. */
function switchesOf(
  { model, payoff }: Pick<Problem, "model" | "payoff">,
  maturity: number,
  variations: Numbers[],
): Series[] {
  const inTime = dependence(new Set([TIME.name]));
  const formulas = [...model.timetable.formulas, ...payoff.contract.formulas].filter(({ formula }) =>
    inTime(formula),
  );
  if (formulas.length === 0) return [];
  const moves = dependence(new Set(model.states.map(({ name }) => name)));
  const search = new SwitchSearch(maturity);
  const places = placesAround(model, maturity);

  return formulas.flatMap(({ formula, field }, index) => {
    const relevant = variations.filter((moved) => dependence(moved)(formula));
    const times = [new Map(), ...relevant].flatMap((moved: Numbers) => {
      const lookups = places.map((place) => ({
        get: (name: string) => moved.get(name) ?? payoff.numbers.get(name) ?? place.get(name),
      }));
      const found = search.timesOf(formula, lookups, moves);
      if (found) return found;
      const problem = `has a condition on t that switches more than ${LIMITS.dates} times, or whose sides cannot be told apart`;
      throw invalidJob(field, `${problem}. Write it more simply.`);
    });
    // A formula counts its time from now, so theta does not move its switches.
    const dates = distinctDates(times.filter((time) => !isOver(time)).map((time) => ({ time, pace: 0 })));
    return dates.length > 0 ? [{ name: `${field} ${index}`, dates }] : [];
  });
}

/** `variations` are the numbers that differ on the extra paths of Greeks, which run on the same grid. */
export function timelineOf(
  problem: Pick<Problem, "model" | "payoff">,
  maturity: number,
  variations: Numbers[] = [],
): Timeline {
  const { knots, drops } = problem.model.timetable;
  // Of dates that coincide, the first says how theta moves them. A counted fixing must not drag a curve's time along.
  const series = [
    ...drops,
    ...knots,
    ...problem.payoff.contract.events,
    ...switchesOf(problem, maturity, variations),
  ];
  const timeline = new Timeline(maturity, series);
  if (timeline.ends.length <= LIMITS.dates) return timeline;
  const [field] = series.reduce((a, b) => (b.dates.length > a.dates.length ? b : a)).name.split(" ");
  throw invalidJob(
    field,
    `brings the job to ${timeline.ends.length} dates, and at most ${LIMITS.dates} fit. Use fewer.`,
  );
}

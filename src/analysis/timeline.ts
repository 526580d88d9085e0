import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { dependence, dependenceOn, joined } from "../compiler/formula/traverse.ts";
import { distinctDates, type Series } from "../market/dates.ts";
import { isPast } from "../market/times.ts";
import { TIME } from "../models/clock.ts";
import { pointsAround } from "../models/probe.ts";
import { Timeline } from "../simulate/grid.ts";
import type { Problem } from "./problem.ts";
import { SwitchSearch } from "./switch-search.ts";

/** The inputs that differ on one of a Greek's extra paths. */
export type Variation = ReadonlyMap<string, number>;

/** The times at which the user's formulas switch, under the job's numbers and under each variation of them. */
function switchesOf({ model, payoff, maturity }: Problem, variations: Variation[]): Series[] {
  const inTime = dependenceOn(TIME);
  const formulas = [...model.ownDates.formulas, ...payoff.contract.formulas].filter(({ formula }) =>
    inTime(formula),
  );
  if (formulas.length === 0) return [];
  const dependsOnPath = dependenceOn(...model.dynamics.states);
  const search = new SwitchSearch(maturity);
  const points = pointsAround(model, maturity);

  return formulas.flatMap(({ formula, field }, index) => {
    const relevant = variations.filter((variation) => dependence(variation)(formula));
    const times = [undefined, ...relevant].flatMap((variation) => {
      const varied = points.map((place) => joined(place, payoff.numbers, variation));
      const found = search.timesOf(formula, varied, dependsOnPath);
      if (found) return found;
      const problem = `has a condition on t that switches more than ${LIMITS.dates} times, or whose sides cannot be told apart`;
      throw invalidJob(field, `${problem}. Write it more simply.`);
    });
    // A formula counts its time from now, so theta does not move its switches.
    const ahead = times.filter((time) => !isPast(time));
    const dates = distinctDates(ahead.map((time) => ({ time, thetaShift: 0 })));
    return dates.length > 0 ? [{ name: `${field} ${index}`, dates }] : [];
  });
}

/** The job's dates. A Greek's extra paths run on the same grid, so it has their switches too. */
export function timelineOf(problem: Problem, variations: Variation[] = []): Timeline {
  const { knots, cashDividends } = problem.model.ownDates;
  // Of dates that coincide, the first says how theta moves them. Fixings given as a count stretch with the maturity,
  // and must not move a curve's date with them, so the curves come first.
  const series = [
    ...(cashDividends ? [cashDividends] : []),
    ...knots,
    ...(problem.payoff.schedules ?? []),
    ...switchesOf(problem, variations),
  ];
  const timeline = new Timeline(problem.maturity, series);
  if (timeline.ends.length <= LIMITS.dates) return timeline;
  const [field] = series.reduce((a, b) => (b.dates.length > a.dates.length ? b : a)).name.split(" ");
  throw invalidJob(
    field,
    `brings the job to ${timeline.ends.length} dates, and at most ${LIMITS.dates} fit. Use fewer.`,
  );
}

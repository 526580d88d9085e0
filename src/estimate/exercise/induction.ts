// Fits a policy backwards over recorded paths, and estimates how far the value under it falls short.

import { momentsOf, varianceOf } from "../../base/moments.ts";
import { fitRule, type Outcomes } from "./fit.ts";
import type { Rule } from "./policy.ts";
import { type ExerciseDate, FIELDS, type Recording } from "./recording.ts";

export interface Policy {
  /** For each date of the recording. */
  rules: Rule[];
  /** What wrong decisions cost: those that more training would mend, and those that a richer basis would. */
  loss: { ofNoise: number; ofBasis: number };
  /** What an exercised path would have lost by waiting for its next date, on average over all paths. */
  costOfWaiting: number;
  /** Of the payoff. */
  deviation: number;
}

/** A next date that is sooner than this, in years, is the other side of a dividend. */
const SAME_DAY = 1e-5;

/** The fall of the amount from one date to the next, less the hedge's noise. */
function fallOf(date: ExerciseDate, next: ExerciseDate | undefined): (path: number) => number {
  if (!next || date.span < 0 || next.time - date.time < SAME_DAY) return () => 0;
  const [now, later] = [date, next].map(({ fields }) => [fields[FIELDS.amount], fields[FIELDS.hedge]]);
  return (path) => now[0][path] - later[0][path] + (later[1][path] - now[1][path] || 0);
}

/** `pause` is awaited between dates, to let the caller's thread do other work. */
export async function fitPolicy(recording: Recording, pause: () => Promise<void>): Promise<Policy> {
  const { paths, dates } = recording;
  const outcomes: Outcomes = {
    paid: Float64Array.from(recording.paid),
    hedge: Float64Array.from(recording.hedge),
  };
  // For each path, from the date in hand to its exercise.
  const [ofNoise, ofBasis, waiting] = [0, 1, 2].map(() => new Float64Array(paths));
  const rules: Rule[] = [];

  for (const [index, date] of [...dates.entries()].reverse()) {
    await pause();
    const { side, fields } = date;
    const [isOpen, paid, amount, hedge] = [FIELDS.isOpen, FIELDS.paid, FIELDS.amount, FIELDS.hedge].map(
      (field) => fields[field],
    );
    const { rule, rows, paths: undecided, richer, noise } = fitRule(date, outcomes, recording);
    const fall = fallOf(date, dates[index + 1]);
    const exercise = (path: number) => {
      outcomes.paid[path] = paid[path] + amount[path];
      outcomes.hedge[path] = hedge[path];
      waiting[path] = fall(path);
      ofNoise[path] = 0;
      ofBasis[path] = 0;
    };
    const coefficients = Float64Array.from(rule.coefficients);
    for (let path = 0; path < paths; path++)
      if (isOpen[path] > 0 && side * amount[path] > rule.most) exercise(path);
    for (let i = 0; i < undecided.length; i++) {
      const path = undecided[i];
      rows.moveTo(path);
      const advantage = rows.valueOf(coefficients);
      const better = rows.valueOf(richer);
      if (advantage < 0) exercise(path);
      // A wrong decision costs the advantage. An error that is large enough has the wrong sign half of the time.
      if (Math.abs(rows.valueOf(noise)) > Math.abs(advantage)) ofNoise[path] += Math.abs(advantage) / 2;
      if (better < 0 !== advantage < 0) ofBasis[path] += Math.abs(better);
    }
    rules[index] = rule;
  }
  return {
    rules,
    loss: { ofNoise: momentsOf(ofNoise).mean, ofBasis: momentsOf(ofBasis).mean },
    costOfWaiting: Math.max(momentsOf(waiting).mean, 0),
    deviation: Math.sqrt(varianceOf(momentsOf(outcomes.paid))),
  };
}

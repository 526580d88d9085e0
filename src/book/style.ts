import { invalidJob } from "../base/errors.ts";
import { quote } from "../base/suggest.ts";
import { keysOfType } from "../job/catalogue.ts";
import type { Warning } from "../public.ts";
import { entryOf, type Terms } from "./entries.ts";
import { RANK } from "./headers.ts";
import { PAYOFF, STYLE } from "./keys.ts";
import { styleOf } from "./words.ts";

/** Checks that a row's job is exercised as its cells say. `hasSchedule` is true if it has dates of exercise. */
export function checkStyle(terms: Terms, hasSchedule: boolean): Warning[] {
  const { payoff } = terms.types;
  const named = entryOf(terms, PAYOFF);
  const entry = entryOf(terms, STYLE) ?? (named && styleOf(named.text) === "bermudan" ? named : undefined);
  if (!entry) return [];
  const { column, text } = entry;
  const said = `The column ${quote(column.header)} says ${quote(text)}`;
  const refuse = (problem: string) => invalidJob("payoff.exercise", `${said}, ${problem}`);
  const warn = (problem: string) => [{ code: "exercise-style", message: `${said}, ${problem}` }];

  const style = styleOf(text);
  if (!style) {
    const problem = "which is no style of exercise. Write European, American or Bermudan.";
    if (column.isTentative) return warn(problem);
    throw refuse(problem);
  }
  if (style === "european") {
    if (payoff !== "american" && !hasSchedule) return [];
    throw refuse("but the row has early exercise. Change the one or the other.");
  }
  if (payoff === "contract") return [];
  if (!keysOfType("payoff", payoff).has("exercise")) {
    // Under a header such as "Style", an American barrier may be one that is watched all the time.
    if (column.isTentative && column.meaning?.rank === RANK.byContent)
      return warn("but the row was priced with exercise at maturity alone.");
    throw refuse(`but the payoff "${payoff}" is exercised at maturity alone. Write the trade as a contract.`);
  }
  if (!hasSchedule && (style === "bermudan" || payoff !== "american")) {
    throw refuse('and the row has no dates of exercise. Give them in a column "exercise", such as 3M|6M|1Y.');
  }
  const isOverruled = named && styleOf(named.text) === "european";
  return isOverruled
    ? warn('so the row was priced with early exercise, though its payoff is "european".')
    : [];
}

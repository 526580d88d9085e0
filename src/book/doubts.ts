// A row that leaves a key out gets its default, and so may be priced as another trade than the one meant. This warns
// wherever a column that was not read may hold the answer, by its header or by its cell.

import { nearestName, quote } from "../base/suggest.ts";
import type { Job, Warning } from "../public.ts";
import type { Column } from "./columns.ts";
import { columnFor } from "./columns.ts";
import { tenorOf } from "./dates.ts";
import type { Entry, Terms } from "./entries.ts";
import { RANK, wordsOf } from "./headers.ts";
import { applies, headerOf, KEYS, type Key, squash } from "./keys.ts";
import { anyNumberIn, SHARE } from "./numbers.ts";
import { contradictionUnder, earlyExerciseUnder, exoticPayoffUnder, isFilled, SIGNS } from "./signs.ts";
import { agree, isVague } from "./vague-headers.ts";

/** A row that has been read. */
interface Row extends Terms {
  job: Job;
  used: Entry[];
}

/** The keys whose absence a price can depend on. */
const TERMS = KEYS.filter(
  (key) => key.descriptions.length > 0 && key.name !== "id" && key.name !== "valuationDate",
);
const NAMES = TERMS.map(headerOf);

/** A strike is seldom further than this factor from the spot. */
const NEAR_THE_SPOT = 3;

// Short words resemble one another by chance, as "date" does "rate".
const isLong = (name: string) => name.length > 5;

/** What a header alone suggests, worked out once a column. */
function suspicionsOf({ header, standsFor }: Column, absent: Key[]) {
  const word = squash(header).replace(/^(model|payoff|method)\./, "");
  const phrase = ` ${wordsOf(header).join(" ")} `;
  const asLong = NAMES.filter((name) => isLong(name) && Math.abs(name.length - word.length) <= 1);
  // "Action" is a header in its own right, and no misspelt "option".
  const nearest =
    standsFor || isVague(header) ? undefined : nearestName(word, [...absent.map(headerOf), ...asLong]);
  const isNamed = (key: Key) =>
    key === standsFor ||
    key.lookalikes?.some((hint) => squash(hint) === word) ||
    (isLong(key.name) && word.includes(squash(key.name)));
  const isMentioned = (key: Key) => {
    const isIn = (hint: string) => hint.length > 1 && phrase.includes(` ${hint} `);
    return (
      (key.section === "model" || key.section === "payoff") &&
      (key.lookalikes?.some(isIn) || key.aliases.some(isIn))
    );
  };
  return {
    signs: SIGNS.filter((sign) => sign.header?.test(phrase) ?? true).flatMap((sign) =>
      TERMS.filter(({ name }) => name === sign.key).map((key) => ({ ...sign, key })),
    ),
    misspelt: TERMS.find((key) => headerOf(key) === nearest),
    named: TERMS.filter(isNamed),
    mentioned: standsFor ? [] : TERMS.filter(isMentioned),
  };
}

/** The key that a cell looks like, whatever its header: a level near the spot, or a percentage. */
function keyByLooks(cell: string, { job, types }: Row): Key | undefined {
  const value = /\d/.test(cell) && anyNumberIn(cell);
  if (!value) return undefined;
  const { spot } = job.model as { spot?: unknown };
  const isNear = typeof spot === "number" && Math.abs(Math.log(value / spot)) < Math.log(NEAR_THE_SPOT);
  const mayFloat = types.payoff === "asian" || types.payoff === "lookback";
  const name = SHARE.test(cell) ? "dividend" : isNear && mayFloat ? "strike" : undefined;
  return TERMS.find((key) => key.name === name);
}

/** For a column that is not read: a function that gives the warning that a filled cell calls for on its row, if any. */
export function unreadColumnCheck(
  column: Column,
  columns: Column[],
): (cell: string, row: Row) => Warning | undefined {
  const { header, standsFor } = column;
  const absent = TERMS.filter((key) => !columns.some(({ meaning }) => meaning?.key.name === key.name));
  const { signs, misspelt, named, mentioned } = suspicionsOf(column, absent);
  const rival = standsFor && columnFor(standsFor, columns);
  const isUnplaced = !standsFor && named.length + mentioned.length === 0;
  const unit = header.includes("%") ? "%" : "";
  const [saysEarly, saysExotic] = [earlyExerciseUnder(header), exoticPayoffUnder(header)];
  const speaksAgainst = contradictionUnder(header);
  const namesUnit = /\bunits?\b/.test(wordsOf(header).join(" "));
  const warn = (advice: string) => ({
    code: "unknown-column",
    message: `The column ${quote(header)} is not read, and has no effect on the price. ${advice}`,
  });

  return (cell, row) => {
    const { types, used, job } = row;
    const hasOneAsset = "spot" in job.model && !Array.isArray(job.model.spot);
    const matters = (key: Key) => applies(key, types) && !(hasOneAsset && key.name === "correlation");
    const isLacking = (key: Key) => matters(key) && !used.some((entry) => entry.key.name === key.name);
    const looksLike = isUnplaced ? keyByLooks(SHARE.test(cell) ? cell : cell + unit, row) : undefined;
    const meant =
      named.find(isLacking) ??
      (misspelt && applies(misspelt, types) ? misspelt : undefined) ??
      (isFilled(cell) && /\d/.test(cell) ? mentioned.find(isLacking) : undefined) ??
      (looksLike && isLacking(looksLike) ? looksLike : undefined);
    if (meant) return warn(`Did you mean "${headerOf(meant)}"?`);

    const isEuropean =
      types.payoff !== "american" && types.payoff !== "contract" && !("exercise" in job.payoff);
    if (isEuropean && saysEarly(cell)) {
      return warn('The row was priced with European exercise. Did you mean "exercise style"?');
    }
    if (!isFilled(cell)) return undefined;
    const sign = signs.find(({ key, cell: pattern }) => pattern.test(cell) && isLacking(key));
    if (sign) return warn(sign.advice ?? `Did you mean "${headerOf(sign.key)}"?`);
    const contradiction = speaksAgainst(cell, job);
    if (contradiction) return warn(contradiction);
    if (namesUnit && typeof job.maturity === "number" && /[DWM]$/.test(tenorOf(`1${cell}`) ?? "")) {
      return warn("The maturity was read as years. Write it with its unit, as in 6M.");
    }
    if (row.isVanillaByDefault && saysExotic(cell)) {
      return warn(
        'The row was priced as a vanilla option. If it is not one, name its type in a column "payoff".',
      );
    }
    // A key's own column settles the matter. Of two aliases the first in the schema was read, which is a guess.
    const chosen = row.entries.find((entry) => entry.column === rival);
    if (
      chosen &&
      (rival?.meaning?.rank ?? 0) >= RANK.alias &&
      standsFor?.section &&
      !agree(standsFor, chosen.text, cell)
    ) {
      return warn(
        `${quote(chosen.column.header)} was read as "${headerOf(chosen.key)}", and differs from it.`,
      );
    }
    return undefined;
  };
}

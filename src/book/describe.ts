// How a book was read and what it adds up to, in the words of the command line and the app.

import { count } from "../base/number-format.ts";
import { quote } from "../base/suggest.ts";
import { squash } from "./keys.ts";
import type { Total, Totals } from "./totals.ts";
import type { Reading } from "./types.ts";

const MOST_LINES = 10;

export function describeColumns({ columns }: Reading): string {
  const read = columns.flatMap(({ header, key }) =>
    key ? (squash(header) === squash(key) ? key : `${quote(header)} as ${key}`) : [],
  );
  const unused = columns.flatMap(({ header, key }) => (key ? [] : quote(header)));
  return `Read ${read.join(", ")}.${unused.length > 0 ? ` Not used: ${unused.join(", ")}.` : ""}`;
}

/** All else that was decided for the user, a sentence each. */
export function describeChoices({ assumed, totalLines, sheet }: Reading): string[] {
  const lines = `${totalLines.slice(0, MOST_LINES).join(", ")}${totalLines.length > MOST_LINES ? ", …" : ""}`;
  return [
    sheet !== undefined && `The book is on the sheet ${quote(sheet)}.`,
    ...Object.entries(assumed).map(([section, type]) => `No column names the ${section}, so it is ${type}.`),
    totalLines.length > 0 && `Passed over as totals: line${totalLines.length > 1 ? "s" : ""} ${lines}.`,
  ].filter((sentence) => sentence !== false);
}

/** Each total with its name, and with what keeps it from being the whole book's. */
export function listTotals(totals: Totals, rows: number): { name: string; total: Total; remark: string }[] {
  return [["position", totals.position] as const, ...Object.entries(totals.greeks)].map(([name, total]) => {
    const remarks = [
      total.rows < rows && `only ${count(total.rows)} of ${count(rows)} rows`,
      !totals.converged && "not converged",
    ];
    return { name, total, remark: remarks.filter(Boolean).join(", ") };
  });
}

import { invalidJob } from "../../base/errors.ts";
import { quote } from "../../base/suggest.ts";
import { isName } from "./syntax.ts";

/** Refuses a key of the job whose names are too many, or cannot stand in a formula. */
export function checkOwnNames(names: string[], field: string, most: number): void {
  if (names.length > most) throw invalidJob(field, `has ${names.length} names; at most ${most} fit.`);
  for (const name of names) {
    if (name === "t") throw invalidJob(`${field}.t`, "is the name of the time. Choose another name.");
    if (isName(name)) continue;
    const remedy = "Use letters, digits and _, and start with a letter.";
    throw invalidJob(field, `${quote(name)} cannot be a name in a formula. ${remedy}`);
  }
}

import { invalidJob } from "../base/errors.ts";
import { quote } from "../base/suggest.ts";
import type { Warning } from "../public.ts";
import type { DateOrder } from "./dates.ts";
import type { Meaning } from "./headers.ts";
import { fieldOf, type Types } from "./keys.ts";
import type { DecimalMark } from "./types.ts";

/** What the reading of a cell depends on. */
export interface Context {
  types: Types;
  delimiter: string;
  isSheet?: boolean;
  /** Undefined if the file's numbers do not tell. */
  mark?: DecimalMark;
  /** Undefined if the file's dates do not tell. */
  dateOrder?: DateOrder;
  /** Given by the user, in place of the book's. */
  valuationDate?: string;
  warnings: Warning[];
}

/** A cell that is not empty, or one entry of the list in such a cell, with what its header says. */
export interface Cell extends Omit<Meaning, "rank"> {
  text: string;
}

export function refuse({ key, text }: Cell, problem: string): never {
  throw invalidJob(fieldOf(key), `${quote(text)} ${problem}`);
}

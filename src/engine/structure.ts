// To build a program only to look up its kernel would take longer than to sample a small trade. So problems are
// compared instead, part by part, with their numbers withheld. No part can be forgotten: all that is not named
// here is compared, and what is named cannot be read by a program.

import { input, ONE, ZERO } from "../compiler/formula/expression.ts";
import { motionCount } from "../models/calculus.ts";
import { TIME } from "../models/clock.ts";
import type { Problem } from "../simulate/structure.ts";

const NUMBERS = ["numbers", "parameters", "sensitivities", "matrix", "given", "dates", "over", "stiffness"];
const FOR_THE_HOST = [
  "hasExpansion",
  "observables",
  "constants",
  "functions",
  "formulas",
  "knots",
  "size",
  "profile",
  "notices",
];
/** Properties with these names, at any depth. */
const WITHHELD = new Set([...NUMBERS, ...FOR_THE_HOST]);

const [LIST, RECORD, END, SPELT] = Array.from({ length: 4 }, () => Symbol());
const ARGUMENT = input("argument");

type Part = Record<string, unknown>;

function isRecord(value: unknown): value is Part {
  return typeof value === "object" && value?.constructor === Object;
}

function partsOf({ model, payoff, scheme, method: { antithetic, levyAreas, bridge } }: Problem): Problem {
  return { model, payoff, scheme, method: { antithetic, levyAreas, bridge } };
}

/** Each job has functions of its own, so these are compared by the formulas that they make. */
function spellingsOf({ model, payoff }: Problem): Map<unknown, unknown> {
  const { states, market, timetable, jumps, flows } = model;
  const spellings = new Map<unknown, unknown>().set(market.discount, market.discount(TIME));
  for (const { after } of timetable.drops) spellings.set(after, after(states));
  for (const { extremum } of payoff.contract.monitors) spellings.set(extremum, extremum?.(ARGUMENT));
  if (jumps) spellings.set(jumps.after, jumps.after(states, ARGUMENT));
  if (flows) {
    const motions = Array.from({ length: motionCount(model) }, (_, i) =>
      flows.motion(i, states, TIME, ARGUMENT),
    );
    spellings.set(flows.motion, motions).set(flows.drift, flows.drift(states, TIME, ARGUMENT));
  }
  return spellings;
}

/** A list that is the same, entry by entry, only for problems that have the same programs. */
export function structureOf(problem: Problem, ...more: unknown[]): unknown[] {
  const spellings = spellingsOf(problem);
  const entries: unknown[] = [];
  // A record that is met twice is listed once. Programs tell ZERO and ONE from their equals.
  const places = new Map<object, number>().set(ZERO, -2).set(ONE, -1);
  const records: Part[] = [];

  function note(value: unknown): void {
    if (Array.isArray(value)) {
      entries.push(LIST, value.length);
      for (const each of value) note(each);
    } else if (isRecord(value)) {
      let place = places.get(value);
      if (place === undefined) {
        place = records.push(value);
        places.set(value, place);
      }
      entries.push(RECORD, place);
    } else if (typeof value === "function" && spellings.has(value)) {
      entries.push(SPELT);
      note(spellings.get(value));
    } else {
      // Any other function or object is the same only as itself.
      entries.push(value);
    }
  }

  note([partsOf(problem), more]);
  // The list grows while it is walked.
  for (const record of records) {
    for (const name in record) {
      if (WITHHELD.has(name)) continue;
      entries.push(name);
      note(record[name]);
    }
    entries.push(END);
  }
  return entries;
}

export function isSameStructure(a: unknown[], b: unknown[]): boolean {
  return a.length === b.length && a.every((entry, i) => Object.is(entry, b[i]));
}

/** The problem as a program may see it. To read what `structureOf` leaves out is an error, and a copy lacks it. */
export function withoutNumbers(problem: Problem): Problem {
  const copies = new Map<Part, Part>();
  function copyOf(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(copyOf);
    if (!isRecord(value) || "op" in value) return value;
    if (copies.has(value)) return copies.get(value);
    const copy: Part = {};
    copies.set(value, copy);
    for (const name in value) {
      const get = () => {
        throw new Error(`A program may not depend on "${name}"`);
      };
      if (WITHHELD.has(name)) Object.defineProperty(copy, name, { get });
      else copy[name] = copyOf(value[name]);
    }
    return copy;
  }
  return copyOf(partsOf(problem)) as Problem;
}

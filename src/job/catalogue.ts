// The descriptions of a job's keys, as books, forms and the JSON Schema read them.

import { MODELS } from "../models/index.ts";
import { PAYOFFS } from "../products/payoffs/index.ts";
import type { Declaration, Description, Keys, Kind, PayoffDeclaration } from "../schema/keys.ts";
import { METHOD_KEYS } from "../schema/method.ts";
import { TOP_KEYS } from "./schema.ts";

export type { Description, Fitted, Kind, Market, Slider, Unit } from "../schema/keys.ts";

/** By the key's name, in the order of a form. */
export type Descriptions = ReadonlyMap<string, Description>;

/** The parts of a job whose keys depend on their `type`. */
export type TypedSection = "model" | "payoff";

export type TopKey = keyof typeof TOP_KEYS;

type Described<Declared> = Omit<Declared, "keys"> & { keys: Descriptions };

function describe(keys: Keys): Descriptions {
  return new Map(Object.entries(keys).map(([name, { description }]) => [name, description]));
}

/** A draft or a cell may hold anything as a type, so anything may be looked up. */
function byType<Declared extends Declaration>(all: Declared[]): ReadonlyMap<unknown, Described<Declared>> {
  return new Map(all.map((declared) => [declared.type, { ...declared, keys: describe(declared.keys) }]));
}

export const CATALOGUE = {
  top: describe(TOP_KEYS),
  model: byType<Declaration>(MODELS),
  payoff: byType<PayoffDeclaration>(PAYOFFS),
  method: describe(METHOD_KEYS),
};

/** Empty for a type that does not exist. */
export function keysOfType(section: TypedSection, type: unknown): Descriptions {
  return CATALOGUE[section].get(type)?.keys ?? new Map();
}

export function typeNames(section: TypedSection): string[] {
  return [...CATALOGUE[section].values()].map(({ type }) => type);
}

export function namesWhere(keys: Descriptions, test: (description: Description) => boolean): string[] {
  return [...keys].flatMap(([name, description]) => (test(description) ? name : []));
}

/** True for an object whose keys are names that the user chose. */
export function holdsNames({ kind }: { kind: Kind }): boolean {
  return kind.startsWith("named-");
}

/** The label of one of a key's choices, such as "Single level" for the estimator `single-level`. */
export function choiceLabel(keys: Descriptions, name: string, choice: string): string {
  const description = keys.get(name);
  return description?.kind === "choice" ? description.choices[choice] : choice;
}

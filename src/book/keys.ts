import {
  CATALOGUE,
  type Description,
  type Descriptions,
  holdsNames,
  keysOfType,
  type TypedSection,
} from "../job/catalogue.ts";

/** What a column fills: a key of the job, or one of the desk's. */
export interface Key {
  /** Absent for a key at the top of the job. */
  section?: TypedSection | "method" | "desk";
  name: string;
  /** One name within the key, as in the header `drift.S`. */
  member?: string;
  /** One for each type of model or payoff that has the key. The columns `model` and `payoff` have none. */
  descriptions: Description[];
  aliases: readonly string[];
  lookalikes?: readonly string[];
}

function keysIn(section: TypedSection | "method" | undefined, ...groups: Descriptions[]): Key[] {
  const names = new Set(groups.flatMap((group) => [...group.keys()]));
  return [...names].map((name) => {
    const descriptions = groups.flatMap((group) => group.get(name) ?? []);
    const aliases = new Set(descriptions.flatMap((each) => each.aliases ?? []));
    const lookalikes = new Set(descriptions.flatMap((each) => each.lookalikes ?? []));
    return { section, name, descriptions, aliases: [...aliases], lookalikes: [...lookalikes] };
  });
}

function keysOfAllTypes(section: TypedSection): Key[] {
  return keysIn(section, ...[...CATALOGUE[section].values()].map(({ keys }) => keys));
}

/** A key that the schema does not declare. */
function undescribed(section: Key["section"], name: string, ...aliases: string[]): Key {
  return { section, name, descriptions: [], aliases };
}

export const MODEL = undescribed("model", "type", "pricing model");
export const PAYOFF = undescribed("payoff", "type", "payoff type");

// What a desk records beside a trade's terms. They are no keys of a job.
export const QUANTITY = undescribed(
  "desk",
  "quantity",
  "qty",
  "contracts",
  "lots",
  "units",
  "position",
  "net quantity",
  "net qty",
  "number of contracts",
  "no. of contracts",
  "number of options",
  "net position",
);
export const SIDE = undescribed(
  "desk",
  "buy/sell",
  "b/s",
  "buy or sell",
  "long/short",
  "bought/sold",
  "buy sell",
  "sell/buy",
  "short/long",
);
export const STYLE = undescribed("desk", "exercise style", "exercise type", "ex style", "american/european");

export const KEYS: Key[] = [
  ...keysIn(undefined, CATALOGUE.top),
  MODEL,
  ...keysOfAllTypes("model"),
  PAYOFF,
  ...keysOfAllTypes("payoff"),
  ...keysIn("method", CATALOGUE.method),
  QUANTITY,
  SIDE,
  STYLE,
];

/** The key as errors name it, such as `model.drift.S`. */
export function fieldOf({ section, name, member }: Key): string {
  return [section !== "desk" && section, name, member].filter(Boolean).join(".");
}

/** The key's plainest header. Where a model and a payoff share a name, such as `parameters`, it is the model's. */
export function headerOf({ section, name }: Key): string {
  if (name === "type" && section) return section;
  return KEYS.find((key) => key.name === name)?.section === section ? name : `${section}.${name}`;
}

/** Every header that is read as the key. */
export function headersOf(key: Key): string[] {
  return [headerOf(key), fieldOf(key), ...key.aliases];
}

/** A name without what people vary: letter case, spaces, hyphens and underscores. */
export function squash(name: string): string {
  return name.toLowerCase().replace(/[\s_\p{Pd}\p{Cf}]/gu, "");
}

const BY_HEADER = new Map(
  KEYS.flatMap((key) => [headerOf(key), fieldOf(key)].map((header) => [squash(header), key] as const)),
);

/** The key whose own name the header is. */
export function keyOf(header: string): Key | undefined {
  const dot = header.lastIndexOf(".");
  const owner = dot > 0 ? BY_HEADER.get(squash(header.slice(0, dot))) : undefined;
  const member = header.slice(dot + 1).trim();
  // The names within jumps are the schema's, and not the user's, so their case does not count.
  if (member && owner?.name === "jumps") return { ...owner, member: squash(member) };
  if (member && (owner?.descriptions.some(holdsNames) || owner?.name === "tables"))
    return { ...owner, member };
  return BY_HEADER.get(squash(header));
}

export const OPTION = keyOf("option") as Key;

/** A row's types of model and payoff. */
export type Types = Record<TypedSection, string>;

/** What the key is on a row of these types; undefined if they have no such key. */
export function descriptionOn({ section, name, descriptions }: Key, types: Types): Description | undefined {
  if (section !== "model" && section !== "payoff") return descriptions[0];
  return keysOfType(section, types[section]).get(name);
}

export function applies(key: Key, types: Types): boolean {
  return key.name === "type" || descriptionOn(key, types) !== undefined;
}

/** On a row whose model has no `parameters`, that column holds the payoff's. */
export function keyOn(key: Key, types: Types): Key {
  if (key.section !== "model" || applies(key, types)) return key;
  return keysOfType("payoff", types.payoff).has(key.name) ? { ...key, section: "payoff" } : key;
}

/** A risk report has columns for these Greeks, and Heston's model has parameters of the same names. */
export function mayBeGreek({ name }: Key): boolean {
  return name === "theta" || name === "rho";
}

export function belongsToCustomModelAlone({ section, name, descriptions }: Key): boolean {
  return section === "model" && descriptions.length === 1 && keysOfType("model", "custom").has(name);
}

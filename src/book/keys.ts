import { jobSchema } from "../schema/job.ts";

/** A key of the job that a column fills. */
export interface Key {
  /** Absent for a key at the top of the job. */
  section?: "model" | "payoff" | "method";
  name: string;
  /** In a custom model: the state or parameter, as in the header `drift.S`. */
  member?: string;
}

const { model, payoff, method, $schema: _, ...top } = jobSchema.entries;

/** The keys of each type of model and of payoff. */
export const TYPES = {
  model: new Map(model.options.map(({ entries }) => [entries.type.literal as string, Object.keys(entries)])),
  payoff: new Map(
    payoff.options.map(({ entries }) => [entries.type.literal as string, Object.keys(entries)]),
  ),
};

/** The keys of a custom model that map names to values. */
export const NAMED_KEYS = ["state", "parameters", "drift", "diffusion"];

function keysOf(section: "model" | "payoff"): Key[] {
  return [...new Set([...TYPES[section].values()].flat())].map((name) => ({ section, name }));
}

export const KEYS: Key[] = [
  ...Object.keys(top).map((name) => ({ name })),
  ...keysOf("model"),
  ...keysOf("payoff"),
  ...Object.keys(method.wrapped.entries).map((name): Key => ({ section: "method", name })),
];

/** The key as errors name it, such as `model.drift.S`. */
export function fieldOf({ section, name, member }: Key): string {
  return [section, name, member].filter(Boolean).join(".");
}

/** The key's plainest header. */
export function headerOf({ section, name }: Key): string {
  return name === "type" && section ? section : name;
}

/** A name without what people vary: letter case, spaces, hyphens and underscores. */
export function squash(name: string): string {
  return name.toLowerCase().replace(/[\s_\p{Pd}\p{Cf}]/gu, "");
}

const BY_HEADER = new Map(
  KEYS.flatMap((key) => [headerOf(key), fieldOf(key)].map((header) => [squash(header), key] as const)),
);

export function keyOf(header: string): Key | undefined {
  const dot = header.lastIndexOf(".");
  const owner = dot > 0 ? BY_HEADER.get(squash(header.slice(0, dot))) : undefined;
  const member = header.slice(dot + 1).trim();
  if (owner && member && NAMED_KEYS.includes(owner.name)) return { ...owner, member };
  return BY_HEADER.get(squash(header));
}

/** A row's types of model and payoff. */
export type Types = Record<"model" | "payoff", string>;

export function applies({ section, name }: Key, types: Types): boolean {
  if (section !== "model" && section !== "payoff") return true;
  return TYPES[section].get(types[section])?.includes(name) ?? false;
}

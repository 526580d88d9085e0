/** JSON as a visitor gave it: nothing is known of its shape until the engine has checked it. */
export type Json = Record<string, unknown>;
export type Path = readonly (string | number)[];

export function isObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function objectOf(value: unknown): Json {
  return isObject(value) ? value : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (parent, key) =>
      typeof parent === "object" && parent && Object.hasOwn(parent, key) ? (parent as Json)[key] : undefined,
    root,
  );
}

/** A copy with one value changed. `undefined` removes a key, and leaves `null` in a list. */
export function withValue(root: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const child = withValue(valueAt(root, [key]), rest, value);
  if (typeof key === "number") return Object.assign([...listOf(root)], { [key]: child ?? null });
  const copy = { ...objectOf(root), [key]: child };
  if (child === undefined) delete copy[key];
  return copy;
}

/** The name that the engine's errors give to a path, such as `model.diffusion.S[0]`. */
export function fieldOf(path: Path): string {
  return path
    .map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`))
    .join("")
    .slice(1);
}

export function textOf(value: unknown): string {
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

/** Sorts the keys of a model or a payoff. Elsewhere order can count: the first state is the default underlying. */
function inOneOrder(_: string, value: unknown): unknown {
  if (!isObject(value) || typeof value.type !== "string") return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a, inOneOrder) === JSON.stringify(b, inOneOrder);
}

/** Indented, with each list of plain values on one line. */
export function prettyJson(value: unknown, indent = ""): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const inner = `${indent}  `;
  const block = (open: string, lines: string[], close: string) =>
    lines.length > 0 ? `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}` : open + close;
  if (Array.isArray(value)) {
    const items = value.map((item) => prettyJson(item, inner));
    return value.some((item) => typeof item === "object") ? block("[", items, "]") : `[${items.join(", ")}]`;
  }
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return block(
    "{",
    entries.map(([key, item]) => `${JSON.stringify(key)}: ${prettyJson(item, inner)}`),
    "}",
  );
}

/** As it is saved to a file. */
export function jsonFile(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Far more than any job has, and little enough for every recursive walk. */
const DEEPEST = 16;

/** True for an object that could be a job, whatever its keys. */
export function isJobLike(value: unknown): value is Json {
  const fits = (item: unknown, room: number): boolean =>
    typeof item !== "object" ||
    item === null ||
    (room > 0 && Object.values(item).every((each) => fits(each, room - 1)));
  return isObject(value) && fits(value, DEEPEST);
}

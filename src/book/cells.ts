import { suggest } from "../base/suggest.ts";
import { type Description, holdsNames, type Kind } from "../job/catalogue.ts";
import { type Cell, type Context, refuse } from "./context.ts";
import { applies, descriptionOn, type Key, squash, type Types } from "./keys.ts";
import {
  mayHaveSeveralAssets,
  type NumericCell,
  readCorrelation,
  readList,
  readNumber,
  readPerAsset,
} from "./number-cells.ts";
import { readDated, readSchedule, readTime } from "./time-cells.ts";
import { choiceOf, hyphenated } from "./words.ts";

type Described<Of extends Kind> = Cell & { description: Description<Of> };

function asJson(text: string): unknown {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

function readGreeks(text: string, { model }: Types): string[] {
  return (text.match(/[^\s,;|[\]"']+/g) ?? []).map((name) => {
    // The names in a custom model are the user's, and their case counts.
    if (model === "custom") return name.replace(/^[^.]+/, (start) => start.toLowerCase());
    return name.toLowerCase().replace(/\.s(?=\d)/g, ".S");
  });
}

function readBoolean(cell: Cell): boolean {
  const word = squash(cell.text);
  if (["true", "yes", "y", "1"].includes(word)) return true;
  return ["false", "no", "n", "0"].includes(word)
    ? false
    : refuse(cell, "is neither true nor false. Write one of those.");
}

function readChoice(cell: Described<"choice">): string {
  const choices = Object.keys(cell.description.choices);
  return (
    choiceOf(cell.text, choices) ??
    refuse(cell, `is not one of its choices. ${suggest(hyphenated(cell.text), choices)}`)
  );
}

/** The structures that have a form shorter than JSON. */
const SHORT_FORMS: Record<string, (cell: Cell, context: Context) => unknown> = {
  cashDividends: (cell, context) =>
    readDated({ ...cell, description: { kind: "number", unit: "price" } }, context)?.map(
      ([time, amount]) => ({ time, amount }),
    ),
  report: ({ text }, { types }) => (types.payoff === "contract" ? text.split(/[\s,;|]+/) : undefined),
};

function readStructure(cell: Cell, context: Context): unknown {
  if (cell.key.member) return readNumber({ ...cell, description: { kind: "number", unit: "own" } }, context);
  const short = /^[[{]/.test(cell.text) ? undefined : SHORT_FORMS[cell.key.name]?.(cell, context);
  return short ?? refuse(cell, "is not JSON. Write it as a job file would.");
}

type Reader<Of extends Kind> = (cell: Described<Of>, context: Context) => unknown;

function jsonOr<Given extends { text: string }>(read: (cell: Given, context: Context) => unknown) {
  return (cell: Given, context: Context) => asJson(cell.text) ?? read(cell, context);
}

/** Also takes a curve, as in "6M: 2% | 1Y: 3%". The validator refuses one where the key takes none. */
function curveOr(read: (cell: NumericCell, context: Context) => unknown) {
  return jsonOr((cell: NumericCell, context) => {
    const points = cell.description.unit === "fraction" ? readDated(cell, context) : undefined;
    if (!points) return read(cell, context);
    return { times: points.map(([time]) => time), values: points.map(([, value]) => value) };
  });
}

const asTyped = ({ text }: { text: string }) => text;

/** How a cell of each kind is read. For the named kinds, this is the cell of one name, such as `drift.S`. */
const READERS: { [Of in Kind]: Reader<Of> } = {
  number: curveOr(readNumber),
  "per-asset": curveOr(readPerAsset),
  list: jsonOr(readList),
  correlation: jsonOr(readCorrelation),
  time: readTime,
  schedule: jsonOr(readSchedule),
  series: jsonOr(readList),
  structure: jsonOr(readStructure),
  choice: readChoice,
  flag: readBoolean,
  text: asTyped,
  formula: asTyped,
  "state-name": asTyped,
  greeks: ({ text }, { types }) => readGreeks(text, types),
  "named-numbers": curveOr(readNumber),
  "named-formulas": asTyped,
  "named-formula-lists": jsonOr(({ text }) => text.split(/[;|]/).map((formula) => formula.trim())),
};

/** True if a comma or a point in the key's cell can only be part of one number, and so shows the file's decimal mark. */
export function holdsOneNumber(key: Key, types: Types): boolean {
  const kind = (descriptionOn(key, types) ?? key.descriptions.at(0))?.kind;
  if (kind === "per-asset") return !applies(key, types) || !mayHaveSeveralAssets(types);
  return kind === "number" || kind === "named-numbers" || kind === "time" || kind === "schedule";
}

/** The value of a cell. Text that cannot be read as its kind may be passed on, for the job's validation to refuse. */
export function readCell<Of extends Kind>(cell: Described<Of>, context: Context): unknown {
  const { key, description, text } = cell;
  if (holdsNames(description) && !key.member) {
    const remedy = `Write one such as {"S": …}, or use one column a name, such as ${key.name}.S.`;
    return asJson(text) ?? refuse(cell, `is not a JSON object. ${remedy}`);
  }
  return READERS[description.kind](cell, context);
}

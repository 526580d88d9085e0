import { invalidJob } from "../errors.ts";
import type { Warning } from "../public.ts";
import { quote } from "../suggest.ts";
import { fieldOf, type Key, NAMED_KEYS, squash, type Types } from "./keys.ts";
import { numberUnder } from "./numbers.ts";
import type { DecimalMark } from "./types.ts";

/** What the reading of a cell depends on. */
export interface Context {
  types: Types;
  delimiter: string;
  /** Undefined if the file's numbers do not tell. */
  mark?: DecimalMark;
  warnings: Warning[];
}

const TEXTS = ["id", "seed", "expression", "underlying", "drift"];
const CHOICES = ["option", "kind", "average", "scheme", "levyAreas", "bridge", "estimator", "allocation"];
const LISTS = ["weights", "initial"];
const PER_ASSET = ["spot", "volatility", "dividend"];
/** A strike of 100% or an epsilon of 1% is a share of something else, and must not become 1 or 0.01. */
const FRACTIONS = [
  ...["volatility", "rate", "dividend", "v0", "theta", "sigma", "rho"],
  ...["correlation", "weights", "state", "parameters"],
];
const NOT_NUMBERS = [...TEXTS, ...CHOICES, "type", "greeks", "antithetic", "diffusion"];

/** True if the cell may hold several numbers, so that a comma or a space in it may part them. */
function mayBeList({ name }: Key, { model, payoff }: Types): boolean {
  const hasAssets = model === "black-scholes" && ["best-of", "worst-of", "basket", "custom"].includes(payoff);
  return LISTS.includes(name) || name === "correlation" || (hasAssets && PER_ASSET.includes(name));
}

export function holdsOneNumber(key: Key, types: Types): boolean {
  return !NOT_NUMBERS.includes(key.name) && !mayBeList(key, types);
}

function refuse(key: Key, text: string, problem: string): never {
  throw invalidJob(fieldOf(key), `${quote(text)} ${problem}`);
}

function readNumber(key: Key, text: string, { mark, delimiter, warnings }: Context): number {
  // Most cells of a large book leave nothing to weigh.
  if (/^-?(\d+|0\.\d+)$/.test(text)) return Number(text);
  const [point, comma] = [numberUnder(".", text), numberUnder(",", text)];
  if (text.endsWith("%") && !FRACTIONS.includes(key.name)) {
    refuse(key, text, "is a percentage, and this key takes none. Write the amount itself.");
  }
  if (point === undefined && mark === "." && comma !== undefined) {
    refuse(key, text, `has a decimal comma, and the file's other numbers have a point. Write ${comma}.`);
  }
  if (point === undefined || comma === undefined || point === comma) {
    const remedy =
      key.name === "maturity" ? "Write the time in years, such as 0.5." : "Write one, such as 0.25.";
    return point ?? comma ?? refuse(key, text, `is not a number. ${remedy}`);
  }
  const chosen = mark ?? (delimiter === "," && text.includes(".") ? "." : undefined);
  if (!chosen) {
    const remedy = "Leave out the separator of thousands, or add a fourth decimal.";
    refuse(key, text, `may be ${point} or ${comma}, and the file's other numbers do not tell. ${remedy}`);
  }
  const value = chosen === "." ? point : comma;
  if (!text.includes(chosen)) {
    const reason = `the file's other numbers have a decimal ${chosen === "." ? "point" : "comma"}`;
    const message = `${fieldOf(key)}: ${quote(text)} was read as ${value}, because ${reason}.`;
    warnings.push({ code: "thousands-separator", message });
  }
  return value;
}

function asJson(text: string): unknown {
  try {
    return /^[[{]/.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

function readList(key: Key, text: string, context: Context): number[] {
  const bare = text.replace(/^\[|\]$/g, "").replace(/ %/g, "%");
  const separator = /[;|]/.test(bare) ? /[;|]/ : context.mark === "." ? /[, \n]+/ : /,?[ \n]+/;
  const entries = bare.split(separator).flatMap((entry) => entry.trim() || []);
  const whole = numberUnder(context.mark ?? ".", text);
  if (entries.length > 1 && whole !== undefined && PER_ASSET.includes(key.name)) {
    refuse(key, text, `may be one number or a list. Write ${whole} or [${entries.join(", ")}].`);
  }
  if (!context.mark && entries.length === 1 && text.includes(",")) {
    refuse(key, text, "may be one number or a list. Write a number with a point, or a list in brackets.");
  }
  return entries.map((entry) => readNumber(key, entry, context));
}

/** One number stands for every pair; the caller knows the size. */
function readCorrelation(key: Key, text: string, context: Context): number | number[][] {
  const rows = text.replace(/^\[+|\]+$/g, "").split(/\] *[,;]? *\[|[;|\n]/);
  const matrix = rows.map((row) => readList(key, row.trim(), context));
  return matrix.length === 1 && matrix[0].length === 1 ? matrix[0][0] : matrix;
}

function readGreeks(text: string, { model }: Types): string[] {
  return (text.match(/[^\s,;|[\]"']+/g) ?? []).map((name) => {
    // The names in a custom model are the user's, and their case counts.
    if (model === "custom") return name.replace(/^[^.]+/, (start) => start.toLowerCase());
    return name.toLowerCase().replace(/\.s(?=\d)/g, ".S");
  });
}

function readBoolean(text: string): boolean | string {
  const word = squash(text);
  return ["true", "yes", "1"].includes(word) || (["false", "no", "0"].includes(word) ? false : text);
}

/** A choice as the schema spells it: "Down and Out" is "down-and-out". */
export function readChoice(text: string): string {
  return text.toLowerCase().replace(/[\s_\p{Pd}]+/gu, "-");
}

/** The value of a cell that is not empty. What is left as text, the job's validation judges. */
export function readCell(key: Key, text: string, context: Context): unknown {
  const { name, member } = key;
  if (NAMED_KEYS.includes(name) && !member) {
    const remedy = `Write one such as {"S": …}, or use one column a name, such as ${name}.S.`;
    return asJson(text) ?? refuse(key, text, `is not a JSON object. ${remedy}`);
  }
  if (TEXTS.includes(name)) return text;
  if (CHOICES.includes(name)) return readChoice(text);
  if (name === "antithetic") return readBoolean(text);
  if (name === "greeks") return readGreeks(text, context.types);
  const json = asJson(text);
  if (json !== undefined) return json;
  if (name === "diffusion") return text.split(/[;|]/).map((formula) => formula.trim());
  if (name === "correlation") return readCorrelation(key, text, context);
  if (!mayBeList(key, context.types)) return readNumber(key, text, context);
  const list = readList(key, text, context);
  return list.length === 1 && PER_ASSET.includes(name) ? list[0] : list;
}

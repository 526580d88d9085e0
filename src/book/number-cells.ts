import { quote } from "../base/suggest.ts";
import { CATALOGUE, type Kind, type Unit } from "../job/catalogue.ts";
import { type Cell, type Context, refuse } from "./context.ts";
import { fieldOf, type Types } from "./keys.ts";
import { narrow } from "./narrow.ts";
import { isMoney, numberUnder, SHARE } from "./numbers.ts";

export type NumericCell = Cell & { description: { kind: Kind; unit: Unit } };

/** A strike of 100% or an epsilon of 1% is a share of something else, and must not become 1 or 0.01. */
const TAKE_PERCENTAGES: Unit[] = ["fraction", "own"];

/** Below these, a number under a header such as "Vol (%)" is more likely a fraction. */
const LEAST_LIKELY: Record<string, number> = { volatility: 0.01, rate: 0.001, dividend: 0.001 };

export function readNumber(cell: NumericCell, context: Context): number {
  const { key, text, unit } = cell;
  if ((unit !== "%" && unit !== "bp") || SHARE.test(text)) return readAsWritten(cell, context);
  const value = readAsWritten({ ...cell, text: `${text}${unit}` }, context);
  if (value > 0 && value < LEAST_LIKELY[key.name] / (unit === "bp" ? 100 : 1)) {
    const message = `${fieldOf(key)}: ${quote(text)} was read as ${text} ${unit}, as its header says. If it is a fraction, take the unit out of the header.`;
    context.warnings.push({ code: "looks-like-fraction", message });
  }
  return value;
}

function readAsWritten(cell: NumericCell, { mark, delimiter, isSheet, warnings }: Context): number {
  const { key, text } = cell;
  const { unit } = cell.description;
  // A shortcut for most cells of a large book, which read the same under either decimal mark.
  if (/^-?(\d+|0\.\d+)$/.test(text)) return Number(text);
  const [point, comma] = [numberUnder(".", text), numberUnder(",", text)];
  if (SHARE.test(text) && !TAKE_PERCENTAGES.includes(unit)) {
    refuse(cell, "is a percentage, and this key takes none. Write the amount itself.");
  }
  if (unit === "fraction" && isMoney(text)) {
    const remedy =
      key.name === "dividend" ? ' Give amounts in a column "cashDividends", as in 2027-03-18: 0.82.' : "";
    refuse(cell, `is an amount of money, and this key is a share, such as 2%.${remedy}`);
  }
  if (point === undefined && mark === "." && comma !== undefined && !isSheet) {
    refuse(cell, `has a decimal comma, and the file's other numbers have a point. Write ${comma}.`);
  }
  if (point === undefined || comma === undefined || point === comma) {
    const remedy =
      unit === "years"
        ? "Write a time in years, a tenor or a date, such as 0.5, 6M or 2027-06-18."
        : "Write one, such as 0.25.";
    return point ?? comma ?? refuse(cell, `is not a number. ${remedy}`);
  }
  const chosen = mark ?? (delimiter === "," && text.includes(".") ? "." : undefined);
  if (!chosen) {
    const remedy = "Leave out the separator of thousands, or add a fourth decimal.";
    refuse(cell, `may be ${point} or ${comma}, and the file's other numbers do not tell. ${remedy}`);
  }
  const value = chosen === "." ? point : comma;
  if (!narrow(text).includes(chosen)) {
    const reason = `the file's other numbers have a decimal ${chosen === "." ? "point" : "comma"}`;
    const message = `${fieldOf(key)}: ${quote(text)} was read as ${value}, because ${reason}.`;
    warnings.push({ code: "thousands-separator", message });
  }
  return value;
}

export function readList(cell: NumericCell, context: Context): number[] {
  const { text, description } = cell;
  const bare = text.replace(/^\[|\]$/g, "").replace(/ (%|bp)/gi, "$1");
  const separator = /[;|]/.test(bare) ? /[;|]/ : context.mark === "." ? /[, \n]+/ : /,?[ \n]+/;
  const entries = bare.split(separator).flatMap((entry) => entry.trim() || []);
  const whole = numberUnder(context.mark ?? ".", text);
  if (entries.length > 1 && whole !== undefined && description.kind === "per-asset") {
    refuse(cell, `may be one number or a list. Write ${whole} or [${entries.join(", ")}].`);
  }
  if (!context.mark && entries.length === 1 && text.includes(",")) {
    refuse(cell, "may be one number or a list. Write a number with a point, or a list in brackets.");
  }
  return entries.map((entry) => readNumber({ ...cell, text: entry }, context));
}

/** Only a payoff on several assets makes `100 110` a list: for any other it is one number. */
export function mayHaveSeveralAssets({ payoff }: Types): boolean {
  return (CATALOGUE.payoff.get(payoff)?.assets ?? "one") !== "one";
}

export function readPerAsset(cell: NumericCell, context: Context): number | number[] {
  if (!mayHaveSeveralAssets(context.types)) return readNumber(cell, context);
  const list = readList(cell, context);
  return list.length === 1 ? list[0] : list;
}

/** A matrix, or one number for every pair of assets, which `jobOf` expands once it knows how many there are. */
export function readCorrelation(cell: NumericCell, context: Context): number | number[][] {
  const rows = cell.text.replace(/^\[+|\]+$/g, "").split(/\] *[,;]? *\[|[;|\n]/);
  const matrix = rows.map((row) => readList({ ...cell, text: row.trim() }, context));
  return matrix.length === 1 && matrix[0].length === 1 ? matrix[0][0] : matrix;
}

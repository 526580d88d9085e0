import * as v from "valibot";
import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { quote, suggest } from "../base/suggest.ts";
import { checkOwnNames } from "../compiler/formula/names.ts";
import { correlation } from "../market/keys.ts";
import {
  ANY_NUMBER,
  byName,
  declareModel,
  listOf,
  namedFormulaLists,
  namedFormulas,
  namedNumbers,
  number,
  optional,
  required,
  type SpecOf,
  stateName,
  structure,
  withDefault,
} from "../schema/keys.ts";
import { RATE } from "../schema/quantities.ts";

const POINTS = listOf(ANY_NUMBER, LIMITS.tablePoints);
const TABLE = v.strictObject({
  x: POINTS,
  y: v.optional(POINTS),
  values: listOf(
    v.union([ANY_NUMBER, POINTS], "must be a number, or with y a list of numbers"),
    LIMITS.tablePoints,
  ),
});

export const customDeclaration = declareModel({
  type: "custom",
  label: "Your own equation",
  help: "A stochastic differential equation, written as formulas.",
  keys: {
    state: required(
      namedNumbers({ label: "States", help: "Each state's initial value.", unit: "own", range: ANY_NUMBER }),
      { S: 100 },
    ),
    parameters: withDefault(
      namedNumbers({
        label: "Parameters",
        help: "Numbers that formulas use by name.",
        unit: "own",
        range: ANY_NUMBER,
      }),
      {},
    ),
    drift: required(namedFormulas({ label: "Drift", help: "Each state's drift, in Itô form." }), {
      S: "rate * S",
    }),
    diffusion: required(
      namedFormulaLists(
        { label: "Diffusion", help: "For each state, one formula per Brownian motion." },
        LIMITS.brownianMotions,
      ),
      { S: ["0.2 * S"] },
    ),
    correlation,
    tables: optional(
      structure(
        {
          label: "Tables",
          help: "Functions that formulas call by name: linear between their points, and flat outside.",
        },
        byName(TABLE),
      ),
      { absent: "none" },
    ),
    underlying: optional(stateName({ label: "Underlying", help: "The state that payoffs are written on." }), {
      absent: "the first state",
    }),
    rate: withDefault(number({ ...RATE, label: "Discount rate", help: "Formulas may use it as rate." }), 0),
  },
});

export type CustomSpec = SpecOf<typeof customDeclaration>;

export function checkNames(spec: CustomSpec): void {
  checkOwnNames(Object.keys(spec.state), "model.state", LIMITS.states);
  checkOwnNames(Object.keys(spec.parameters), "model.parameters", LIMITS.parameters);
  checkOwnNames(Object.keys(spec.tables ?? {}), "model.tables", LIMITS.tables);
  const states = Object.keys(spec.state);
  if (states.length === 0) throw invalidJob("model.state", 'needs at least one state, such as {"S": 100}.');
  const both = states.find((name) => Object.hasOwn(spec.parameters, name));
  if (both) throw invalidJob(`model.parameters.${both}`, "is also a state. Rename one of the two.");

  for (const key of ["drift", "diffusion"] as const) {
    const stray = Object.keys(spec[key]).find((name) => !states.includes(name));
    if (stray !== undefined)
      throw invalidJob(`model.${key}.${stray}`, `is not a state. ${suggest(stray, states)}`);
    const missing = states.find((name) => !Object.hasOwn(spec[key], name));
    if (missing)
      throw invalidJob(`model.${key}.${missing}`, 'is missing. Every state needs one; write "0" for none.');
  }
  if (spec.underlying !== undefined && !states.includes(spec.underlying)) {
    throw invalidJob(
      "model.underlying",
      `${quote(spec.underlying)} is not a state. ${suggest(spec.underlying, states)}`,
    );
  }
}

export function checkSize(spec: CustomSpec): void {
  const rows = Object.entries(spec.diffusion);
  const [firstName, { length }] = rows[0];
  const odd = rows.find(([, row]) => row.length !== length);
  if (odd) {
    const problem = `has ${odd[1].length} formulas, but ${firstName} has ${length}`;
    throw invalidJob(
      `model.diffusion.${odd[0]}`,
      `${problem}. Give one per Brownian motion, with "0" for none.`,
    );
  }
  const formulas = [...Object.values(spec.drift), ...Object.values(spec.diffusion).flat()];
  if (formulas.join("").length > LIMITS.modelLength) {
    throw invalidJob(
      "model",
      `its formulas pass the limit of ${LIMITS.modelLength} characters in all. Shorten them.`,
    );
  }
}

import * as v from "valibot";
import { LIMITS } from "../../base/limits.ts";
import { dependenceOn } from "../../compiler/formula/traverse.ts";
import {
  ANY_NUMBER,
  byName,
  DATES,
  declarePayoff,
  listOf,
  namedFormulas,
  namedNumbers,
  optional,
  REGULAR_DATES,
  required,
  type SpecOf,
  structure,
  TIME,
} from "../../schema/keys.ts";
import { actionsOf, rightsOf } from "../contract.ts";
import { type Payoff, type Setting, VANILLA } from "../payoff.ts";
import { readScript } from "../script.ts";

const EVENT = v.strictObject({
  at: v.union(
    [v.literal("maturity"), DATES, REGULAR_DATES],
    'must be "maturity", a list of times such as [0.5] or ["6M"], or such as {"every": "3M"}',
  ),
  with: v.optional(byName(listOf(ANY_NUMBER, LIMITS.dates))),
  lag: v.optional(TIME),
  do: listOf(v.string('must be a line of text, such as "pay 100"'), LIMITS.lines),
});

const declared = declarePayoff({
  type: "contract",
  label: "Your own contract",
  help: "Dated events that assign variables, pay and stop.",
  assets: "any",
  keys: {
    parameters: optional(
      namedNumbers({
        label: "Contract parameters",
        help: "Numbers that lines use by name.",
        unit: "own",
        range: ANY_NUMBER,
      }),
      { absent: "none" },
    ),
    variables: optional(
      namedFormulas({ label: "Variables", help: "Each name that a line assigns, with its value now." }),
      {
        absent: "none",
      },
    ),
    events: required(
      structure(
        { label: "Events", help: "Each has its dates, and the lines to run on them." },
        listOf(EVENT, LIMITS.events),
      ),
      ({ underlying, scale }) => [{ at: "maturity" as const, do: [`pay max(${underlying} - ${scale}, 0)`] }],
    ),
    report: optional(
      structure(
        { label: "Report", help: "Variables whose mean at the contract's end is wanted." },
        v.array(
          v.string("must be the name of a variable"),
          'must be a list of variables, such as ["called"]',
        ),
      ),
      { absent: "none" },
    ),
  },
});

function build(terms: SpecOf<typeof declared>, setting: Setting): Payoff {
  const { jumps, ...read } = readScript(terms, setting.model, setting);
  const { contract } = read;
  const dependsOnPath = dependenceOn(...setting.model.dynamics.states);
  const isCertain =
    contract.monitors.length + rightsOf(contract).length === 0 &&
    actionsOf(contract).every(({ value, when }) => !dependsOnPath(value) && !dependsOnPath(when));
  return {
    ...read,
    parameters: Object.keys(terms.parameters ?? {}).map((name) => ({
      name: `payoff.${name}`,
      path: `payoff.parameters.${name}`,
    })),
    profile: {
      ...VANILLA,
      continuity: jumps ? "jumps" : "continuous",
      isPredetermined: isCertain,
    },
  };
}

export const contract = { ...declared, build };

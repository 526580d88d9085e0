import { parseFormula } from "../../compiler/formula/parse.ts";
import { declarePayoff, formula, required, type SpecOf } from "../../schema/keys.ts";
import { contractOf, pay } from "../contract.ts";
import { guardedBy } from "../line.ts";
import { PathScope } from "../path-scope.ts";
import { type Payoff, type Setting, VANILLA } from "../payoff.ts";
import { withTiesSettled } from "../ties.ts";

const FIELD = "payoff.expression";

const declared = declarePayoff({
  type: "custom",
  label: "Your own formula",
  help: "Pays a formula of the path at maturity.",
  assets: "any",
  keys: {
    expression: required(
      formula({
        label: "Payoff formula",
        help: "Of the final state, and of minimum(x), maximum(x), average(x) and integral(x) over the path.",
      }),
      ({ underlying, scale }) => `max(${underlying} - ${scale}, 0)`,
    ),
  },
});

function build({ expression }: SpecOf<typeof declared>, { model }: Setting): Payoff {
  const path = new PathScope(model);
  const formula = parseFormula(expression, FIELD, path.scope(FIELD));
  const { value, jumps } = formula;
  const written = { name: FIELD, actions: [guardedBy(pay(value), formula)] };
  const { events, numbers } = withTiesSettled(
    { ...path.parts, variables: [], events: [written] },
    model.dynamics.states,
    jumps,
    0,
  );
  const contract = contractOf({ ...path.parts, closing: events[0].actions });
  return {
    contract,
    numbers,
    profile: {
      ...VANILLA,
      continuity: jumps ? "jumps" : "continuous",
      isPredetermined: value.op === "constant",
    },
  };
}

export const custom = { ...declared, build };

import { invalidJob } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { quote, suggest } from "../../base/suggest.ts";
import { dependence } from "../../compiler/formula/traverse.ts";
import { MATURITY } from "../../models/clock.ts";
import type { Model, Parameter } from "../../models/model.ts";
import { rightsOf } from "../../products/contract.ts";
import type { Timeline } from "../../simulate/grid.ts";
import type { Problem } from "../../simulate/structure.ts";

/** An entry of the correlation matrix, below the diagonal. */
export type CorrelationEntry = Parameter & { entry: [number, number] };

export interface GreekRequest {
  name: string;
  parameter: Parameter | CorrelationEntry;
  order: 1 | 2;
  /** Iterations the derivative into the Greek. */
  factor: number;
}

const NAMED = ["delta", "gamma", "vega", "rho", "theta"];

function correlationEntries({ correlation, type }: Model): CorrelationEntry[] {
  const label = (i: number) => `${type === "custom" ? "W" : "S"}${i + 1}`;
  return (correlation?.matrix ?? []).flatMap((row, i, { length }) =>
    row.slice(0, i).map((value, j): CorrelationEntry => {
      const name = length === 2 ? "model.correlation" : `model.correlation.${label(j)}.${label(i)}`;
      return { name, value, least: -1, most: 1, typical: 1, rough: true, entry: [i, j] };
    }),
  );
}

/** The value bends over the time to the first date, so theta's steps are measured by this many times that at most. */
const THETA_REACH = 4;

function namedGreek(name: string, model: Model, { maturity, room }: Timeline): GreekRequest[] {
  if (name === "theta") {
    const parameter = {
      name: MATURITY.name,
      value: maturity,
      least: maturity - room.down,
      most: maturity + room.up,
      reach: THETA_REACH * Math.min(room.down, room.up),
      rough: model.behaviour.isRough,
    };
    return [{ name, parameter, order: 1, factor: -1 }];
  }
  const { sensitivities } = model;
  const targets = sensitivities[name === "vega" || name === "rho" ? name : "delta"];
  return sensitivities.parameters
    .filter((parameter) => targets.includes(parameter.name))
    .map((parameter, i) => ({
      name: targets.length > 1 ? `${name}.S${i + 1}` : name,
      parameter,
      order: name === "gamma" ? 2 : 1,
      factor: name === "vega" ? sensitivities.vegaFactor : 1,
    }));
}

/** A policy is trained for the variables that the paths carry, and is not the best one where those start elsewhere. */
function isPolicyTiedToStart({ model, payoff: { contract } }: Pick<Problem, "model" | "payoff">): boolean {
  const spots = [...model.states.map(({ name }) => name), ...model.sensitivities.delta];
  const moves = dependence(new Set(spots));
  const starts = [
    ...contract.variables.map(({ initial }) => initial),
    ...contract.opening.flatMap((action) => (action.kind === "set" ? [action.value] : [])),
  ];
  return rightsOf(contract).length > 0 && starts.some(moves);
}

/** Resolves the job's names. A name without an asset's suffix stands for every asset. */
export function greekRequests(
  names: string[],
  { model, payoff }: Problem,
  timeline: Timeline,
): GreekRequest[] {
  if (names.length === 0) return [];
  const offered: GreekRequest[] = [
    ...NAMED.flatMap((name) => namedGreek(name, model, timeline)),
    ...[...model.sensitivities.parameters, ...correlationEntries(model), ...(payoff.parameters ?? [])].map(
      (parameter): GreekRequest => ({ name: parameter.name, parameter, order: 1, factor: 1 }),
    ),
  ];
  const requests = new Set<GreekRequest>();
  for (const [i, name] of names.entries()) {
    const matches =
      name === "model" || name === "payoff"
        ? []
        : offered.filter((each) => `${each.name}.`.startsWith(`${name}.`));
    if (matches.length === 0) {
      const known = [...new Set(offered.map((each) => each.name.replace(/(\.[SW]\d+)+$/, "")))];
      const problem = NAMED.includes(name)
        ? `this model has no parameter for ${name}`
        : `${quote(name)} is not a Greek`;
      throw invalidJob(`greeks[${i}]`, `${problem}. ${suggest(NAMED.includes(name) ? "" : name, known)}`);
    }
    if (matches.some(({ order }) => order === 2) && isPolicyTiedToStart({ model, payoff })) {
      const problem =
        "gamma needs a policy of exercise that holds for every spot, and this contract's variables start from the spot";
      throw invalidJob(`greeks[${i}]`, `${problem}. Start them from numbers, or price at nearby spots.`);
    }
    for (const match of matches) requests.add(match);
  }
  if (requests.size > LIMITS.greeks) {
    const remedy = 'Split them over several jobs with one seed; "delta.S1" names one asset.';
    throw invalidJob(
      "greeks",
      `comes to ${requests.size} Greeks, and at most ${LIMITS.greeks} fit. ${remedy}`,
    );
  }
  return [...requests];
}

import type { Problem } from "../../analysis/problem.ts";
import { invalidJob } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { quote, suggest } from "../../base/suggest.ts";
import { input } from "../../compiler/formula/expression.ts";
import { dependenceOn } from "../../compiler/formula/traverse.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import { MATURITY } from "../../market/dates.ts";
import type { Model, Parameter } from "../../models/model.ts";
import { rightsOf } from "../../products/contract.ts";
import type { Timeline } from "../../simulate/grid.ts";

export interface GreekRequest {
  name: string;
  parameter: Parameter;
  order: 1 | 2;
  /** Turns the derivative into the Greek. */
  factor: number;
}

const NAMED = ["delta", "gamma", "vega", "rho", "theta"];

/** The value bends over the time to the first date, so theta's steps are measured by this many times that at most. */
const THETA_REACH = 4;

function namedGreek(name: string, model: Model, { maturity, room }: Timeline): GreekRequest[] {
  if (name === "theta") {
    const parameter = {
      name: MATURITY.name,
      path: MATURITY.name,
      least: maturity - room.down,
      most: maturity + room.up,
      reach: THETA_REACH * Math.min(room.down, room.up),
      isNonsmooth: model.behaviour.isNonsmoothInTime,
    };
    return [{ name, parameter, order: 1, factor: -1 }];
  }
  const { sensitivities } = model;
  const targets = sensitivities[name === "vega" || name === "rho" ? name : "delta"];
  return targets.map((parameter, i) => ({
    name: targets.length > 1 ? `${name}.S${i + 1}` : name,
    parameter,
    order: name === "gamma" ? 2 : 1,
    factor: name === "vega" ? (sensitivities.vegaFactor ?? 1) : 1,
  }));
}

/** A policy is trained for the variables that the paths carry, and is not the best one where those start elsewhere. */
function isPolicyTiedToStart({ model, payoff: { contract } }: Problem): boolean {
  const dependsOnPath = dependenceOn(
    ...model.dynamics.states,
    ...model.sensitivities.delta.map(({ path }) => input(path)),
  );
  const starts = [
    ...contract.variables.map(({ initial }) => initial),
    ...contract.opening.flatMap((action) => (action.kind === "set" ? [action.value] : [])),
  ];
  return rightsOf(contract).length > 0 && starts.some(dependsOnPath);
}

/** Resolves the job's names. A name without an asset's suffix stands for every asset. */
export function greekRequests(names: string[], prepared: PreparedJob): GreekRequest[] {
  const { model, payoff, timeline } = prepared;
  if (names.length === 0) return [];
  const offered: GreekRequest[] = [
    ...NAMED.flatMap((name) => namedGreek(name, model, timeline)),
    ...[...model.sensitivities.parameters, ...(payoff.parameters ?? [])].map(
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
    if (matches.some(({ order }) => order === 2) && isPolicyTiedToStart(prepared)) {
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

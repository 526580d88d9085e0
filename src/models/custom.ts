import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { quote, suggest } from "../base/suggest.ts";
import { type Expr, type Input, ifLess, input, TINY } from "../compiler/formula/expression.ts";
import { checkOwnNames } from "../compiler/formula/names.ts";
import { type DomainCheck, type Formula, parseFormula } from "../compiler/formula/parse.ts";
import { dependence, fold } from "../compiler/formula/traverse.ts";
import { correlationOf } from "../market/correlation.ts";
import { TIME } from "./clock.ts";
import type { ModelSpec } from "./index.ts";
import { flatRate, type Model, numbersOf, type Parameter, stateInputs, TIMELESS } from "./model.ts";
import { noiseCommutes, stiffnessOf } from "./probe.ts";
import { betweenDates, type Timed } from "./switches.ts";
import { tablesOf } from "./tables.ts";

type Spec = ModelSpec<"custom">;

const VOLATILITY_NAMES = ["volatility", "vol", "sigma", "σ"];

function checkNames(spec: Spec): void {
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

function checkSize(spec: Spec): void {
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

/** The nodes of these kinds that act on the state. */
function nodesOnState(formula: Formula, states: Input[], ...ops: string[]): { args: readonly Expr[] }[] {
  const moves = dependence(new Set(states.map(({ name }) => name)));
  const found: { args: readonly Expr[] }[] = [];
  fold(
    (node) =>
      "args" in node && ops.includes(node.op) && node.args.slice(0, 2).some(moves) && found.push(node),
  )(formula.value);
  return found;
}

/** A fractional power is built on a logarithm. Like a root, it is steep near 0. */
const STEEP = ["sqrt", "log"];

export function customModel(spec: Spec, maturity: number, keepIdentity: boolean): Model {
  checkNames(spec);
  checkSize(spec);
  const stateNames = Object.keys(spec.state);
  const states = stateInputs(stateNames.length);
  const assets = states.map((coordinate) => ({ coordinate }));
  const own = [...stateNames, ...Object.keys(spec.parameters)];
  // A name of the user's own hides the discount rate.
  const rate = input(own.includes("rate") ? "model.discountRate" : "model.rate");
  const constants = new Map<string, Expr>([
    ["rate", rate],
    ...Object.keys(spec.parameters).map((name) => [name, input(`model.${name}`)] as const),
  ]);
  const names = new Map([
    ["t", TIME],
    ...constants,
    ...stateNames.map((name, i) => [name, states[i]] as const),
  ]);

  const tables = tablesOf(spec.tables);
  const written: Timed[] = [];
  const inSpan = betweenDates(dependence(new Set(states.map(({ name }) => name))));
  function read(text: string | number, field: string): Formula {
    const formula = parseFormula(text, field, { names, functions: tables.functions });
    written.push({ formula: formula.value, field });
    const checks = formula.checks.map((check) => ({ ...check, violated: inSpan(check.violated) }));
    return { ...formula, value: inSpan(formula.value), checks };
  }

  const drift = stateNames.map((name) => read(spec.drift[name], `model.drift.${name}`));
  const diffusion = stateNames.map((name) =>
    spec.diffusion[name].map((text, j) => read(text, `model.diffusion.${name}[${j}]`)),
  );
  const formulas = [...drift, ...diffusion.flat()];
  const rough = formulas.some(
    (formula) => formula.jumps || nodesOnState(formula, states, ...STEEP).length > 0,
  );
  const edges = diffusion.flatMap((row, i) =>
    row.flatMap((formula, j) =>
      nodesOnState(formula, states, ...STEEP).map(
        ({ args: [a] }): DomainCheck => ({
          kind: "edge",
          violated: ifLess(2 * TINY, a, 0, 1),
          field: `model.diffusion.${stateNames[i]}[${j}]`,
        }),
      ),
    ),
  );
  const parameters: Parameter[] = [
    ...stateNames.map((name, i) => ({
      name: `model.${name}`,
      value: spec.state[name],
      starts: assets[i],
      rough,
    })),
    ...Object.entries(spec.parameters).map(([name, value]) => ({ name: `model.${name}`, value, rough })),
    { name: rate.name, value: spec.rate, typical: 0.1, rough },
  ];
  const correlation = correlationOf(spec.correlation, diffusion[0].length, "Brownian motion", keepIdentity);
  const underlying = spec.underlying ?? stateNames[0];
  const equation = {
    states,
    initial: stateNames.map((name) => input(`model.${name}`)),
    drift: drift.map(({ value }) => value),
    diffusion: diffusion.map((row) => row.map(({ value }) => value)),
    correlation,
    numbers: numbersOf(parameters, correlation, tables),
  };
  const volatility = VOLATILITY_NAMES.find((name) => own.includes(name));

  return {
    ...equation,
    type: spec.type,
    market: {
      ...flatRate(rate),
      functions: tables.functions,
      observables: new Map(stateNames.map((name, i) => [name, assets[i]])),
      constants,
      assets,
      underlying: assets[stateNames.indexOf(underlying)],
    },
    sensitivities: {
      parameters,
      delta: [`model.${underlying}`],
      vega: volatility ? [`model.${volatility}`] : [],
      rho: [rate.name],
      vegaFactor: 1,
    },
    behaviour: {
      isLognormal: false,
      commutes: noiseCommutes(equation, maturity),
      stiffness: stiffnessOf(equation, maturity),
      isRough: rough,
      hasExpansion: !rough && tables.functions.size === 0,
      diffusionJumps: diffusion
        .flat()
        .some((formula) => formula.jumps && nodesOnState(formula, states, "ifLess").length > 0),
    },
    timetable: { ...TIMELESS, formulas: written },
    checks: [...formulas.flatMap(({ checks }) => checks), ...edges],
  };
}

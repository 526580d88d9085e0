import { type Expr, type Input, ifLess, input, TINY } from "../compiler/formula/expression.ts";
import { type DomainCheck, type Formula, parseFormula } from "../compiler/formula/parse.ts";
import { dependenceOn, fold, joined } from "../compiler/formula/traverse.ts";
import { correlationOf } from "../market/correlation.ts";
import { flatDiscount } from "../market/curves.ts";
import { TIME } from "./clock.ts";
import { type CustomSpec, checkNames, checkSize, customDeclaration } from "./custom-keys.ts";
import { type Observable, stateInputs } from "./dynamics.ts";
import {
  correlationParameters,
  GENERAL_SCHEMES,
  type Model,
  type ModelSetting,
  type Parameter,
  parameterOf,
  SMOOTH,
} from "./model.ts";
import { milsteinTermExplodes, noiseCommutes, stiffnessOf } from "./probe.ts";
import { TYPICAL_RATE } from "./stocks.ts";
import { betweenDates, type PathDependence, type WrittenFormula } from "./switches.ts";
import { tablesOf } from "./tables.ts";

const VOLATILITY_NAMES = ["volatility", "vol", "sigma", "σ"];

/** The first argument of each operation of these kinds that acts on the state. */
function operandsOf({ value }: Formula, dependsOnPath: PathDependence, ...ops: string[]): Expr[] {
  const found: Expr[] = [];
  fold((node) => {
    if ("args" in node && ops.includes(node.op) && node.args.slice(0, 2).some(dependsOnPath))
      found.push(node.args[0]);
  })(value);
  return found;
}

const NOT_DISCOUNTED = {
  code: "not-discounted",
  message:
    'The parameter "rate" does not discount the payoff. To discount, give model.rate, which formulas can use.',
};

function build(spec: CustomSpec, setting: ModelSetting): Model {
  checkNames(spec);
  checkSize(spec);
  const stateNames = Object.keys(spec.state);
  const states = stateInputs(stateNames.length);
  const initial = stateNames.map((name) => input(`model.state.${name}`));
  const assets = states.map((coordinate) => ({ coordinate }));
  const rate = input("model.rate");
  const own = Object.keys(spec.parameters).map((name) => [name, input(`model.parameters.${name}`)] as const);
  const constants = new Map<string, Expr>([["rate", rate], ...own]);
  const names = new Map([
    ["t", TIME],
    ...constants,
    ...stateNames.map((name, i) => [name, states[i]] as const),
  ]);

  const tables = tablesOf(spec.tables);
  const written: WrittenFormula[] = [];
  const dependsOnPath = dependenceOn(...states);
  const inSpan = betweenDates(dependsOnPath);
  function read(text: string | number, field: string) {
    const formula = parseFormula(text, field, { names, functions: tables.functions });
    written.push({ formula: formula.value, field });
    const checks = formula.checks.map((check) => ({ ...check, violated: inSpan(check.violated) }));
    return { ...formula, value: inSpan(formula.value), checks, field };
  }

  const drift = stateNames.map((name) => read(spec.drift[name], `model.drift.${name}`));
  const diffusion = stateNames.map((name) =>
    spec.diffusion[name].map((text, j) => read(text, `model.diffusion.${name}[${j}]`)),
  );
  const formulas = [...drift, ...diffusion.flat()];
  // A fractional power is built on a logarithm. Like a root, it is steep near 0.
  const underRoots = (formula: Formula) => operandsOf(formula, dependsOnPath, "sqrt", "log");
  const isNonsmooth = formulas.some((formula) => formula.jumps || underRoots(formula).length > 0);
  const edges = diffusion
    .flat()
    .flatMap((formula) =>
      underRoots(formula).map(
        (a): DomainCheck => ({ kind: "edge", violated: ifLess(2 * TINY, a, 0, 1), field: formula.field }),
      ),
    );
  const byName = new Map<string, Parameter>();
  const addParameter = (name: string, number: Input, starts?: Observable) =>
    byName.set(name, parameterOf(number, { name: `model.${name}`, starts, isNonsmooth }));
  for (const [i, name] of stateNames.entries()) addParameter(name, initial[i], assets[i]);
  for (const [name, number] of own) addParameter(name, number);
  // A name of the user's own hides the discount rate.
  const rho = parameterOf(rate, {
    name: byName.has("rate") ? "model.discountRate" : rate.name,
    typical: TYPICAL_RATE,
    isNonsmooth,
  });
  const firstOf = (candidates: string[]) => candidates.flatMap((name) => byName.get(name) ?? []).slice(0, 1);
  const underlying = spec.underlying ?? stateNames[0];
  const motions = diffusion[0].length;
  const correlation = correlationOf(spec.correlation, motions, "Brownian motion", setting.movesCorrelation);
  const equation = {
    dynamics: {
      states,
      initial,
      drift: drift.map(({ value }) => value),
      diffusion: diffusion.map((row) => row.map(({ value }) => value)),
      correlation: correlation?.formulas,
    },
    numbers: joined(setting.numbers, correlation?.numbers, tables.numbers),
  };
  const diffusionJumps = diffusion
    .flat()
    .some((formula) => formula.jumps && operandsOf(formula, dependsOnPath, "ifLess").length > 0);

  return {
    dynamics: {
      ...equation.dynamics,
      assets,
      underlying: assets[stateNames.indexOf(underlying)],
      rate,
      discount: flatDiscount(rate, TIME),
      checks: [...formulas.flatMap(({ checks }) => checks), ...edges],
      commutes: noiseCommutes(equation, setting.maturity),
      mayExplode: true,
    },
    numbers: equation.numbers,
    names: {
      observables: new Map(stateNames.map((name, i) => [name, assets[i]])),
      constants,
      functions: tables.functions,
    },
    ownDates: { knots: [], formulas: written },
    sensitivities: {
      parameters: [...byName.values(), rho, ...correlationParameters(correlation?.matrix ?? [], "W")],
      delta: firstOf([underlying]),
      vega: firstOf(VOLATILITY_NAMES),
      rho: [rho],
    },
    behaviour: {
      ...SMOOTH,
      stiffness: stiffnessOf(equation, setting.maturity),
      isNonsmoothInTime: isNonsmooth,
      hasExpansion: !isNonsmooth && tables.functions.size === 0,
    },
    schemes() {
      const able = GENERAL_SCHEMES.filter((name) => !diffusionJumps || name !== "ninomiya-victoir");
      return isNonsmooth && milsteinTermExplodes(equation) ? able.toReversed() : able;
    },
    refusals: { "ninomiya-victoir": 'solves another equation where the diffusion jumps. Use "euler".' },
    notices: spec.rate === 0 && spec.parameters.rate ? [NOT_DISCOUNTED] : [],
  };
}

export const custom = { ...customDeclaration, build };

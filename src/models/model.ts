// A model states its dynamics and what it can do, and nothing else asks which model it is.
//
// To add one, declare its keys with `declareModel`, write a `build` that turns their values into a `Model`, and list
// the two in index.ts. Its formulas name each key by its path, as `input("model.spot")`, so that new values compile
// nothing. Only `dynamics` and `numbers` enter a price; the rest finds dates, Greeks and a good method.
// clark-cameron.ts is the shortest example, and stocks.ts has the rates, dividends and jumps that stocks share.

import type { Warning } from "../base/warning.ts";
import type { Expr, Input } from "../compiler/formula/expression.ts";
import type { OwnFunction } from "../compiler/formula/parse.ts";
import type { Numbers } from "../compiler/formula/traverse.ts";
import type { Forward } from "../market/black.ts";
import { correlationInput, correlationNumbers, type Matrix } from "../market/correlation.ts";
import type { Series } from "../market/dates.ts";
import type { Horizon } from "../market/times.ts";
import type { Declaration } from "../schema/keys.ts";
import type { SchemeName } from "../schema/method.ts";
import type { Dynamics, Observable } from "./dynamics.ts";
import type { WrittenFormula } from "./switches.ts";

export interface Model {
  /** The equation, its assets and its discounting. */
  dynamics: Dynamics;
  /** A value for each input of its formulas: the job's own numbers, and any that it has worked out from them. */
  numbers: Numbers;
  names: Names;
  ownDates: OwnDates;
  sensitivities: Sensitivities;
  behaviour: Behaviour;
  /** The schemes that can step it, the quickest first. `followsPath` if the payoff looks at more than the end. */
  schemes(followsPath: boolean): SchemeName[];
  /** Why a scheme that suits other models cannot step this one, and the remedy. */
  refusals?: Partial<Record<SchemeName, string>>;
  /** For a stock, whose time is in years: its forward for the maturity. Of several stocks, the first's. */
  forward?(): Forward;
  /** Warnings about its keys. */
  notices?: Warning[];
}

/** What a model is built for. */
export interface ModelSetting extends Horizon {
  /** The job's, each under its path. */
  numbers: Numbers;
  /** False if the scheme is to step the equation as users know it, and not in the logarithms of prices. */
  mayUseLogs: boolean;
  /** True if a Greek moves the correlations, so that even those of 0 must be numbers. */
  movesCorrelation: boolean;
}

/** A kind of model: its keys, and how it is made from them. */
export interface ModelType<Spec = never> extends Declaration {
  build(spec: Spec, setting: ModelSetting): Model;
}

/** What a payoff's formulas may name. */
export interface Names {
  observables: ReadonlyMap<string, Observable>;
  constants?: ReadonlyMap<string, Expr>;
  functions?: ReadonlyMap<string, OwnFunction>;
}

/** The model's own dates. Each is a point of the grid. */
export interface OwnDates {
  /** Where a curve's forward value changes. */
  knots: Series[];
  cashDividends?: Series;
  /** The user's formulas, which may switch with the time. */
  formulas: WrittenFormula[];
}

/** A number by which a Greek may differentiate. */
export interface Parameter {
  /** The Greek's, such as `model.volatility.S2`. */
  name: string;
  /** The number's, such as `model.volatility[1]`. */
  path: string;
  least?: number;
  most?: number;
  /** A finite difference moves it by a share of its value, or of this if that is larger. */
  typical?: number;
  /** An upper limit on the size of which that share is taken. */
  reach?: number;
  /** The observable that starts at this value. */
  starts?: Observable;
  /** True if paths are not differentiable in it, so that its Greek must be a finite difference. */
  isNonsmooth?: boolean;
  /** The inputs that change when it takes this value, if that is more than itself; undefined if it cannot. */
  inputsAt?(value: number): Map<string, number> | undefined;
}

/** A parameter whose Greek has the name of its path. */
export function parameterOf({ name }: Input, more?: Partial<Parameter>): Parameter {
  return { name, path: name, ...more };
}

/** What Greeks may differentiate by. */
export interface Sensitivities {
  parameters: Parameter[];
  /** Those of the named Greeks, one for each asset. */
  delta: Parameter[];
  vega: Parameter[];
  rho: Parameter[];
  /** Turns the derivative by vega's parameter into vega. Default 1. */
  vegaFactor?: number;
}

/** How the paths behave. This chooses methods and guards, and never enters a value. */
export interface Behaviour {
  /** Each asset's volatility depends on the time alone. */
  isLognormal: boolean;
  /** The fastest rate of change, per year: an explicit step should be shorter than its inverse. */
  stiffness: number;
  /** Paths are not differentiable in the maturity, so that theta must be a finite difference. */
  isNonsmoothInTime: boolean;
  /** The bias is a power series in the step. It is not where paths reach a boundary. */
  hasExpansion: boolean;
  /** Why the asset's mean may rest on paths too rare to be drawn, if it may. */
  heavyTails?: string;
}

/** The behaviour of an equation with smooth, bounded coefficients, for models to depart from. */
export const SMOOTH: Behaviour = {
  isLognormal: false,
  stiffness: 0,
  isNonsmoothInTime: false,
  hasExpansion: true,
};

/** The schemes that need nothing of a model but its equation. */
export const GENERAL_SCHEMES: SchemeName[] = ["milstein", "ninomiya-victoir", "euler"];

/** One for each entry below the diagonal. In its name, `letter` and a number stand for each Brownian motion. */
export function correlationParameters(matrix: Matrix, letter: string): Parameter[] {
  return matrix.flatMap((row, i) =>
    row.slice(0, i).map((_, j) => ({
      name: `model.correlation${matrix.length === 2 ? "" : `.${letter}${j + 1}.${letter}${i + 1}`}`,
      path: correlationInput(i, j).name,
      least: -1,
      most: 1,
      typical: 1,
      isNonsmooth: true,
      inputsAt: (value: number) =>
        correlationNumbers(matrix.with(i, matrix[i].with(j, value)).with(j, matrix[j].with(i, value))),
    })),
  );
}

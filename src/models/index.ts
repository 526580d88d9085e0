import * as v from "valibot";
import { LIMITS } from "../base/limits.ts";
import { cashDividends, correlation, DIVIDEND, jumps, rate } from "../market/keys.ts";
import {
  ANY_NUMBER,
  byName,
  curvePerAsset,
  declareModel,
  listOf,
  namedFormulaLists,
  namedFormulas,
  namedNumbers,
  number,
  numberOrCurve,
  optional,
  pair,
  perAsset,
  required,
  type SpecOf,
  stateName,
  structure,
  withDefault,
} from "../schema/keys.ts";
import { CORRELATION, NOT_NEGATIVE, RATE, SPOT, VARIANCE, VOLATILITY } from "../schema/quantities.ts";

const SPOT_ALIASES = [
  "spot price",
  "underlying price",
  "stock price",
  "share price",
  "asset price",
  "spot rate",
  "spot ref",
  "spot level",
  "spot px",
  "underlying spot",
  "und price",
  "fx spot",
  "s0",
  "s",
];

const blackScholes = declareModel({
  type: "black-scholes",
  label: "Black–Scholes",
  help: "One or more lognormal assets.",
  keys: {
    spot: required(
      perAsset({ ...SPOT, label: "Spot", help: "Each asset's price now.", aliases: SPOT_ALIASES }),
      100,
    ),
    volatility: required(
      curvePerAsset({
        ...VOLATILITY,
        label: "Volatility",
        help: "Per year, as a fraction: 0.2 for 20 %. Or a curve of implied volatilities.",
        aliases: ["vol", "implied vol", "implied volatility", "impl vol", "imp vol", "ivol", "iv"],
      }),
      0.2,
    ),
    rate,
    dividend: withDefault(curvePerAsset(DIVIDEND), 0),
    correlation,
    cashDividends,
    jumps,
  },
});

const heston = declareModel({
  type: "heston",
  label: "Heston",
  help: "One asset whose variance is random and reverts to a mean.",
  keys: {
    spot: required(number({ ...SPOT, label: "Spot", help: "The asset's price now." }), 100),
    rate,
    dividend: withDefault(numberOrCurve(DIVIDEND), 0),
    v0: required(
      number({
        ...VARIANCE,
        label: "Variance v₀",
        help: "The initial variance.",
        aliases: ["initial variance"],
      }),
      0.04,
    ),
    kappa: required(
      number({
        label: "Reversion κ",
        help: "The speed of mean reversion.",
        aliases: ["mean reversion"],
        unit: "per-year",
        range: NOT_NEGATIVE,
        slider: { min: 0, max: 10, step: 0.01 },
      }),
      2,
    ),
    theta: required(
      number({
        ...VARIANCE,
        label: "Long run θ",
        help: "The long-run variance.",
        aliases: ["long-run variance", "long-term variance"],
      }),
      0.04,
    ),
    sigma: required(
      number({
        ...VOLATILITY,
        label: "Vol of vol σ",
        help: "The volatility of the variance.",
        aliases: ["vol of vol", "vol vol"],
        slider: { min: 0, max: 1.5, step: 0.005 },
      }),
      0.25,
    ),
    rho: required(
      number({ ...CORRELATION, label: "Correlation ρ", help: "Between the asset and its variance." }),
      -0.5,
    ),
    cashDividends,
    jumps,
  },
});

const clarkCameron = declareModel({
  type: "clark-cameron",
  label: "Clark–Cameron",
  help: "dx1 = dW1 and dx2 = x1 dW2, with x2 as the underlying.",
  keys: {
    initial: withDefault(
      pair({
        label: "Initial state",
        entries: ["Initial x₁", "Initial x₂"],
        help: "The values of x1 and x2 now.",
        unit: "price",
        range: ANY_NUMBER,
        slider: { min: -2, max: 3, step: 0.01 },
      }),
      [1, 1],
      { start: [1, 1] },
    ),
  },
});

const POINTS = listOf(ANY_NUMBER, LIMITS.tablePoints);
const TABLE = v.strictObject({
  x: POINTS,
  y: v.optional(POINTS),
  values: listOf(
    v.union([ANY_NUMBER, POINTS], "must be a number, or with y a list of numbers"),
    LIMITS.tablePoints,
  ),
});

const custom = declareModel({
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

/** In the order of the app's menu. */
export const MODELS = [blackScholes, heston, clarkCameron, custom];

export type ModelSpec<Type = string> = Extract<SpecOf<(typeof MODELS)[number]>, { type: Type }>;

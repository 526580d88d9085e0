import { invalidJob } from "../base/errors.ts";
import { mul, square, sub, ZERO } from "../compiler/formula/expression.ts";
import { joined, numberOf } from "../compiler/formula/traverse.ts";
import { correlationOf } from "../market/correlation.ts";
import { volatilityCurve } from "../market/curves.ts";
import { cashDividends, correlation, DIVIDEND, rate } from "../market/keys.ts";
import { curvePerAsset, declareModel, perAsset, required, type SpecOf, withDefault } from "../schema/keys.ts";
import { SPOT, VOLATILITY } from "../schema/quantities.ts";
import { SPAN_MIDDLE } from "./clock.ts";
import { stateInputs } from "./dynamics.ts";
import { jumpsKey } from "./jumps.ts";
import {
  correlationParameters,
  GENERAL_SCHEMES,
  type Model,
  type ModelSetting,
  parameterOf,
  SMOOTH,
} from "./model.ts";
import { forEachAsset, heavyTailsOf, stocksOf } from "./stocks.ts";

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

const declared = declareModel({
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
    jumps: jumpsKey,
  },
});

type Spec = SpecOf<typeof declared>;

const PER_ASSET = ["spot", "volatility", "dividend"] as const;

function assetCount(spec: Spec): number {
  const lengthOf = (key: (typeof PER_ASSET)[number]) => (spec[key] as unknown[]).length;
  const lists = PER_ASSET.filter((key) => Array.isArray(spec[key]));
  if (lists.length === 0) return spec.correlation?.length ?? 1;
  const count = lengthOf(lists[0]);
  const odd = lists.find((key) => lengthOf(key) !== count);
  if (!odd) return count;
  const problem = `has ${lengthOf(odd)} entries, but model.${lists[0]} has ${count}`;
  throw invalidJob(`model.${odd}`, `${problem}. Give one an asset, or one number for all.`);
}

/**
 * A curve that can fall by less than this share has a forward variance near 0, too steep a root for a pathwise vega.
 */
const ROOM_FOR_SLOPE = 0.01;

/** The states are log(S / spot), in which every step is exact; or S itself, if the scheme asks for that. */
function build(spec: Spec, setting: ModelSetting): Model {
  const { maturity, mayUseLogs: inLogs } = setting;
  const count = assetCount(spec);
  const states = stateInputs(count);
  const correlation = correlationOf(spec.correlation, count, "asset", setting.movesCorrelation);
  const stocks = stocksOf(spec, states, count, inLogs, setting);
  const curves = forEachAsset("model.volatility", spec.volatility, count, (own, key) => ({
    name: key.name,
    ...volatilityCurve(own, key, setting),
  }));
  const sigma = curves.map((curve) => curve.forwardAt(SPAN_MIDDLE));
  const vega = curves.map(({ name, level, leastLevel, largest, numbers }) => {
    const isNonsmooth = numberOf(numbers, level.name) - leastLevel <= ROOM_FOR_SLOPE * largest;
    return parameterOf(level, { name, least: leastLevel, typical: 0.05, isNonsmooth });
  });
  const variance = Math.max(...curves.map(({ largest }) => largest)) ** 2;
  const observables = new Map(stocks.dynamics.assets.map((asset, i) => [`S${i + 1}`, asset]));
  if (count === 1) observables.set("S", stocks.dynamics.assets[0]);

  return {
    dynamics: {
      ...stocks.dynamics,
      states,
      initial: stocks.initial,
      drift: stocks.growth.map((growth, i) =>
        inLogs ? sub(growth, mul(0.5, square(sigma[i]))) : mul(growth, states[i]),
      ),
      diffusion: states.map((S, i) => states.map((_, j) => (i === j ? mul(sigma[i], inLogs ? 1 : S) : ZERO))),
      correlation: correlation?.formulas,
      commutes: true,
      isGaussian: inLogs,
    },
    numbers: joined(
      setting.numbers,
      correlation?.numbers,
      stocks.numbers,
      ...curves.map(({ numbers }) => numbers),
    ),
    names: { observables },
    ownDates: {
      ...stocks.ownDates,
      knots: [...stocks.ownDates.knots, ...curves.flatMap(({ knots }) => knots)],
    },
    sensitivities: {
      ...stocks.sensitivities,
      parameters: [
        ...stocks.sensitivities.parameters,
        ...vega,
        ...correlationParameters(correlation?.matrix ?? [], "S"),
      ],
      vega,
    },
    behaviour: {
      ...SMOOTH,
      isLognormal: true,
      isNonsmoothInTime: Boolean(spec.jumps),
      stiffness: inLogs ? 0 : Math.max(2 * variance, stocks.carry),
      heavyTails: heavyTailsOf(spec, variance * maturity, maturity),
    },
    schemes: () => ["exact", ...GENERAL_SCHEMES],
    forward: stocks.forward,
  };
}

export const blackScholes = { ...declared, build };

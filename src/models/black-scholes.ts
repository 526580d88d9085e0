import { invalidJob } from "../base/errors.ts";
import { input, mul, square, sub, ZERO } from "../compiler/formula/expression.ts";
import { correlationOf } from "../market/correlation.ts";
import { type Key, rateTerm, volatilityTerm } from "../market/curves.ts";
import { cashDividendsOf } from "../market/dividends.ts";
import type { Horizon } from "../market/times.ts";
import type { ModelSpec } from "./index.ts";
import { jumpsOf } from "./jumps.ts";
import {
  type Model,
  NO_NAMES,
  numbersOf,
  type Observable,
  type Parameter,
  SMOOTH,
  stateInputs,
} from "./model.ts";

type Spec = ModelSpec<"black-scholes">;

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

/** In S as written, or in log(S / spot), where every step is exact. */
export function blackScholes(spec: Spec, horizon: Horizon, inLogs: boolean, keepIdentity: boolean): Model {
  const count = assetCount(spec);
  const states = stateInputs(count);
  const correlation = correlationOf(spec.correlation, count, "asset", keepIdentity);
  function perAsset<Given, Made>(
    field: string,
    given: Given | Given[],
    make: (own: Given, key: Key) => Made,
  ): Made[] {
    return states.map((_, i) => {
      const name = count > 1 ? `${field}.S${i + 1}` : field;
      return Array.isArray(given)
        ? make(given[i], { name, field: `${field}[${i}]` })
        : make(given, { name, field });
    });
  }
  const spots = perAsset("model.spot", spec.spot, (value, { name }) => ({ name, value }));
  const volatilities = perAsset("model.volatility", spec.volatility, (own, key) =>
    volatilityTerm(own, key, horizon),
  );
  const dividends = perAsset("model.dividend", spec.dividend, (own, key) => rateTerm(own, key, horizon));
  const rate = rateTerm(spec.rate, { name: "model.rate", field: "model.rate" }, horizon);
  const terms = [rate, ...volatilities, ...dividends];

  const spot = spots.map(({ name }) => input(name));
  const sigma = volatilities.map(({ forward }) => forward);
  const assets = states.map(
    (coordinate, i): Observable => ({ coordinate, scale: inLogs ? spot[i] : undefined }),
  );
  const { jumps, compensator, parameters: ofJumps } = jumpsOf(spec.jumps, assets, horizon.maturity);
  const growth = dividends.map(({ forward }) => sub(sub(rate.forward, forward), compensator));
  const observables = new Map(assets.map((asset, i) => [`S${i + 1}`, asset]));
  if (count === 1) observables.set("S", assets[0]);

  const parameters: Parameter[] = [
    ...spots.map(({ name, value }, i) => ({ name, value, least: 0, starts: assets[i] })),
    ...[...volatilities, ...dividends, rate].map(({ parameter }) => parameter),
    ...ofJumps,
  ];
  const speeds = volatilities.map(({ largest }, i) =>
    Math.max(2 * largest ** 2, Math.abs(rate.parameter.value - dividends[i].parameter.value)),
  );
  const cash = cashDividendsOf(spec.cashDividends, assets, horizon);

  return {
    type: spec.type,
    states,
    initial: inLogs ? states.map(() => ZERO) : spot,
    drift: states.map((S, i) => (inLogs ? sub(growth[i], mul(0.5, square(sigma[i]))) : mul(growth[i], S))),
    diffusion: states.map((S, i) => states.map((_, j) => (i === j ? mul(sigma[i], inLogs ? 1 : S) : ZERO))),
    correlation,
    numbers: numbersOf(parameters, correlation, cash, ...terms),
    market: {
      rate: rate.forward,
      discount: rate.discount,
      functions: NO_NAMES,
      observables,
      constants: NO_NAMES,
      assets,
      underlying: count === 1 ? assets[0] : undefined,
    },
    sensitivities: {
      parameters,
      delta: spot.map(({ name }) => name),
      vega: volatilities.map(({ parameter }) => parameter.name),
      rho: [rate.parameter.name],
      vegaFactor: 1,
    },
    behaviour: {
      ...SMOOTH,
      isLognormal: true,
      isRough: Boolean(jumps),
      commutes: true,
      stiffness: inLogs ? 0 : Math.max(...speeds),
    },
    timetable: {
      knots: rate.knots.concat(...[...volatilities, ...dividends].map(({ knots }) => knots)),
      drops: cash.drops,
      formulas: [],
    },
    jumps,
    checks: [],
  };
}

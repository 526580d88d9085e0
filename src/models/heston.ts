import {
  add,
  div,
  type Expr,
  exp,
  ifLess,
  input,
  mul,
  neg,
  ONE,
  positive,
  root,
  sqrt,
  square,
  sub,
  ZERO,
} from "../compiler/formula/expression.ts";
import { rateTerm } from "../market/curves.ts";
import { cashDividendsOf } from "../market/dividends.ts";
import type { Horizon } from "../market/times.ts";
import type { ModelSpec } from "./index.ts";
import { jumpsOf } from "./jumps.ts";
import { type Flows, type Model, NO_NAMES, numbersOf, type Parameter, SMOOTH, stateInputs } from "./model.ts";

const [spot, v0, kappa, theta, sigma, rho] = "spot v0 kappa theta sigma rho"
  .split(" ")
  .map((key) => input(`model.${key}`));
const rhoBar = root(sub(1, square(rho)));

export const HESTON = { kappa, theta, sigma, rho, rhoBar };

/** Between jumps a step's length is random, so the GPU takes these integrals, and would lose their digits below this. */
const SERIES_BELOW = 0.1;

/** The integral of exp(-κs) from 0 to `duration`, and the integral of that; both hold as κ → 0. */
export function decayIntegrals(duration: Expr): [Expr, Expr] {
  const x = mul(kappa, duration);
  const series = [7, 6, 5, 4, 3].reduce((higher, k) => sub(1, mul(1 / k, x, higher)), ONE);
  const second = ifLess(x, SERIES_BELOW, mul(0.5, series), div(add(x, -1, exp(neg(x))), square(x)));
  return [mul(duration, sub(1, mul(x, second))), mul(square(duration), second)];
}

const flowsFor = (growth: Expr): Flows => ({
  drift([x, v], _time, duration) {
    const [once, twice] = decayIntegrals(duration);
    const inflow = sub(mul(kappa, theta), mul(0.25, square(sigma)));
    const steady = sub(mul(sub(growth, mul(0.25, rho, sigma)), duration), mul(0.5, inflow, twice));
    return [
      add(x, sub(steady, mul(0.5, once, v))),
      positive(add(v, sub(mul(inflow, once), mul(kappa, once, v)))),
    ];
  },
  motion(index, [x, v], _time, distance) {
    const shift = mul(0.5, sigma, index === 0 ? rho : rhoBar, distance);
    const moved = index === 0 ? add(x, mul(distance, add(sqrt(v), mul(0.5, shift)))) : x;
    return [moved, square(add(sqrt(v), shift))];
  },
});

/** The states are log(S / spot) and v; a negative v counts as 0 (full truncation). */
export function heston(spec: ModelSpec<"heston">, horizon: Horizon): Model {
  const [rate, dividend] = (["rate", "dividend"] as const).map((key) =>
    rateTerm(spec[key], { name: `model.${key}`, field: `model.${key}` }, horizon),
  );
  const states = stateInputs(2);
  const asset = { coordinate: states[0], scale: spot };
  const { jumps, compensator, parameters: ofJumps } = jumpsOf(spec.jumps, [asset], horizon.maturity);
  const growth = sub(sub(rate.forward, dividend.forward), compensator);
  const v = positive(states[1]);
  const volatility = sqrt(v);
  const parameters: Parameter[] = [
    { name: spot.name, value: spec.spot, least: 0, starts: asset },
    rate.parameter,
    dividend.parameter,
    { name: v0.name, value: spec.v0, least: 0, typical: 0.01, rough: true },
    { name: kappa.name, value: spec.kappa, least: 0, typical: 0.5, rough: true },
    { name: theta.name, value: spec.theta, least: 0, typical: 0.01, rough: true },
    { name: sigma.name, value: spec.sigma, least: 0, typical: 0.2, rough: true },
    { name: rho.name, value: spec.rho, least: -1, most: 1, typical: 1, rough: true },
    ...ofJumps,
  ];
  const cash = cashDividendsOf(spec.cashDividends, [asset], horizon);
  return {
    type: spec.type,
    states,
    initial: [ZERO, v0],
    drift: [sub(growth, mul(0.5, v)), mul(kappa, sub(theta, v))],
    diffusion: [
      [volatility, ZERO],
      [mul(sigma, rho, volatility), mul(sigma, rhoBar, volatility)],
    ],
    numbers: numbersOf(parameters, rate, dividend, cash),
    market: {
      rate: rate.forward,
      discount: rate.discount,
      functions: NO_NAMES,
      observables: new Map().set("S", asset).set("v", { coordinate: v }),
      constants: NO_NAMES,
      assets: [asset],
      underlying: asset,
    },
    sensitivities: {
      parameters,
      delta: [spot.name],
      vega: [v0.name],
      rho: [rate.parameter.name],
      // Vega is per unit of the initial volatility, the root of v0.
      vegaFactor: 2 * Math.sqrt(spec.v0),
    },
    behaviour: {
      ...SMOOTH,
      stiffness: Math.max(spec.kappa, spec.sigma),
      isRough: true,
      // Feller's condition, which keeps the variance off 0.
      hasExpansion: 2 * spec.kappa * spec.theta >= spec.sigma ** 2,
    },
    timetable: { knots: [...rate.knots, ...dividend.knots], drops: cash.drops, formulas: [] },
    jumps,
    checks: [],
    flows: flowsFor(growth),
  };
}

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
import { joined } from "../compiler/formula/traverse.ts";
import { cashDividends, DIVIDEND, rate } from "../market/keys.ts";
import { declareModel, number, numberOrCurve, required, type SpecOf, withDefault } from "../schema/keys.ts";
import type { SchemeName } from "../schema/method.ts";
import { CORRELATION, NOT_NEGATIVE, SPOT, VARIANCE, VOLATILITY } from "../schema/quantities.ts";
import { DISTANCE, type Flows, stateInputs } from "./dynamics.ts";
import { jumpsKey } from "./jumps.ts";
import { type Model, type ModelSetting, parameterOf, SMOOTH } from "./model.ts";
import { heavyTailsOf, stocksOf } from "./stocks.ts";

const declared = declareModel({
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
        largestLikely: 10,
      }),
      0.25,
    ),
    rho: required(
      number({ ...CORRELATION, label: "Correlation ρ", help: "Between the asset and its variance." }),
      -0.5,
    ),
    cashDividends,
    jumps: jumpsKey,
  },
});

type Spec = SpecOf<typeof declared>;

const [v0, kappa, theta, sigma, rho] = "v0 kappa theta sigma rho"
  .split(" ")
  .map((key) => input(`model.${key}`));
const rhoBar = root(sub(1, square(rho)));

export const HESTON = { kappa, theta, sigma, rho, rhoBar };

/** Below this κ × duration a series is used, as the closed form loses its digits in single precision. */
const SERIES_BELOW = 0.1;

/** The integral of exp(-κs) from 0 to `duration`, and the integral of that; both hold as κ → 0. */
export function decayIntegrals(duration: Expr): [Expr, Expr] {
  const x = mul(kappa, duration);
  const series = [7, 6, 5, 4, 3].reduce((higher, k) => sub(1, mul(1 / k, x, higher)), ONE);
  const second = ifLess(x, SERIES_BELOW, mul(0.5, series), div(add(x, -1, exp(neg(x))), square(x)));
  return [mul(duration, sub(1, mul(x, second))), mul(square(duration), second)];
}

function flowsOf([x, v]: Expr[], growth: Expr): Flows {
  const [once, twice] = decayIntegrals(DISTANCE);
  const inflow = sub(mul(kappa, theta), mul(0.25, square(sigma)));
  const steady = sub(mul(sub(growth, mul(0.25, rho, sigma)), DISTANCE), mul(0.5, inflow, twice));
  const [first, second] = [rho, rhoBar].map((share) => mul(0.5, sigma, share, DISTANCE));
  return {
    drift: [
      add(x, sub(steady, mul(0.5, once, v))),
      positive(add(v, sub(mul(inflow, once), mul(kappa, once, v)))),
    ],
    motions: [
      [add(x, mul(DISTANCE, add(sqrt(v), mul(0.5, first)))), square(add(sqrt(v), first))],
      [x, square(add(sqrt(v), second))],
    ],
  };
}

/** When the asset's second moment becomes infinite (Andersen and Piterbarg). */
function explosionTime({ kappa, sigma, rho }: Spec): number {
  const b = 2 * rho * sigma - kappa;
  const discriminant = b * b - 2 * sigma * sigma;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return (2 * Math.atan2(root, b)) / root;
  return b <= 0 ? Infinity : root === 0 ? 2 / b : Math.log((b + root) / (b - root)) / root;
}

/**
 * Below these degrees of freedom, 4κθ / σ², the variance is so often near 0 that drawing it exactly is quickest. A
 * payoff that follows the path takes short steps in any case, which helps the cheaper schemes.
 */
const EXACT_VARIANCE_BELOW = { atMaturity: 2, onPath: 0.55 };

function schemesOf(spec: Spec): Pick<Model, "schemes" | "refusals"> {
  const isBelow = (degrees: number) => 4 * spec.kappa * spec.theta < degrees * spec.sigma ** 2;
  const turnsNegative = isBelow(1 - 1e-12);
  const cheap: SchemeName[] = [
    ...(turnsNegative ? [] : (["ninomiya-victoir"] as const)),
    "qe",
    "milstein",
    "euler",
  ];
  return {
    schemes: (followsPath) =>
      isBelow(EXACT_VARIANCE_BELOW[followsPath ? "onPath" : "atMaturity"])
        ? ["exact-variance", ...cheap]
        : [...cheap, "exact-variance"],
    refusals: {
      "ninomiya-victoir":
        'needs 4 kappa theta ≥ sigma², or the variance turns negative. Use "qe" or "exact-variance".',
    },
  };
}

const VARIANCE_PARAMETERS = [
  parameterOf(v0, { least: 0, typical: 0.01, isNonsmooth: true }),
  parameterOf(kappa, { least: 0, typical: 0.5, isNonsmooth: true }),
  parameterOf(theta, { least: 0, typical: 0.01, isNonsmooth: true }),
  parameterOf(sigma, { least: 0, typical: 0.2, isNonsmooth: true }),
  parameterOf(rho, { least: -1, most: 1, typical: 1, isNonsmooth: true }),
];

/** The states are log(S / spot) and v; a negative v counts as 0 (full truncation). */
function build(spec: Spec, setting: ModelSetting): Model {
  const states = stateInputs(2);
  const stock = stocksOf(spec, states, 1, true, setting);
  const [growth] = stock.growth;
  const v = positive(states[1]);
  const volatility = sqrt(v);
  const explosion = explosionTime(spec);
  return {
    dynamics: {
      ...stock.dynamics,
      states,
      initial: [...stock.initial, v0],
      drift: [sub(growth, mul(0.5, v)), mul(kappa, sub(theta, v))],
      diffusion: [
        [volatility, ZERO],
        [mul(sigma, rho, volatility), mul(sigma, rhoBar, volatility)],
      ],
      flows: flowsOf(states, growth),
    },
    numbers: joined(setting.numbers, stock.numbers),
    names: { observables: new Map(Object.entries({ S: stock.dynamics.assets[0], v: { coordinate: v } })) },
    ownDates: stock.ownDates,
    sensitivities: {
      ...stock.sensitivities,
      parameters: [...stock.sensitivities.parameters, ...VARIANCE_PARAMETERS],
      // Vega is per unit of the initial volatility, the root of v0.
      vega: [VARIANCE_PARAMETERS[0]],
      vegaFactor: 2 * Math.sqrt(spec.v0),
    },
    behaviour: {
      ...SMOOTH,
      stiffness: Math.max(spec.kappa, spec.sigma),
      isNonsmoothInTime: true,
      // Feller's condition, which keeps the variance off 0.
      hasExpansion: 2 * spec.kappa * spec.theta >= spec.sigma ** 2,
      heavyTails:
        heavyTailsOf(spec, 0, setting.maturity) ??
        (setting.maturity < explosion
          ? undefined
          : `The asset's variance is infinite after ${explosion.toPrecision(3)} years`),
    },
    ...schemesOf(spec),
    forward: stock.forward,
  };
}

export const heston = { ...declared, build };

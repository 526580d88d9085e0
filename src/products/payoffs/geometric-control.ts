// An option on the geometric average of fixings moves almost as one on the arithmetic average does, and under
// Black–Scholes its mean is known. Simulating the difference leaves a thirtieth of the noise.

import {
  add,
  cdf,
  div,
  type Expr,
  exp,
  input,
  log,
  mul,
  sqrt,
  square,
  sub,
  ZERO,
} from "../../compiler/formula/expression.ts";
import { type Numbers, named } from "../../compiler/formula/traverse.ts";
import type { Instant } from "../../market/dates.ts";
import { MATURITY } from "../../market/dates.ts";
import { discountAt, type Observable, observe } from "../../models/dynamics.ts";
import { deviationOf } from "../../models/probe.ts";
import { type Contract, set, variable } from "../contract.ts";
import { intrinsic, type Setting } from "../payoff.ts";

const [FIXINGS, STRIKE, AMOUNT] = ["fixings", "strike", "amount"].map((key) => input(`control ${key}`));

/** Black's formula, undiscounted, for an amount whose logarithm has this mean and variance. */
function expected(option: "call" | "put", mean: Expr, variance: Expr): Expr {
  const side = option === "call" ? 1 : -1;
  const deviation = sqrt(variance);
  const d = div(sub(mean, log(STRIKE)), deviation);
  const forward = exp(add(mean, mul(0.5, variance)));
  return mul(side, sub(mul(forward, cdf(mul(side, add(d, deviation)))), mul(STRIKE, cdf(mul(side, d)))));
}

/** The numbers of a weighted sum of the dates, written in the maturity as the grid's times are. */
function weightedTime(name: string, dates: Instant[], maturity: number, weightOf: (index: number) => number) {
  const sum = (term: (date: Instant) => number) =>
    dates.reduce((total, date, i) => total + weightOf(i) * term(date), 0);
  const thetaShift = sum((date) => date.thetaShift);
  return {
    time: add(mul(input(`${name} theta shift`), MATURITY), input(`${name} offset`)),
    numbers: {
      [`${name} theta shift`]: thetaShift,
      [`${name} offset`]: sum((date) => date.time) - thetaShift * maturity,
    },
  };
}

/** So many options on the average of the fixings to come. Past ones have moved its strike. */
interface Option {
  amount: number;
  option: "call" | "put";
  strike: number;
  asset: Observable;
  /** A date that is listed several times is here as often. */
  dates: Instant[];
  /** How many times the present date counts. */
  weight: Expr;
}

/** The contract, whose one event is the fixings, with this control; undefined where its mean is not known. */
export function withGeometricControl(
  contract: Contract,
  { option, strike, amount, asset, dates, weight }: Option,
  { model, maturity }: Setting,
): { contract: Contract; numbers: Numbers } | undefined {
  const [fixings] = contract.events;
  const { dynamics, ownDates } = model;
  const { length } = dates;
  // With one date the two averages are the same, and nothing would be left to simulate.
  const applies =
    dynamics.isGaussian &&
    ownDates.knots.length === 0 &&
    !dynamics.exDividend &&
    !dynamics.jumps &&
    length > 1 &&
    dates[length - 1] !== dates[0] &&
    strike > 0 &&
    deviationOf(model, asset, maturity) > 0;
  if (!applies || !asset.scale) return undefined;

  const mean = weightedTime("mean fixing", dates, maturity, () => 1 / length);
  // Each date is the earlier one in this share of all pairs of fixings.
  const shared = weightedTime("shared time", dates, maturity, (i) => (2 * (length - i) - 1) / length ** 2);
  const [drift, volatility] = [dynamics.drift[0], dynamics.diffusion[0][0]];
  const known = expected(
    option,
    add(log(asset.scale), mul(drift, mean.time)),
    mul(square(volatility), shared.time),
  );

  const logs = variable(contract.variables.length, ZERO);
  const drawn = intrinsic(option, observe(asset, div(logs.input, FIXINGS)), STRIKE);
  return {
    contract: {
      ...contract,
      variables: [...contract.variables, logs],
      events: [
        {
          ...fixings,
          actions: [...fixings.actions, set(logs, add(logs.input, mul(weight, asset.coordinate)))],
        },
      ],
      varianceReduction: { control: mul(AMOUNT, discountAt(dynamics, MATURITY), sub(drawn, known)) },
    },
    numbers: named({
      [FIXINGS.name]: length,
      [STRIKE.name]: strike,
      [AMOUNT.name]: amount,
      ...mean.numbers,
      ...shared.numbers,
    }),
  };
}

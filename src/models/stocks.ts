// What all models of stocks share: a rate, dividends as yields or cash, and jumps. Here the market meets the paths.

import { invalidJob } from "../base/errors.ts";
import {
  div,
  type Expr,
  entry,
  exp,
  type Input,
  ifLess,
  input,
  positive,
  safeLog,
  sub,
  ZERO,
} from "../compiler/formula/expression.ts";
import { joined, named, numberOf } from "../compiler/formula/traverse.ts";
import { forwardOf } from "../market/black.ts";
import { type CurveKey, type CurveSpec, rateCurve } from "../market/curves.ts";
import { cashDividendsOf } from "../market/dividends.ts";
import type { Horizon, Time } from "../market/times.ts";
import { occurrenceOf, SPAN_MIDDLE, TIME } from "./clock.ts";
import type { Observable } from "./dynamics.ts";
import { JUMP_PARAMETERS, type JumpsSpec, jumpsOf, jumpVariance } from "./jumps.ts";
import { type Parameter, parameterOf } from "./model.ts";

interface StockSpec {
  spot: number | number[];
  rate: CurveSpec;
  dividend: CurveSpec | CurveSpec[];
  cashDividends?: { time: Time; amount: number }[];
  jumps?: JumpsSpec;
}

const CASH = "model.cashDividends";
/** The logarithm of a price of 0. It is so low that a geometric average with one such fixing is 0 too. */
const WIPED_OUT = -1e6;
/** Past this volatility² × maturity, most of a lognormal's mean lies on paths too rare to be drawn. */
const HEAVY_VARIANCE = 12;
/** A finite difference moves a rate by a share of this, as the rate itself may well be 0. */
export const TYPICAL_RATE = 0.1;

/** Reads a key that holds one value for all assets, or a list. Either way, each asset gets a number of its own. */
export function forEachAsset<Given, Made>(
  field: string,
  given: Given | Given[],
  count: number,
  make: (own: Given, key: CurveKey & { name: string }) => Made,
): Made[] {
  return Array.from({ length: count }, (_, i) => {
    const names =
      count > 1 ? { name: `${field}.S${i + 1}`, path: `${field}[${i}]` } : { name: field, path: field };
    return Array.isArray(given)
      ? make(given[i], { ...names, field: `${field}[${i}]` })
      : make(given, { ...names, field });
  });
}

function refuseSeveralAssets({ jumps, cashDividends }: StockSpec, count: number): void {
  const problem = `are for one asset, and the model has ${count}`;
  if (jumps) throw invalidJob("model.jumps", `${problem}. Remove them, or the other assets.`);
  if (cashDividends?.length) throw invalidJob(CASH, `${problem}. Give yields in model.dividend.`);
}

function exDividend({ coordinate, scale }: Observable): Expr {
  const amount = entry(CASH, occurrenceOf(CASH));
  if (!scale) return ifLess(0, amount, positive(sub(coordinate, amount)), coordinate);
  const left = sub(exp(coordinate), div(amount, scale));
  return ifLess(0, amount, ifLess(0, left, safeLog(left), WIPED_OUT), coordinate);
}

/** `variance` is that of the diffusion's logarithm by the maturity. */
export function heavyTailsOf({ jumps }: StockSpec, variance: number, maturity: number): string | undefined {
  const total = variance + (jumps ? maturity * jumpVariance(jumps) : 0);
  if (total <= HEAVY_VARIANCE) return undefined;
  return `volatility² × maturity${total > variance ? ", with the jumps," : ""} is ${total.toPrecision(3)}`;
}

/** The first `count` of the states are the stocks: their prices, or with `inLogs` log(price / spot). */
export function stocksOf(spec: StockSpec, states: Input[], count: number, inLogs: boolean, horizon: Horizon) {
  if (count > 1) refuseSeveralAssets(spec, count);
  const yieldOf = (given: CurveSpec, key: CurveKey & { name: string }) => {
    const curve = rateCurve(given, key, horizon);
    return { ...curve, parameter: parameterOf(curve.level, { name: key.name, typical: TYPICAL_RATE }) };
  };
  const [rate] = forEachAsset("model.rate", spec.rate, 1, yieldOf);
  const dividends = forEachAsset("model.dividend", spec.dividend, count, yieldOf);
  const spots = forEachAsset("model.spot", spec.spot, count, (value, { name, path }) => ({
    name,
    path,
    value,
  }));
  const assets = spots.map(
    ({ path }, i): Observable => ({ coordinate: states[i], scale: inLogs ? input(path) : undefined }),
  );
  const delta = spots.map(({ name, path }, i): Parameter => ({ name, path, least: 0, starts: assets[i] }));
  const jumps = spec.jumps && jumpsOf(spec.jumps, horizon.maturity);
  const cash = spec.cashDividends?.length ? cashDividendsOf(spec.cashDividends, CASH, horizon) : undefined;
  const [shortRate, ...yields] = [rate, ...dividends].map((curve) => curve.forwardAt(SPAN_MIDDLE));
  const levelOf = ({ numbers, level }: typeof rate) => numberOf(numbers, level.name);

  return {
    /** The first value of each stock's state, and the stock's expected growth between jumps. */
    initial: spots.map(({ path }) => (inLogs ? ZERO : input(path))),
    growth: yields.map((own) => sub(sub(shortRate, own), jumps?.compensator ?? 0)),
    dynamics: {
      assets,
      underlying: count === 1 ? assets[0] : undefined,
      rate: shortRate,
      discount: rate.discount(TIME),
      exDividend: cash && [exDividend(assets[0]), ...states.slice(1)],
      jumps,
      checks: [],
    },
    numbers: joined(
      new Map(spots.map(({ path, value }) => [path, value])),
      ...[rate, ...dividends].map(({ numbers }) => numbers),
      // Occurrences count from 1.
      cash && named({ [CASH]: [0, ...cash.amounts] }),
    ),
    ownDates: {
      knots: [rate, ...dividends].flatMap(({ knots }) => knots),
      cashDividends: cash,
      formulas: [],
    },
    sensitivities: {
      parameters: [
        ...delta,
        ...[rate, ...dividends].map(({ parameter }) => parameter),
        ...(jumps ? JUMP_PARAMETERS : []),
      ],
      delta,
      rho: [rate.parameter],
    },
    /** The largest size of the rate less a yield. */
    carry: Math.max(...dividends.map((own) => Math.abs(levelOf(rate) - levelOf(own)))),
    forward: () => forwardOf(spots[0].value, { rate, dividend: dividends[0], cash }, horizon.maturity),
  };
}

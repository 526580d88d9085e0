// Values under Black–Scholes on curves, dividends and dates, as functions of a move of the market, so that each
// also gives its Greeks.

import { normalCdf } from "../../src/compiler/formula/normal-cdf.ts";
import { blackScholesCall, curvature, slope } from "./closed-forms.ts";

/** Time × value to the `power`, which is linear between a curve's times and goes on after the last. */
function accrued(curve, time, shift, power = 1) {
  const { times, values } = typeof curve === "number" ? { times: [1], values: [curve] } : curve;
  const points = [[0, 0], ...times.map((at, i) => [at, at * (values[i] + shift) ** power])];
  const next = points.findIndex(([at], i) => i > 0 && (at >= time || i === times.length));
  const [[from, before], [to, after]] = points.slice(next - 1);
  return before + ((after - before) * (time - from)) / (to - from);
}

/** A model after a move, by times as the job gives them: `passed` years are gone, and each date has stayed. */
export function marketOf(model, { spot = 0, volatility = 0, rate = 0, passed = 0 } = {}) {
  const until = (curve, shift, power) => (time) =>
    accrued(curve, time, shift, power) - accrued(curve, passed, shift, power);
  const [interest, yielded] = [until(model.rate, rate), until(model.dividend ?? 0, 0)];
  const start = model.spot + spot;
  return {
    start,
    passed,
    discount: (time) => Math.exp(-interest(time)),
    forward: (time) => start * Math.exp(interest(time) - yielded(time)),
    variance: until(model.volatility, volatility, 2),
  };
}

/** Undiscounted. */
export function black(forward, variance, strike) {
  if (strike <= 0 || forward <= 0) return Math.max(forward - strike, 0);
  return blackScholesCall({ spot: forward, volatility: Math.sqrt(variance), rate: 0 }, strike);
}

export const chanceAbove = (forward, variance, level) =>
  normalCdf((Math.log(forward / level) - variance / 2) / Math.sqrt(variance));

/** The mean of `f` of the price at a time. */
export function meanAt({ forward, variance }, time, f) {
  const [step, centre, spread] = [0.02, forward(time), variance(time)];
  let sum = 0;
  for (let i = -400; i <= 400; i++) {
    const z = i * step;
    sum += Math.exp((-z * z) / 2) * f(centre * Math.exp(Math.sqrt(spread) * z - spread / 2));
  }
  return (sum * step) / Math.sqrt(2 * Math.PI);
}

/** The mean of `f(forward, variance)` for the time `to`, as seen from `from` just after any dividend. */
export function meanFrom(market, from, to, f, dividend = 0) {
  const growth = market.forward(to) / market.forward(from);
  const variance = market.variance(to) - market.variance(from);
  return meanAt(market, from, (price) => f(Math.max(price - dividend, 0) * growth, variance, price));
}

export function geometricAsianCall(market, dates, strike) {
  const { length } = dates;
  const mean = (f) => dates.reduce((sum, date) => sum + f(date), 0) / length;
  const variance = mean((a) => mean((b) => market.variance(Math.min(a, b))));
  const logs = mean((date) => Math.log(market.forward(date)) - market.variance(date) / 2);
  return market.discount(1) * black(Math.exp(logs + variance / 2), variance, strike);
}

/** For a flat market and a maturity of 1, from the density of a path that is killed at both barriers. */
export function doubleKnockOutCall(market, strike, lower, upper) {
  const [variance, width] = [market.variance(1), Math.log(upper / lower)];
  const tilt = Math.log(market.forward(1) / market.start) / variance - 0.5;
  const [start, from] = [market.start, Math.max(strike, lower)].map((level) => Math.log(level / lower));
  let sum = 0;
  for (let n = 1; n <= 60; n++) {
    const k = (n * Math.PI) / width;
    const primitive = (a, x) =>
      (Math.exp(a * x) * (a * Math.sin(k * x) - k * Math.cos(k * x))) / (a * a + k * k);
    const integral = (a) => primitive(a, width) - primitive(a, from);
    const weight = Math.sin(k * start) * Math.exp(-tilt * start - ((k * k + tilt * tilt) * variance) / 2);
    sum += weight * (lower * integral(tilt + 1) - strike * integral(tilt));
  }
  return (market.discount(1) * 2 * sum) / width;
}

/** `valueIn` takes a market. */
export function knownFrom(model, valueIn) {
  const by = (key) => (move) => valueIn(marketOf(model, { [key]: move }));
  return {
    value: valueIn(marketOf(model)),
    delta: slope(by("spot"), 0),
    gamma: curvature(by("spot"), 0, 0.1),
    vega: slope(by("volatility"), 0),
    rho: slope(by("rate"), 0),
    theta: slope(by("passed"), 0, 1e-5),
  };
}

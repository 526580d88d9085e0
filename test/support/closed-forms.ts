import { normalCdf } from "../../src/compiler/formula/normal-cdf.ts";

function moneyness({ spot, volatility, rate, dividend = 0 }, strike, maturity) {
  const deviation = volatility * Math.sqrt(maturity);
  const forward = spot * Math.exp((rate - dividend) * maturity);
  return {
    deviation,
    forward,
    d2: Math.log(forward / strike) / deviation - deviation / 2,
    discount: Math.exp(-rate * maturity),
  };
}

export function blackScholesCall(model, strike, maturity = 1) {
  const { deviation, forward, d2, discount } = moneyness(model, strike, maturity);
  return discount * (forward * normalCdf(d2 + deviation) - strike * normalCdf(d2));
}

export function digitalCall(model, strike, maturity = 1) {
  const { d2, discount } = moneyness(model, strike, maturity);
  return discount * normalCdf(d2);
}

/** By reflection, for a barrier at or below the strike. */
export function downAndOutCall(model, strike, barrier, maturity = 1) {
  const { spot, volatility, rate } = model;
  const image = blackScholesCall({ ...model, spot: barrier ** 2 / spot }, strike, maturity);
  return (
    blackScholesCall(model, strike, maturity) - (barrier / spot) ** ((2 * rate) / volatility ** 2 - 1) * image
  );
}

/** Margrabe's option to exchange the second asset for the first, for one year. */
export function exchangeOption([first, second], [a, b], correlation) {
  const volatility = Math.sqrt(a * a + b * b - 2 * correlation * a * b);
  return blackScholesCall({ spot: first, volatility, rate: 0 }, second);
}

export const slope = (f, x, step = 1e-4) => (f(x + step) - f(x - step)) / (2 * step);
export const curvature = (f, x, step = 1e-2) => (f(x + step) - 2 * f(x) + f(x - step)) / step ** 2;

import {
  abs,
  add,
  cdf,
  div,
  type Expr,
  ifLess,
  log,
  max,
  min,
  mul,
  neg,
  positive,
  safeLog,
  sqrt,
  square,
  sub,
} from "../../compiler/formula/expression.ts";
import { at } from "../calculus.ts";
import { decayIntegrals, HESTON } from "../heston.ts";
import { byIncrements, type Scheme } from "./scheme.ts";

const { kappa, theta, sigma, rho, rhoBar } = HESTON;

/** Andersen's switch between the two laws, in variance over squared mean. */
const SWITCH = 1.5;
/** A long step with rho > 0 has no martingale correction. Capping it changes coarse levels only. */
const LEAST_MARGIN = 0.05;

/** log(1 + x); a GPU's `log` has an absolute error near 1 that many steps would add up. */
function log1p(x: Expr): Expr {
  const series = mul(x, sub(1, mul(x, sub(0.5, mul(x, sub(1 / 3, mul(0.25, x)))))));
  return ifLess(abs(x), 0.02, series, log(add(1, x)));
}

/**
 * Each law gives the next variance v', and A v' - log E[exp(A v')] as `lift - weight × log(1 + excess)`.
 * `slope` is Andersen's A times sigma, and `spread` the variance of v' over (sigma × mean)².
 */
function quadraticLaw(mean: Expr, spread: Expr, psi: Expr, slope: Expr, z: Expr) {
  const r = sqrt(sub(1, mul(0.5, min(psi, SWITCH))));
  const c = div(spread, mul(2, add(1, r)));
  const [rootR, rootC] = [sqrt(r), sqrt(c)];
  const linear = mul(slope, mean, rootR, rootC);
  const quadratic = mul(slope, sigma, mean, c);
  const excess = max(mul(-2, quadratic), LEAST_MARGIN - 1);
  return {
    next: mul(mean, square(add(rootR, mul(sigma, rootC, z)))),
    lift: sub(mul(z, add(mul(2, linear), mul(quadratic, z))), div(mul(2, square(linear)), add(1, excess))),
    weight: -0.5,
    excess,
  };
}

function exponentialLaw(mean: Expr, psi: Expr, slope: Expr, z: Expr) {
  // One over the probability that the next variance is above 0.
  const rarity = mul(0.5, add(psi, 1));
  const scale = mul(mean, rarity);
  const next = mul(scale, positive(neg(safeLog(mul(rarity, cdf(neg(z)))))));
  const a = div(slope, max(sigma, 1e-9));
  return {
    next,
    lift: mul(a, next),
    weight: 1,
    excess: div(mul(a, mean), max(sub(1, mul(a, scale)), LEAST_MARGIN)),
  };
}

/** Andersen's quadratic-exponential scheme with the martingale correction, arranged to hold as sigma → 0. */
export const qe: Scheme = {
  name: "qe",
  weakOrder: 1,
  stepLimit: 1,
  stepping: byIncrements((model) => ({ state: [x, v], time, h, dW: [dW1, dW2] }) => {
    const growth = at(model, [x, 0], time)(model.drift[0]);
    const [decayed] = decayIntegrals(h);
    const pulled = mul(kappa, decayed);
    const mean = max(add(v, mul(pulled, sub(theta, v))), 1e-14);
    const variance = add(mul(decayed, sub(1, pulled), v), mul(0.5, theta, pulled, decayed));
    const spread = div(variance, square(mean));
    const psi = mul(square(sigma), spread);
    const z = add(mul(div(rho, sqrt(h)), dW1), mul(div(rhoBar, sqrt(h)), dW2));
    const slope = sub(mul(rho, add(1, mul(0.5, kappa, h))), mul(0.25, sigma, h, square(rho)));

    const [low, high] = [quadraticLaw(mean, spread, psi, slope, z), exponentialLaw(mean, psi, slope, z)];
    const pick = (key: keyof typeof low) => ifLess(psi, SWITCH, low[key], high[key]);
    const next = pick("next");
    const correlated = sub(pick("lift"), mul(pick("weight"), log1p(pick("excess"))));
    const ownVariance = mul(0.5, square(rhoBar), add(v, next));
    const own = sub(mul(sqrt(ownVariance), sub(mul(rhoBar, dW1), mul(rho, dW2))), mul(0.5, h, ownVariance));
    return [add(x, add(mul(growth, h), correlated, own)), next];
  }),
};

// Heston with the variance drawn from its exact law, a noncentral chi-square (Shao, 2012). A coarse path takes every
// second point of the fine path's variance, so the two cannot drift apart near 0 (Zheng, 2017). Given the
// variance's path, log S is normal, and the only error is that of the variance's integral over a step.

import {
  add,
  div,
  type Expr,
  exp,
  ifLess,
  max,
  mul,
  neg,
  root,
  sqrt,
  square,
  sub,
  ZERO,
} from "../../compiler/formula/expression.ts";
import { at } from "../calculus.ts";
import type { Dynamics } from "../dynamics.ts";
import { decayIntegrals, HESTON } from "../heston.ts";
import { gammaOf } from "./gamma.ts";
import type { Scheme, StepInput, Stepping } from "./scheme.ts";

const { kappa, theta, rho, rhoBar } = HESTON;
/** Keeps the degrees of freedom finite. No price can tell this from 0. */
const sigma = max(HESTON.sigma, 1e-8);

/**
 * The next variance, and its innovation: its distance from its mean, over sigma, which keeps its digits as sigma → 0.
 */
function transition(v: Expr, { h, dW, extra }: StepInput): { next: Expr; innovation: Expr } {
  const [decayed] = decayIntegrals(h);
  const scale = mul(0.25, square(sigma), decayed);
  const first = mul(div(1, sqrt(h)), dW[1]);
  const [second, forGamma] = extra.normals;
  const central = gammaOf(div(mul(2, kappa, theta), square(sigma)), forGamma, extra.exponentials[1]);

  const carried = mul(sub(1, mul(kappa, decayed)), v);
  const threshold = mul(2, scale, extra.exponentials[0]);
  const centre = root(sub(carried, threshold));
  const moved = add(square(add(mul(sqrt(scale), first), centre)), mul(scale, square(second)));
  const gained = add(
    mul(scale, add(square(first), square(second))),
    sub(mul(2, sqrt(scale), first, centre), threshold),
  );
  const ifCarried = (then: Expr, otherwise: Expr) => ifLess(threshold, carried, then, otherwise);
  return {
    next: add(mul(2, scale, central.value), ifCarried(moved, ZERO)),
    innovation: mul(div(1, sigma), add(mul(2, scale, central.excess), ifCarried(gained, neg(carried)))),
  };
}

/**
 * Beside log S and v, a state holds the last innovation, and two sums since the last date: the integral of v, and the
 * asset's own Brownian increment. That noise is deferred to the date, which keeps fine and coarse paths much closer.
 */
function steppingOf(model: Dynamics, onlyDatesMatter: boolean): Stepping {
  function advance(
    { state: [x, v, , sumV, sumW], time, h, dW }: StepInput,
    next: Expr,
    innovation: Expr,
  ): Expr[] {
    const [decayed, twice] = decayIntegrals(h);
    const onePlusDecay = sub(2, mul(kappa, decayed));
    // The trapezoidal rule's h / 2 becomes tanh(κh / 2) / κ, which makes the mean exact; `rest` is h less twice that.
    const weight = div(decayed, onePlusDecay);
    const rest = div(mul(kappa, sub(mul(2, twice), mul(h, decayed))), onePlusDecay);
    const integral = add(mul(theta, max(rest, 0)), mul(weight, add(v, next)));
    const growth = at(model, [x, 0], time)(model.drift[0]);
    const correlated = mul(rho, add(1, mul(kappa, weight)), innovation);
    const change = sub(add(mul(growth, h), correlated), mul(0.5, integral));
    if (onlyDatesMatter) return [add(x, change), next, innovation, add(sumV, integral), add(sumW, dW[0])];
    const independent = mul(div(rhoBar, sqrt(h)), sqrt(integral), dW[0]);
    return [add(x, add(change, independent)), next, innovation, sumV, sumW];
  }
  const deferredVariance = ([, , , integral]: Expr[]) => mul(square(rhoBar), integral);

  return {
    extra: { normals: 2, exponentials: 2 },
    ownStates: 3,
    step(input) {
      const { next, innovation } = transition(input.state[1], input);
      return advance(input, next, innovation);
    },
    coarseStep(input, [[, , early], [, next, late]]) {
      return advance(input, next, add(mul(exp(mul(-0.5, kappa, input.h)), early), late));
    },
    deferred: onlyDatesMatter
      ? {
          variance: deferredVariance,
          apply(state, duration) {
            const [x, v, innovation, , sumW] = state;
            const noise = mul(div(1, sqrt(duration)), sqrt(deferredVariance(state)), sumW);
            return [add(x, noise), v, innovation, ZERO, ZERO];
          },
        }
      : undefined,
  };
}

export const exactVariance: Scheme = {
  name: "exact-variance",
  weakOrder: 2,
  stepLimit: 1,
  samplesVariance: true,
  stepping: steppingOf,
};

import { derivative } from "../../compiler/formula/derivative.ts";
import { add, type Expr, isZero, mul, ONE, sub } from "../../compiler/formula/expression.ts";
import { bind, fold } from "../../compiler/formula/traverse.ts";
import { at, independentFields, itoCorrection } from "../calculus.ts";
import { TIME } from "../clock.ts";
import type { Flows, Model } from "../model.ts";
import { byIncrements, type Scheme } from "./scheme.ts";

/** Follows a field by one classical Runge–Kutta step. `clock` is the speed of time along it: 1 or 0. */
function rungeKutta(model: Model, field: Expr[], clock: number) {
  const slope = derivative(bind([...model.states, TIME], [...field, clock]));
  const hasSwitch = fold<boolean>((node, args) => node.op === "ifLess" || args.includes(true));
  const isStraight = field.every((entry) => isZero(slope(entry)) && !hasSwitch(entry));

  return (state: Expr[], time: Expr, length: Expr): Expr[] => {
    const moved = (velocity: Expr[], by: Expr) => state.map((x, i) => add(x, mul(by, velocity[i])));
    const stage = (velocity: Expr[], by: Expr) =>
      field.map(at(model, moved(velocity, by), add(time, mul(clock, by))));
    const k1 = field.map(at(model, state, time));
    if (isStraight) return moved(k1, length);
    const k2 = stage(k1, mul(0.5, length));
    const k3 = stage(k2, mul(0.5, length));
    const k4 = stage(k3, length);
    const weighted = state.map((_, i) => add(k1[i], mul(2, add(k2[i], k3[i])), k4[i]));
    return moved(weighted, mul(1 / 6, length));
  };
}

/** The error of order five in a Brownian increment has mean zero, so weak order 2 is kept. */
function numericalFlows(model: Model): Flows {
  const stratonovich = itoCorrection(model).map((correction, i) => sub(model.drift[i], correction));
  const motions = independentFields(model).map((field) => rungeKutta(model, field, 0));
  return {
    drift: rungeKutta(model, stratonovich, 1),
    motion: (index, state, time, distance) => motions[index](state, time, distance),
  };
}

/** Half a step of drift, each Brownian flow in an order that the sign picks, and the other half. */
export const ninomiyaVictoir: Scheme = {
  name: "ninomiya-victoir",
  weakOrder: 2,
  stepLimit: 2,
  inLogs: true,
  isSplitting: true,
  gainsFromAntithetic: true,
  refusal(model) {
    if (model.type !== "heston" || 4 * model.kappa * model.theta >= model.sigma ** 2 * (1 - 1e-12))
      return undefined;
    return '"ninomiya-victoir" needs 4 kappa theta ≥ sigma², or the variance turns negative. Use "qe" or "exact-variance".';
  },
  stepping: byIncrements((model) => {
    const flows = model.flows ?? numericalFlows(model);
    return ({ state, time, h, dW, sign }) => {
      const half = mul(0.5, h);
      const middle = add(time, half);
      // Up through the motions and down again, with distance 0 on one of the two ways: no branch.
      const upward = model.behaviour.commutes ? ONE : add(0.5, mul(0.5, sign));
      const last = dW.length - 1;
      const up = dW.map((distance, j) => ({ j, distance: j === last ? distance : mul(upward, distance) }));
      const down = up.slice(0, last).map(({ j }) => ({ j, distance: mul(sub(1, upward), dW[j]) }));
      let x = flows.drift(state, time, half);
      for (const { j, distance } of [...up, ...down.reverse()]) {
        if (!isZero(distance)) x = flows.motion(j, x, middle, distance);
      }
      return flows.drift(x, middle, half);
    };
  }),
};

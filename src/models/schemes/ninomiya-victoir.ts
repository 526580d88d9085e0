import { derivative } from "../../compiler/formula/derivative.ts";
import { add, type Expr, isZero, mul, ONE, sub } from "../../compiler/formula/expression.ts";
import { bind, someNode, substitution } from "../../compiler/formula/traverse.ts";
import { at, independentFields, stratonovichDrift } from "../calculus.ts";
import { TIME } from "../clock.ts";
import { DISTANCE, type Dynamics } from "../dynamics.ts";
import { byIncrements, type Scheme } from "./scheme.ts";

/** Follows a field by one classical Runge–Kutta step. `clock` is the speed of time along it: 1 or 0. */
function rungeKutta(model: Dynamics, field: Expr[], clock: number) {
  const slope = derivative(bind([...model.states, TIME], [...field, clock]));
  const hasSwitch = someNode(({ op }) => op === "ifLess");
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

type Flow = (state: Expr[], time: Expr, distance: Expr) => Expr[];

/** In closed form, or by Runge–Kutta. Its error of order five in a Brownian increment has mean 0, so weak order 2 is kept. */
function flowsOf(model: Dynamics): { drift: Flow; motions: Flow[] } {
  const { flows, states } = model;
  if (flows) {
    const flowTo =
      (end: Expr[]): Flow =>
      (state, time, distance) =>
        end.map(substitution(bind([TIME, DISTANCE, ...states], [time, distance, ...state])));
    return { drift: flowTo(flows.drift), motions: flows.motions.map(flowTo) };
  }
  return {
    drift: rungeKutta(model, stratonovichDrift(model), 1),
    motions: independentFields(model).map((field) => rungeKutta(model, field, 0)),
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
  stepping: byIncrements((model) => {
    const flows = flowsOf(model);
    return ({ state, time, h, dW, sign }) => {
      const half = mul(0.5, h);
      const middle = add(time, half);
      // Through the motions in rising order and then in falling order, with distance 0 on one of the two: no branch.
      const upward = model.commutes ? ONE : add(0.5, mul(0.5, sign));
      const last = dW.length - 1;
      const up = dW.map((distance, j) => ({ j, distance: j === last ? distance : mul(upward, distance) }));
      const down = up.slice(0, last).map(({ j }) => ({ j, distance: mul(sub(1, upward), dW[j]) }));
      let x = flows.drift(state, time, half);
      for (const { j, distance } of [...up, ...down.reverse()]) {
        if (!isZero(distance)) x = flows.motions[j](x, middle, distance);
      }
      return flows.drift(x, middle, half);
    };
  }),
};

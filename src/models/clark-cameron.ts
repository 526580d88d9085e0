import { input, ONE, ZERO } from "../formula/expression.ts";
import type { ModelSpec } from "../schema/job.ts";
import { type Model, numbersOf, stateInputs } from "./model.ts";

/** dx1 = dW1, dx2 = x1 dW2: the simplest equation that needs Lévy areas. */
export function clarkCameron(spec: ModelSpec<"clark-cameron">): Model {
  const states = stateInputs(2);
  const [x1, x2] = states.map((coordinate) => ({ coordinate }));
  const parameters = [x1, x2].map((starts, i) => ({
    name: `model.initial.x${i + 1}`,
    value: spec.initial[i],
    typical: 1,
    starts,
  }));
  return {
    type: spec.type,
    states,
    initial: parameters.map(({ name }) => input(name)),
    drift: [ZERO, ZERO],
    diffusion: [
      [ONE, ZERO],
      [ZERO, x1.coordinate],
    ],
    rate: ZERO,
    numbers: numbersOf(parameters),
    parameters,
    greeks: { delta: [parameters[1].name], vega: [], rho: [] },
    observables: new Map([
      ["x1", x1],
      ["x2", x2],
    ]),
    assets: [x2],
    underlying: x2,
    commutes: false,
    stiffness: 0,
  };
}

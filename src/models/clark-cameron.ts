import { input, ONE, ZERO } from "../compiler/formula/expression.ts";
import type { ModelSpec } from "./index.ts";
import { flatRate, type Model, numbersOf, SMOOTH, stateInputs, TIMELESS } from "./model.ts";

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
    numbers: numbersOf(parameters),
    market: {
      ...flatRate(ZERO),
      functions: new Map(),
      observables: new Map(Object.entries({ x1, x2 })),
      constants: new Map(),
      assets: [x2],
      underlying: x2,
    },
    sensitivities: { parameters, delta: [parameters[1].name], vega: [], rho: [], vegaFactor: 1 },
    behaviour: SMOOTH,
    timetable: TIMELESS,
    checks: [],
  };
}

// dx1 = dW1, dx2 = x1 dW2: the simplest equation that needs Lévy areas.

import { input, ONE, ZERO } from "../compiler/formula/expression.ts";
import { ANY_NUMBER, declareModel, pair, type SpecOf, withDefault } from "../schema/keys.ts";
import { stateInputs } from "./dynamics.ts";
import { GENERAL_SCHEMES, type Model, type ModelSetting, parameterOf, SMOOTH } from "./model.ts";

const declared = declareModel({
  type: "clark-cameron",
  label: "Clark–Cameron",
  help: "dx1 = dW1 and dx2 = x1 dW2, with x2 as the underlying.",
  keys: {
    initial: withDefault(
      pair({
        label: "Initial state",
        entries: ["Initial x₁", "Initial x₂"],
        help: "The values of x1 and x2 now.",
        unit: "price",
        range: ANY_NUMBER,
        slider: { min: -2, max: 3, step: 0.01 },
      }),
      [1, 1],
      { start: [1, 1] },
    ),
  },
});

function build(_: SpecOf<typeof declared>, { numbers }: ModelSetting): Model {
  const states = stateInputs(2);
  const initial = states.map((_, i) => input(`model.initial[${i}]`));
  const [x1, x2] = states.map((coordinate) => ({ coordinate }));
  const parameters = [x1, x2].map((starts, i) =>
    parameterOf(initial[i], { name: `model.initial.x${i + 1}`, typical: 1, starts }),
  );
  return {
    dynamics: {
      states,
      initial,
      drift: [ZERO, ZERO],
      diffusion: [
        [ONE, ZERO],
        [ZERO, x1.coordinate],
      ],
      assets: [x2],
      underlying: x2,
      rate: ZERO,
      discount: ONE,
      checks: [],
    },
    numbers,
    names: { observables: new Map(Object.entries({ x1, x2 })) },
    ownDates: { knots: [], formulas: [] },
    sensitivities: { parameters, delta: [parameters[1]], vega: [], rho: [] },
    behaviour: SMOOTH,
    schemes: () => GENERAL_SCHEMES,
  };
}

export const clarkCameron = { ...declared, build };

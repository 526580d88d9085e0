import { add, dot, type Expr, input, mul } from "../../compiler/formula/expression.ts";
import { bind, substitution } from "../../compiler/formula/traverse.ts";
import { along, brackets, correlate, independentFields, stratonovichDrift } from "../calculus.ts";
import { TIME } from "../clock.ts";
import { byIncrements, type Scheme } from "./scheme.ts";

/** Strong order 1 where the noise commutes; otherwise 1/2, or 3/4 with subsampled Lévy areas. */
export const milstein: Scheme = {
  name: "milstein",
  weakOrder: 1,
  stepLimit: 1,
  isExplicit: true,
  hasAreas: true,
  gainsFromAntithetic: true,
  stepping: byIncrements((model) => {
    const motions = model.diffusion[0].map((_, j) => input(`motion ${j}`));
    const firstOrder = model.diffusion.map((row) => dot(row, motions));
    // The derivative of (diffusion × dW) along itself is the Milstein term without areas, with no tensor to write out.
    const secondOrder = firstOrder.map(along(model, firstOrder));
    const drift = stratonovichDrift(model);
    let areaFields: Expr[][] | undefined;

    return ({ state, time, h, dW, areas }) => {
      const here = substitution(
        bind([...model.states, TIME, ...motions], [...state, time, ...correlate(model, dW)]),
      );
      if (areas.length > 0) areaFields ??= brackets(model, independentFields(model));
      return state.map((x, i) => {
        const areaTerms = areas.map((area, pair) => (areaFields ? mul(here(areaFields[pair][i]), area) : 0));
        const curvature = mul(0.5, add(here(secondOrder[i]), ...areaTerms));
        return add(x, add(mul(here(drift[i]), h), here(firstOrder[i]), curvature));
      });
    };
  }),
};

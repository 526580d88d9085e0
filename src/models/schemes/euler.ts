import { add, dot, mul } from "../../compiler/formula/expression.ts";
import { at, correlate } from "../calculus.ts";
import { byIncrements, type Scheme } from "./scheme.ts";

/** Euler–Maruyama: strong order 1/2. */
export const euler: Scheme = {
  name: "euler",
  weakOrder: 1,
  stepLimit: 1,
  isExplicit: true,
  stepping: byIncrements((model) => ({ state, time, h, dW }) => {
    const here = at(model, state, time);
    const noise = correlate(model, dW);
    // The change is formed first and added once: in single precision any other order is biased (compiler/accumulate.ts).
    const changes = model.drift.map((drift, i) =>
      add(mul(here(drift), h), dot(model.diffusion[i].map(here), noise)),
    );
    return state.map((x, i) => add(x, changes[i]));
  }),
};

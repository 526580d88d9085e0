import { derivative } from "../compiler/formula/derivative.ts";
import { add, dot, type Expr, isZero, mul, type Operand, sub, ZERO } from "../compiler/formula/expression.ts";
import { bind, substitution } from "../compiler/formula/traverse.ts";
import { TIME } from "./clock.ts";
import type { Equation } from "./dynamics.ts";

export function motionCount(model: Equation): number {
  return model.diffusion[0].length;
}

/** Substitutes a state and a time into the model's formulas. A scheme's own states may follow the model's. */
export function at(model: Equation, state: readonly Operand[], time: Operand): (formula: Expr) => Expr {
  return substitution(bind([TIME, ...model.states], [time, ...state]));
}

/** Differentiates along a vector field. */
export function along(model: Equation, field: readonly Expr[]): (formula: Expr) => Expr {
  return derivative(bind(model.states, field));
}

/** The partial derivative by each state. */
export function partials({ states }: Equation): ((formula: Expr) => Expr)[] {
  return states.map((state) => derivative(bind([state], [1])));
}

/** The columns of the diffusion: the field of each of the model's own, perhaps correlated, motions. */
export function motionFields(model: Equation): Expr[][] {
  return model.diffusion[0].map((_, j) => model.diffusion.map((row) => row[j]));
}

/** The field of each independent motion behind the correlated ones. */
export function independentFields(model: Equation): Expr[][] {
  const factor = model.correlation?.factor;
  if (!factor) return motionFields(model);
  return factor.map((_, k) => {
    const column = factor.map((row) => row[k]);
    return model.diffusion.map((row) => dot(row, column));
  });
}

/** Turns increments of independent Brownian motions into increments of the model's, which may be correlated. */
export function correlate(model: Equation, increments: readonly Expr[]): readonly Expr[] {
  return model.correlation?.factor.map((row) => dot(row, increments)) ?? increments;
}

function correlationEntry(model: Equation, j: number, k: number): Operand {
  return model.correlation?.entries[j][k] ?? Number(j === k);
}

/** The Itô drift less the Stratonovich drift. */
export function itoCorrection(model: Equation): Expr[] {
  const slopes = motionFields(model).map((field) => along(model, field));
  return model.diffusion.map((row) => {
    const terms = slopes.map((slope, k) =>
      add(
        ...row.map((entry, j) => (isZero(entry) ? ZERO : mul(correlationEntry(model, j, k), slope(entry)))),
      ),
    );
    return mul(0.5, add(...terms));
  });
}

export function stratonovichDrift(model: Equation): Expr[] {
  return itoCorrection(model).map((correction, i) => sub(model.drift[i], correction));
}

/** The pairs j < k of `count` motions, in the order in which Lévy areas are kept. */
export function motionPairs(count: number): [number, number][] {
  return Array.from({ length: count }, (_, k) =>
    Array.from({ length: k }, (_, j): [number, number] => [j, k]),
  ).flat();
}

/** The Lie bracket of each pair of fields: what the pair's Lévy area is multiplied by in a Milstein step. */
export function brackets(model: Equation, fields: Expr[][]): Expr[][] {
  const slopes = fields.map((field) => along(model, field));
  return motionPairs(fields.length).map(([j, k]) =>
    model.states.map((_, i) => sub(slopes[j](fields[k][i]), slopes[k](fields[j][i]))),
  );
}

/** How a function of the state diffuses: its loading on each of the model's motions, and its variance a year. */
export function diffusionOf(model: Equation, formula: Expr): { loadings: Expr[]; variance: Expr } {
  const loadings = motionFields(model).map((field) => along(model, field)(formula));
  const terms = loadings.map((a, j) =>
    isZero(a) ? ZERO : mul(a, add(...loadings.map((b, k) => mul(correlationEntry(model, j, k), b)))),
  );
  return { loadings, variance: add(...terms) };
}

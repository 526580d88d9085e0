import { add, type Expr, input, mul, sub } from "../formula/expression.ts";
import { addReplica, addTangent } from "../kernel/companions.ts";
import type { Program } from "../kernel/program.ts";
import type { Problem } from "../paths/simulation.ts";
import { greekRequests } from "./requests.ts";
import { stencilFor, stencilWeights } from "./stencil.ts";

/** How one Greek is computed: a derivative along the path, differences of paths, or differences of derivatives. */
export interface GreekRecipe {
  parameter: string;
  tangent: boolean;
  /** The inputs that differ on the two extra paths; empty if there are none. */
  moved: string[];
}

export interface GreekPlan {
  greeks: { name: string; factor: number; recipe: GreekRecipe }[];
  /** The inputs of the extra paths, and the weights of their differences. */
  numbers: Map<string, number>;
}

const SIDES = [0, 1];
const replicaTag = (parameter: string, side: number) => `moved by ${parameter} ${side}`;
const weightName = (greek: number, side: number) => `weight ${greek} ${side}`;

/** Smoothing hides a jump only while there is diffusion, which only a lognormal asset is sure to have. */
function hasJump({ model, payoff }: Problem): boolean {
  return payoff.continuity === "jumps" || (payoff.continuity === "smoothed" && !model.lognormal);
}

export function planGreeks(names: string[], problem: Problem, maturity: number): GreekPlan {
  const requests = greekRequests(names, problem.model, maturity);
  const numbers = new Map<string, number>();
  const greeks = requests.map(({ name, factor, parameter, order }, index) => {
    const tangent = !parameter.rough && !hasJump(problem);
    const recipe: GreekRecipe = { parameter: parameter.name, tangent, moved: [] };
    const differences = tangent ? order - 1 : order;
    if (differences === 0) return { name, factor, recipe };

    const isCurved = requests.some((other) => other.parameter === parameter && other.order === 2);
    const stencil = stencilFor(
      parameter,
      hasJump(problem) ? "jump" : isCurved ? "curvature" : "slope",
      problem,
      maturity,
    );
    for (const side of SIDES) {
      numbers.set(weightName(index, side), stencilWeights(stencil, differences)[side]);
      for (const [moved, value] of stencil.numbers[side])
        numbers.set(`${moved} ${replicaTag(parameter.name, side)}`, value);
    }
    return { name, factor, recipe: { ...recipe, moved: [...stencil.numbers[0].keys()] } };
  });
  return { greeks, numbers };
}

/** Appends an output for each Greek of the program's first output. Greeks of one parameter share their paths. */
export function addGreeks(program: Program, recipes: GreekRecipe[]): void {
  const made = new Map<string, Expr>();
  const once = (key: string, make: () => Expr) => made.get(key) ?? (made.set(key, make()).get(key) as Expr);
  const [value] = program.outputs;
  for (const [index, { parameter, tangent, moved }] of recipes.entries()) {
    const centre = tangent ? once(parameter, () => addTangent(program, value, parameter)) : value;
    const differences = (moved.length > 0 ? SIDES : []).map((side) => {
      const tag = replicaTag(parameter, side);
      const beside = once(tag, () => addReplica(program, centre, moved, tag));
      return mul(input(weightName(index, side)), sub(beside, centre));
    });
    program.outputs.push(moved.length > 0 ? add(...differences) : centre);
  }
}

import { add, type Expr, input, mul, sub } from "../../compiler/formula/expression.ts";
import type { Numbers, Table } from "../../compiler/formula/traverse.ts";
import type { Program } from "../../compiler/program.ts";
import { addReplica, addTangent } from "../../compiler/sensitivities.ts";
import { leadingAsset } from "../../models/model.ts";
import { closingDeviationOf, deviationOf } from "../../models/probe.ts";
import type { Timeline } from "../../simulate/grid.ts";
import { OUTPUTS } from "../../simulate/outputs.ts";
import type { Problem } from "../../simulate/structure.ts";
import { type GreekRequest, greekRequests } from "./requests.ts";
import { stencilFor, stencilWeights } from "./stencil.ts";

/** How one Greek is computed: a derivative along the path, differences of paths, or differences of derivatives. */
export interface GreekRecipe {
  parameter: string;
  tangent: boolean;
  /** Extra paths: none, the two of a stencil, or those and two at twice the step, which show its error. */
  points: number;
  /** The inputs that differ on them. */
  moved: string[];
}

export interface GreekPlan {
  greeks: {
    name: string;
    order: GreekRequest["order"];
    factor: number;
    recipe: GreekRecipe;
    canShorten: boolean;
  }[];
  /** The inputs of the extra paths, and the weights of their differences. */
  numbers: Numbers;
  /** For each extra path, the numbers that differ on it, under their own names. */
  variations: Numbers[];
}

/** What earlier runs of a job have shown, by parameter. */
export interface Lessons {
  /** What the usual step must be divided by. */
  shortening: Map<string, number>;
  /** Those in which the payoff is so steep that it counts as a jump. */
  steep: Set<string>;
}

export function noLessons(): Lessons {
  return { shortening: new Map(), steep: new Set() };
}

const replicaTag = (parameter: string, point: number) => `moved by ${parameter} ${point}`;
const weightName = (greek: number, point: number) => `weight ${greek} ${point}`;

/** A last step with less than this share of the usual deviation, as over a weekend, smooths next to nothing. */
const LEAST_CLOSING_SHARE = 0.03;

/** Smoothing hides a jump only while there is diffusion, which only a lognormal asset is sure to have. */
function hasJump({ model, payoff }: Problem, maturity: number): boolean {
  const { continuity } = payoff.profile;
  if (continuity !== "smoothed") return continuity === "jumps";
  if (!model.behaviour.isLognormal) return true;
  const [usual, closing] = [deviationOf, closingDeviationOf].map((of) =>
    of(model, leadingAsset(model), maturity),
  );
  return !(closing >= LEAST_CLOSING_SHARE * usual && (!model.jumps || usual > 0));
}

export function planGreeks(
  names: string[],
  problem: Problem,
  timeline: Timeline,
  { shortening, steep } = noLessons(),
): GreekPlan {
  const requests = greekRequests(names, problem, timeline);
  const variations: Numbers[] = [];
  const numbers = new Map<string, number | Table>();
  const alwaysJumps = requests.length > 0 && hasJump(problem, timeline.maturity);
  const greeks = requests.map(({ name, factor, parameter, order }, index) => {
    const jumps = alwaysJumps || steep.has(parameter.name);
    const tangent = !parameter.rough && !jumps;
    const recipe: GreekRecipe = { parameter: parameter.name, tangent, points: 0, moved: [] };
    const differences = tangent ? order - 1 : order;
    if (differences === 0) return { name, order, factor, recipe, canShorten: false };

    const isCurved =
      "entry" in parameter || requests.some((other) => other.parameter === parameter && other.order === 2);
    const purpose = jumps ? "jump" : isCurved ? "curvature" : "slope";
    const { points, canShorten } = stencilFor(
      parameter,
      purpose,
      shortening.get(parameter.name) ?? 1,
      problem,
      timeline.maturity,
    );
    variations.push(...points.map((point) => point.numbers));
    const weights = stencilWeights(points, differences);
    for (const [i, point] of points.entries()) {
      numbers.set(weightName(index, i), weights[i]);
      for (const [moved, value] of point.numbers)
        numbers.set(`${moved} ${replicaTag(parameter.name, i)}`, value);
    }
    return {
      name,
      order,
      factor,
      recipe: { ...recipe, points: points.length, moved: [...points[0].numbers.keys()] },
      canShorten,
    };
  });
  return { greeks, numbers, variations };
}

/** The names of the outputs for the Greek with this index. */
export function greekOutputs(index: number) {
  /** `stepError` is how far a step twice as long moves it; only a Greek with four points has one. */
  return { greek: `greek ${index}`, stepError: `step error of greek ${index}` };
}

/** Adds the outputs of each Greek to the program. Greeks of one parameter share their paths. */
export function addGreeks(program: Program, recipes: GreekRecipe[]): void {
  const made = new Map<string, Expr>();
  const once = (key: string, make: () => Expr) => made.get(key) ?? (made.set(key, make()).get(key) as Expr);
  const value = program.outputs[OUTPUTS.value];
  for (const [index, { parameter, tangent, points, moved }] of recipes.entries()) {
    const centre = tangent ? once(parameter, () => addTangent(program, value, parameter)) : value;
    const terms = Array.from({ length: points }, (_, point) => {
      const tag = replicaTag(parameter, point);
      const beside = once(tag, () => addReplica(program, centre, moved, tag));
      return mul(input(weightName(index, point)), sub(beside, centre));
    });
    const greek = points > 0 ? add(...terms.slice(0, 2)) : centre;
    const names = greekOutputs(index);
    program.outputs[names.greek] = greek;
    if (points === 4) program.outputs[names.stepError] = sub(add(...terms.slice(2)), greek);
  }
}

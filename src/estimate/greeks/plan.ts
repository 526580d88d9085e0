import { timelineOf, type Variation } from "../../analysis/timeline.ts";
import { add, type Expr, input, mul, sub } from "../../compiler/formula/expression.ts";
import { joined } from "../../compiler/formula/traverse.ts";
import type { Program } from "../../compiler/program.ts";
import { addReplica, addTangent } from "../../compiler/sensitivities.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import { OUTPUTS } from "../../simulate/outputs.ts";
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

export interface PlannedGreek extends Pick<GreekRequest, "name" | "order" | "factor"> {
  recipe: GreekRecipe;
  /** False once the step of its differences is as short as it may be. */
  canShorten: boolean;
}

/** What earlier attempts have shown, by the path of a parameter. */
export interface Adjustments {
  /** What the usual step must be divided by. */
  shortening: Map<string, number>;
  /** Those in which the payoff is so steep that it counts as a jump. */
  steep: Set<string>;
}

export function noAdjustments(): Adjustments {
  return { shortening: new Map(), steep: new Set() };
}

const replicaTag = (parameter: string, point: number) => `moved by ${parameter} ${point}`;
const weightName = (greek: number, point: number) => `weight ${greek} ${point}`;

/** The job with a recipe for each Greek, and the numbers and dates of their extra paths. */
export function withGreeks<Prepared extends PreparedJob>(
  prepared: Prepared,
  { shortening, steep } = noAdjustments(),
): Prepared & { greeks: PlannedGreek[] } {
  const { job, facts, method } = prepared;
  const requests = greekRequests(job.greeks, prepared);
  const variations: Variation[] = [];
  const numbers = new Map<string, number>();
  const greeks = requests.map(({ name, factor, parameter, order }, index): PlannedGreek => {
    const { path } = parameter;
    const jumps = !facts.isPathwise || steep.has(path);
    const tangent = !parameter.isNonsmooth && !jumps;
    const recipe: GreekRecipe = { parameter: path, tangent, points: 0, moved: [] };
    const differences = tangent ? order - 1 : order;
    if (differences === 0) return { name, order, factor, recipe, canShorten: false };

    const isCurved =
      parameter.inputsAt || requests.some((other) => other.parameter === parameter && other.order === 2);
    const purpose = jumps ? "jump" : isCurved ? "curvature" : "slope";
    const { points, canShorten } = stencilFor(parameter, purpose, shortening.get(path) ?? 1, prepared);
    variations.push(...points.map((point) => point.numbers));
    const weights = stencilWeights(points, differences);
    for (const [i, point] of points.entries()) {
      numbers.set(weightName(index, i), weights[i]);
      for (const [moved, value] of point.numbers) numbers.set(`${moved} ${replicaTag(path, i)}`, value);
    }
    const moved = [...points[0].numbers.keys()];
    return { name, order, factor, recipe: { ...recipe, points: points.length, moved }, canShorten };
  });
  if (variations.length === 0) return { ...prepared, greeks };

  const timeline = timelineOf(prepared, variations);
  return {
    ...prepared,
    greeks,
    timeline,
    numbers: joined(prepared.numbers, numbers),
    method: { ...method, baseSteps: Math.max(method.baseSteps, timeline.ends.length) },
  };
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

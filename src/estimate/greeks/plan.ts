import { timelineOf, type Variation } from "../../analysis/timeline.ts";
import { add, type Expr, input, mul, sub } from "../../compiler/formula/expression.ts";
import { joined } from "../../compiler/formula/traverse.ts";
import type { Program } from "../../compiler/program.ts";
import { addReplica, addTangent } from "../../compiler/sensitivities.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import { OUTPUTS } from "../../simulate/outputs.ts";
import { type GreekRequest, greekRequests } from "./requests.ts";
import { hasKnownScale, SHORTENING, stencilFor, stencilWeights } from "./stencil.ts";

/** How one Greek is computed: a derivative along the path, differences of paths, or differences of derivatives. */
export interface GreekRecipe {
  parameter: string;
  tangent: boolean;
  /** Extra paths: none, the two of a stencil, or those and two at twice the step, which show its error. */
  points: number;
  /** The inputs that differ on them. */
  moved: string[];
  /** True if the step is fitted to pilot paths, as the parameter has no known scale. */
  isFitted: boolean;
}

export interface PlannedGreek extends Pick<GreekRequest, "name" | "order" | "factor"> {
  recipe: GreekRecipe;
  /** The step of its differences; 0 if it takes none. */
  step: number;
  /** False once that is as short as it may be. */
  canShorten: boolean;
}

/** What earlier attempts have shown, by the path of a parameter. */
export interface Adjustments {
  /** What the pilot has multiplied the usual step by. */
  fitted: Map<string, number>;
  /** How many times a whole run has shortened that step. */
  shortenings: Map<string, number>;
  /** Those in which the payoff is so steep that it counts as a jump. */
  steep: Set<string>;
}

export function noAdjustments(): Adjustments {
  return { fitted: new Map(), shortenings: new Map(), steep: new Set() };
}

const replicaTag = (parameter: string, point: number) => `moved by ${parameter} ${point}`;
const weightName = (greek: number, point: number, of = "greek") => `weight in ${of} ${greek} ${point}`;

/** The job with a recipe for each Greek, and the numbers and dates of their extra paths. */
export function withGreeks<Prepared extends PreparedJob>(
  prepared: Prepared,
  { fitted, shortenings, steep } = noAdjustments(),
): Prepared & { greeks: PlannedGreek[] } {
  const { job, facts, method } = prepared;
  const requests = greekRequests(job.greeks, prepared);
  const variations: Variation[] = [];
  const numbers = new Map<string, number>();
  const greeks = requests.map(({ name, factor, parameter, order }, index): PlannedGreek => {
    const { path } = parameter;
    const jumps = !facts.isPathwise || steep.has(path);
    const tangent = !parameter.isNonsmooth && !jumps;
    const isFitted = !tangent && order === 1 && !hasKnownScale(parameter, prepared);
    const recipe: GreekRecipe = { parameter: path, tangent, points: 0, moved: [], isFitted };
    const differences = tangent ? order - 1 : order;
    if (differences === 0) return { name, order, factor, recipe, step: 0, canShorten: false };

    const isCurved =
      parameter.inputsAt || requests.some((other) => other.parameter === parameter && other.order === 2);
    const purpose = jumps ? "jump" : isCurved ? "curvature" : "slope";
    const stretch = (fitted.get(path) ?? 1) / SHORTENING ** (shortenings.get(path) ?? 0);
    const { points, ...stencil } = stencilFor(parameter, purpose, stretch, prepared);
    variations.push(...points.map((point) => point.numbers));
    const [weights, ofCurvature] = [differences, 2].map((each) => stencilWeights(points, each));
    for (const [i, point] of points.entries()) {
      numbers.set(weightName(index, i), weights[i]);
      numbers.set(weightName(index, i, "kink"), (i < 2 ? -1 : 1) * stencil.step * ofCurvature[i]);
      for (const [moved, value] of point.numbers) numbers.set(`${moved} ${replicaTag(path, i)}`, value);
    }
    const moved = [...points[0].numbers.keys()];
    return { name, order, factor, recipe: { ...recipe, points: points.length, moved }, ...stencil };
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

/**
 * The names of the outputs for the Greek with this index. With four points, `stepError` is how far a step twice as long
 * moves it. A fitted step also has `kink`, the same of the second difference times the step: a kink or a narrow peak
 * at the centre of the stencil shows only there.
 */
export function greekOutputs(index: number) {
  return {
    greek: `greek ${index}`,
    stepError: `step error of greek ${index}`,
    kink: `kink of greek ${index}`,
  };
}

/** Adds the outputs of each Greek to the program. Greeks of one parameter share their paths. */
export function addGreeks(program: Program, recipes: GreekRecipe[]): void {
  const made = new Map<string, Expr>();
  const once = (key: string, make: () => Expr) => made.get(key) ?? (made.set(key, make()).get(key) as Expr);
  const value = program.outputs[OUTPUTS.value];
  for (const [index, { parameter, tangent, points, moved, isFitted }] of recipes.entries()) {
    const centre = tangent ? once(parameter, () => addTangent(program, value, parameter)) : value;
    const changes = Array.from({ length: points }, (_, point) => {
      const tag = replicaTag(parameter, point);
      const beside = once(tag, () => addReplica(program, centre, moved, tag));
      return sub(beside, centre);
    });
    const termsOf = (of?: string) => changes.map((change, i) => mul(input(weightName(index, i, of)), change));
    const terms = termsOf();
    const greek = points > 0 ? add(...terms.slice(0, 2)) : centre;
    const names = greekOutputs(index);
    program.outputs[names.greek] = greek;
    if (points === 4) program.outputs[names.stepError] = sub(add(...terms.slice(2)), greek);
    if (points === 4 && isFitted) program.outputs[names.kink] = add(...termsOf("kink"));
  }
}

export type WithGreeks = PreparedJob & { greeks: PlannedGreek[] };

/** The job with its Greeks planned anew, and without the dates that their earlier plans added. */
export function replanned<Prepared extends WithGreeks>(
  prepared: Prepared,
  adjustments: Adjustments,
): Prepared {
  return withGreeks({ ...prepared, timeline: timelineOf(prepared) }, adjustments);
}

import { ZERO } from "../formula/expression.ts";
import { fingerprint } from "../formula/traverse.ts";
import { addGreeks } from "../greeks/plan.ts";
import type { PreparedJob } from "../job/prepare.ts";
import { compile } from "../kernel/compile.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { leadingAsset } from "../models/model.ts";
import { programOf, type Shape } from "../paths/grid.ts";
import { checksOf, Simulation } from "../paths/simulation.ts";

/** Gives a job's kernel of each shape. */
export type Kernels = (shape: Shape) => Kernel;

const STRUCTURES_KEPT = 256;

/** Equal for jobs that differ in their numbers alone. It is read off the formulas, so no key can be forgotten. */
function structureOf({ problem, method, greeks }: PreparedJob): string {
  const { model, payoff } = problem;
  const watchers = payoff.watchers ?? [];
  const checks = checksOf(problem);

  return JSON.stringify([
    [model.type, model.states.length, model.commutes, Boolean(model.correlation)],
    [method.scheme, method.antithetic, method.bridge],
    [
      Boolean(payoff.fixings),
      watchers.map(({ kind }) => kind),
      checks.map(({ kind, field }) => kind + field),
    ],
    [model.checks?.length, payoff.pathChecks?.length],
    greeks.map(({ recipe }) => recipe),
    fingerprint([
      ...[model.initial, model.drift, ...model.diffusion].flat(),
      ...[model.rate, leadingAsset(model).coordinate, payoff.value, payoff.condition ?? ZERO],
      ...watchers.map(({ coordinate }) => coordinate),
      ...checks.map(({ violated }) => violated),
    ]),
  ]);
}

/** Keeps the kernels of the structures that were used last. */
export class KernelCache {
  structuresBuilt = 0;
  private readonly structures = new Map<string, Map<Shape, Kernel>>();

  kernelsOf(prepared: PreparedJob): Kernels {
    const structure = structureOf(prepared);
    const built = this.structures.get(structure) ?? new Map<Shape, Kernel>();
    if (!this.structures.delete(structure)) this.structuresBuilt++;
    this.structures.set(structure, built);
    if (this.structures.size > STRUCTURES_KEPT)
      this.structures.delete(this.structures.keys().next().value as string);

    return (shape) => {
      let kernel = built.get(shape);
      if (!kernel) {
        const program = programOf(new Simulation(prepared.problem), shape);
        addGreeks(
          program,
          prepared.greeks.map(({ recipe }) => recipe),
        );
        kernel = compile(program);
        built.set(shape, kernel);
      }
      return kernel;
    };
  }
}

import { getOrCreate } from "../base/memoised.ts";
import { compile } from "../compiler/compile.ts";
import type { Kernel } from "../compiler/kernel.ts";
import type { RandomSource } from "../compiler/random-source.ts";
import type { ExerciseRule } from "../simulate/exercise-rule.ts";
import { Simulation } from "../simulate/simulation.ts";
import { keyOfStructure, type Structure } from "../simulate/structure.ts";
import { type Loops, type PathDesign, programOf } from "../simulate/walk.ts";
import { addGreeks, type GreekRecipe } from "./greeks/plan.ts";

/** What tells the kernels of one structure apart. */
export interface KernelPlan {
  pathDesign: PathDesign;
  loops: Loops;
  source: RandomSource;
  exercise?: ExerciseRule;
}

/** Each has a few kernels, with their pipelines. */
const STRUCTURES_KEPT = 256;

/** Keeps the kernels of the structures that were used last. A kernel is built from its key alone. */
export class KernelCache {
  structuresBuilt = 0;
  private readonly byStructure = new Map<string, Map<string, Kernel>>();

  kernelsOf(structure: Structure, greeks: GreekRecipe[]): (plan: KernelPlan) => Kernel {
    const kernels = this.lastUsed(keyOfStructure(structure) + JSON.stringify(greeks));
    return ({ pathDesign, loops, source, exercise }) => {
      const key = [pathDesign.name, loops.spans, loops.iterations, source.name, exercise?.name].join();
      return getOrCreate(kernels, key, () => {
        const program = programOf(new Simulation(structure, { exercise }), pathDesign, loops);
        addGreeks(program, greeks);
        const kernel = compile(program, source);
        if (kernels.size === 0) this.structuresBuilt++;
        return kernel;
      });
    };
  }

  /** A map keeps the order of insertion, so its first key is the one that was used least recently. */
  private lastUsed(key: string): Map<string, Kernel> {
    const { byStructure } = this;
    const kernels = byStructure.get(key) ?? new Map();
    byStructure.delete(key);
    byStructure.set(key, kernels);
    if (byStructure.size > STRUCTURES_KEPT) byStructure.delete(byStructure.keys().next().value as string);
    return kernels;
  }
}

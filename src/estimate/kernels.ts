import { kept } from "../base/memoised.ts";
import { compile } from "../compiler/compile.ts";
import type { Kernel } from "../compiler/kernel.ts";
import { fingerprintOf } from "../compiler/program.ts";
import type { RandomSource } from "../compiler/random-source.ts";
import { isSameStructure, structureOf, withoutNumbers } from "../engine/structure.ts";
import type { PreparedJob } from "../job/prepare.ts";
import { programOf, type Shape } from "../simulate/level.ts";
import { Simulation } from "../simulate/simulation.ts";
import { addGreeks } from "./greeks/plan.ts";

/** Gives a job's kernel of each shape, on each source of random numbers. */
export type Kernels = (shape: Shape, source: RandomSource) => Kernel;

const KERNELS_KEPT = 1024;
const STRUCTURES_KEPT = 256;
/** A program that has every part of a problem in it, by which the statistics tell structures apart. */
const TELLING_SHAPE: Shape = { pathSet: "no areas", spans: "many", iterations: "many" };

/**
 * Keeps the kernels that were used last. A kernel is made from a program, the recipes of its Greeks and a random
 * source, and those three are its key. So jobs share a kernel exactly when they differ in their numbers alone.
 */
export class KernelCache {
  structuresBuilt = 0;
  private readonly entries = new Map<string, { kernel: Kernel; structure: string }>();
  /** The one that was used last is the last. */
  private readonly structures: { structure: unknown[]; keys: Map<string, string> }[] = [];

  kernelsOf({ problem, greeks, branching, rights }: PreparedJob): Kernels {
    const recipes = greeks.map(({ recipe }) => recipe);
    const keys = this.keysOf(structureOf(problem, recipes));
    const build = (shape: Shape) =>
      programOf(new Simulation(withoutNumbers(problem), shape.purpose, rights), shape, branching);
    const keyOf = (shape: Shape, source = "") =>
      kept(keys, JSON.stringify(shape) + source, () =>
        [source, fingerprintOf(build(shape)), JSON.stringify(recipes)].join(" "),
      );

    return (shape, source) => {
      const key = keyOf(shape, source.name);
      let entry = this.entries.get(key);
      if (!entry) {
        const program = build(shape);
        addGreeks(program, recipes);
        entry = { kernel: compile(program, source), structure: keyOf(TELLING_SHAPE) };
        this.count(entry.structure);
      }
      // A map keeps the order of insertion, so the first key is the one that was used least recently.
      this.entries.delete(key);
      this.entries.set(key, entry);
      if (this.entries.size > KERNELS_KEPT) this.entries.delete(this.entries.keys().next().value as string);
      return entry.kernel;
    };
  }

  /** The keys that have been worked out for this structure, by shape and source. */
  private keysOf(structure: unknown[]): Map<string, string> {
    const { structures } = this;
    const place = structures.findLastIndex((known) => isSameStructure(known.structure, structure));
    const [found] = place < 0 ? [{ structure, keys: new Map() }] : structures.splice(place, 1);
    if (structures.push(found) > STRUCTURES_KEPT) structures.shift();
    return found.keys;
  }

  private count(structure: string): void {
    if (![...this.entries.values()].some((entry) => entry.structure === structure)) this.structuresBuilt++;
  }
}

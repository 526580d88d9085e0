// What shaders/sobol.wgsl computes.

import { lowerQuantile } from "../../compiler/formula/normal-quantile.ts";
import { GROUPS_PER_SEQUENCE, REPLICATES } from "../../sampling/points.ts";
import { exponential, philox, WORDS } from "./random.ts";

export function pointIndex(group: number): number {
  const k = ((group >>> 0) % GROUPS_PER_SEQUENCE) >> Math.log2(REPLICATES);
  return k ^ ((k >> 1) & ~1);
}

/** Two seeds for each dimension, by replicate. */
export function scrambleSeeds(
  group: number,
  dimensions: number,
  tag: number,
  key0: number,
  key1: number,
): Int32Array[] {
  const sequence = (group >>> 0) - ((group >>> 0) % GROUPS_PER_SEQUENCE);
  return Array.from({ length: REPLICATES }, (_, replicate) => {
    const seeds = new Int32Array(4 * Math.ceil(dimensions / 2));
    for (let pair = 0; 4 * pair < seeds.length; pair++) {
      philox(sequence + replicate, -1, tag, pair, key0, key1);
      for (let i = 0; i < 4; i++) seeds[4 * pair + i] = WORDS[i];
    }
    return seeds;
  });
}

/** Changes `point` by the direction numbers of the given bits of its index. They begin at the slot `first`. */
export function movePoint(point: Int32Array, bits: number, constants: Float64Array, first: number): void {
  for (let left = bits; left !== 0; left &= left - 1) {
    const row = first + point.length * (31 - Math.clz32(left & -left));
    for (let dimension = 0; dimension < point.length; dimension++)
      point[dimension] ^= constants[row + dimension];
  }
}

export function scrambled(reversed: number, seed0: number, seed1: number): number {
  let x = reversed ^ Math.imul(reversed, 0x3d20adea);
  x = Math.imul(x + seed0, seed1 | 1);
  x ^= Math.imul(x, 0x05526c56);
  x ^= Math.imul(x, 0x53a22864);
  x = ((x >>> 1) & 0x55555555) | ((x & 0x55555555) << 1);
  x = ((x >>> 2) & 0x33333333) | ((x & 0x33333333) << 2);
  x = ((x >>> 4) & 0x0f0f0f0f) | ((x & 0x0f0f0f0f) << 4);
  return (x >>> 24) | ((x >>> 8) & 0xff00) | ((x & 0xff00) << 8) | (x << 24);
}

export function normalAt(word: number): number {
  const side = word >> 31;
  return (side | 1) * lowerQuantile(((word ^ side) + 0.5) * 2 ** -32);
}

export function exponentialAt(word: number): number {
  return exponential(word >>> 1);
}

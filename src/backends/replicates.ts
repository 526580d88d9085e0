import type { Replicates } from "../base/moments.ts";
import { REPLICATES } from "../sampling/points.ts";
import type { Task } from "./backend.ts";

export function activeLanes(laneBits: number): number {
  return (laneBits & 1) + ((laneBits >> 1) & 1) + ((laneBits >> 2) & 1) + (laneBits >> 3);
}

/** What a task adds to each replicate. `means` begins with the replicate of its first group. */
export function replicatesOf(task: Omit<Task, "source">, means: ArrayLike<number>): Replicates {
  const { firstGroup, groups, laneBits } = task;
  const counts = new Array<number>(REPLICATES).fill(0);
  const sums = [...counts];
  for (let i = 0; i < Math.min(groups, REPLICATES); i++) {
    const replicate = (firstGroup + i) % REPLICATES;
    counts[replicate] = Math.ceil((groups - i) / REPLICATES) * activeLanes(laneBits);
    sums[replicate] = counts[replicate] * means[i];
  }
  return { counts, sums };
}

import { testsPerGroup, workPerGroup } from "../compiler/kernel.ts";
import { GROUPS_PER_SEQUENCE } from "../sampling/points.ts";
import type { Grain, Source, Task } from "./backend.ts";
import { liveLanes } from "./replicates.ts";

/** Iterations that a thread needs for a group; starting a loop counts as one. */
function threadIterationsPerGroup({ kernel, iterations }: Pick<Source, "kernel" | "iterations">): number {
  return 1 + testsPerGroup(kernel, iterations);
}

/** False if one sample is too long for a thread of the back end. */
export function fitsThread(source: Pick<Source, "kernel" | "iterations">, grain: Grain): boolean {
  return (
    threadIterationsPerGroup(source) <= grain.threadIterations &&
    workPerGroup(source.kernel, source.iterations) <= grain.threadWork
  );
}

function groupsPerTask(source: Source, groups: number, grain: Grain): number {
  const work = workPerGroup(source.kernel, source.iterations);
  const wanted = Math.min(Math.max((groups * work) / grain.width, grain.least), grain.most) / work;
  if (wanted < grain.threads) return Math.max(grain.fewestGroups, 2 ** Math.floor(Math.log2(wanted)));
  const perThread = Math.min(
    Math.ceil(wanted / grain.threads),
    Math.floor(grain.threadIterations / threadIterationsPerGroup(source)),
  );
  return grain.threads * Math.max(perThread, 1);
}

/** Cuts a range of samples into tasks. No clock enters, so the sums are the same whatever the timing. */
export function* partition(
  source: Source,
  first: number,
  count: number,
  grain: Grain,
): Generator<Task, void> {
  const { lanes } = source.kernel;
  const size = groupsPerTask(source, count / lanes, grain);
  const end = first + count;
  for (let sample = first; sample < end; ) {
    const firstGroup = Math.floor(sample / lanes);
    const firstLane = sample % lanes;
    const whole = firstLane === 0 ? Math.floor((end - sample) / lanes) : 0;
    const groups = Math.max(
      1,
      Math.min(whole, size, GROUPS_PER_SEQUENCE - (firstGroup % GROUPS_PER_SEQUENCE)),
    );
    const endLane = Math.min(lanes, end - firstGroup * lanes);
    yield { source, firstGroup, groups, laneBits: 2 ** endLane - 2 ** firstLane };
    sample += groups * (endLane - firstLane);
  }
}

export function samplesOf({ groups, laneBits }: Task): number {
  return groups * liveLanes(laneBits);
}

export function workOf({ source, groups }: Task): number {
  return groups * workPerGroup(source.kernel, source.iterations);
}

/** The work of a task's busiest thread. However wide the device, the task takes as long as that. */
export function spanOf({ source, groups }: Task, { threads }: Grain): number {
  return Math.ceil(groups / threads) * workPerGroup(source.kernel, source.iterations);
}

import { loopTestsPerGroup, workPerGroup } from "../compiler/kernel.ts";
import { GROUPS_PER_SEQUENCE } from "../sampling/points.ts";
import type { Granularity, Source, Task } from "./backend.ts";
import { activeLanes } from "./replicates.ts";

/** The smallest task as a share of the largest. In a smaller one, its set-up would outweigh the parallelism gained. */
const SMALLEST_TASK = 1 / 8;

/** Iterations that a thread needs for a group; starting a loop counts as one. */
function threadIterationsPerGroup({ kernel, iterations }: Pick<Source, "kernel" | "iterations">): number {
  return 1 + loopTestsPerGroup(kernel, iterations);
}

/** False if one sample is too long for a thread of the back end. */
export function fitsThread(source: Pick<Source, "kernel" | "iterations">, granularity: Granularity): boolean {
  return (
    threadIterationsPerGroup(source) <= granularity.mostThreadIterations &&
    workPerGroup(source.kernel, source.iterations) <= granularity.mostThreadWork
  );
}

function groupsPerTask(source: Source, groups: number, granularity: Granularity): number {
  const work = workPerGroup(source.kernel, source.iterations);
  const { taskWork, tasksPerOrder, threads, fewestGroups } = granularity;
  const wanted =
    Math.min(Math.max((groups * work) / tasksPerOrder, SMALLEST_TASK * taskWork), taskWork) / work;
  if (wanted < threads) return Math.max(fewestGroups, 2 ** Math.floor(Math.log2(wanted)));
  const perThread = Math.min(
    Math.ceil(wanted / threads),
    Math.floor(granularity.mostThreadIterations / threadIterationsPerGroup(source)),
  );
  return threads * Math.max(perThread, 1);
}

/** Cuts a range of samples into tasks. No clock enters, so the sums are the same whatever the timing. */
export function* partition(
  source: Source,
  first: number,
  count: number,
  granularity: Granularity,
): Generator<Task, void> {
  const { lanes } = source.kernel;
  const size = groupsPerTask(source, count / lanes, granularity);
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
  return groups * activeLanes(laneBits);
}

export function workOf({ source, groups }: Task): number {
  return groups * workPerGroup(source.kernel, source.iterations);
}

/** The work of a task's busiest thread. However wide the device, the task takes as long as that. */
export function threadWorkOf({ source, groups }: Task, { threads }: Granularity): number {
  return Math.ceil(groups / threads) * workPerGroup(source.kernel, source.iterations);
}

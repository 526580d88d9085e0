import { momentsOf, NO_MOMENTS } from "../../base/moments.ts";
import { normalCdf } from "../../compiler/formula/normal-cdf.ts";
import { lowerQuantile } from "../../compiler/formula/normal-quantile.ts";
import { BLOWN_UP } from "../../compiler/formula/operations.ts";
import { stepsPerSpan } from "../../compiler/kernel.ts";
import { REPLICATES } from "../../sampling/points.ts";
import { counterTag, type Task, type TaskResult } from "../backend.ts";
import { activeLanes, replicatesOf } from "../replicates.ts";
import * as random from "./random.ts";
import * as sobol from "./sobol.ts";

/** What generated code may call. */
export const LIBRARY = { ...random, ...sobol, normalCdf, lowerQuantile };

export type Tracer = (label: string, lane: number, value: number) => void;

type Counters = [
  key0: number,
  key1: number,
  tag: number,
  firstGroup: number,
  groups: number,
  spans: number,
  stepsPerSpan: number,
  steps: number,
  subintervals: number,
];

/** Fills `out` with each output's values, sample after sample. */
export type KernelFunction = (
  out: Float64Array,
  constants: Float64Array,
  ...rest: [...Counters, Tracer?]
) => void;

/** A task as it is sent to a worker. */
export interface FlatTask {
  constants: Float64Array;
  counters: Counters;
  outputs: number;
  lanes: number;
  laneBits: number;
  hasReplicates: boolean;
}

export function flatten(task: Task): FlatTask {
  const { source, firstGroup, groups, laneBits } = task;
  const { kernel, constants, key, iterations } = source;
  const counters: Counters = [
    key[0] | 0,
    key[1] | 0,
    counterTag(task) | 0,
    firstGroup | 0,
    groups,
    iterations.span,
    stepsPerSpan(iterations),
    iterations.step,
    iterations.subinterval,
  ];
  return {
    constants,
    counters,
    outputs: kernel.outputs.length,
    lanes: kernel.lanes,
    laneBits,
    hasReplicates: kernel.dimensions > 0,
  };
}

/** `code` comes from kernelJavaScript, which emits only operations, numbers and names of its own, and no text of a job. */
export function instantiate(code: string): KernelFunction {
  return new Function("runtime", code)(LIBRARY);
}

/** `values` holds the active lanes, group after group. */
function byReplicate(values: Float64Array, { counters, laneBits }: FlatTask) {
  const [firstGroup, groups] = [counters[3] >>> 0, counters[4]];
  const lanes = activeLanes(laneBits);
  const sums = new Float64Array(REPLICATES);
  for (let group = 0, i = 0; group < groups; group++)
    for (let lane = 0; lane < lanes; lane++) sums[group % REPLICATES] += values[i++];
  const means = sums.map((sum, i) => sum / (lanes * Math.ceil((groups - i) / REPLICATES)));
  return replicatesOf({ firstGroup, groups, laneBits }, means);
}

let scratch = new Float64Array();

export function runTask(sampler: KernelFunction, task: FlatTask, trace?: Tracer): TaskResult {
  const { constants, counters, lanes, laneBits } = task;
  const length = counters[4] * lanes;
  if (scratch.length < length * task.outputs) scratch = new Float64Array(length * task.outputs);
  sampler(scratch, constants, ...counters, trace);

  let blownUp = false;
  const outputs = Array.from({ length: task.outputs }, (_, output) => {
    const all = scratch.subarray(output * length, (output + 1) * length);
    const values = laneBits === 2 ** lanes - 1 ? all : all.filter((_, i) => (laneBits >> (i % lanes)) & 1);
    const moments = momentsOf(values);
    if (Math.abs(moments.mean) + Math.sqrt(moments.m2) < BLOWN_UP)
      return task.hasReplicates ? { ...moments, replicates: byReplicate(values, task) } : moments;
    blownUp = true;
    return { ...NO_MOMENTS, count: values.length };
  });
  return { outputs, blownUp };
}

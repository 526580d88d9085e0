import { MlmcError } from "../../base/errors.ts";
import { iterationsPerGroup, type Kernel, stepsPerSpan } from "../../compiler/kernel.ts";
import { directionTable, REPLICATES } from "../../sampling/points.ts";
import { counterTag, type Source, type Task, type TaskResult } from "../backend.ts";
import { samplesOf } from "../partition.ts";
import { replicatesOf } from "../replicates.ts";

// The sizes of Task, Partial and Result in the shaders, in 32-bit words.
const TASK_WORDS = 12;
const PARTIAL_WORDS = 7;
const RESULT_WORDS = PARTIAL_WORDS + REPLICATES;
export const PARTIAL_BYTES = 4 * PARTIAL_WORDS;
export const RESULT_BYTES = 4 * RESULT_WORDS;
export const THREADS = 64;
/** The default limit on the alignment of a storage binding's offset. */
const ALIGNMENT_WORDS = 64;

/** A kernel computes the place of an entry as a float, and `whole` in sampler.wgsl reads it up to here. */
const MOST_CONSTANTS = 2 ** 23;

function refuseLargeTables({ constants: { length } }: Source): void {
  if (length <= MOST_CONSTANTS) return;
  const problem = `This job's tables have ${length} numbers, and a GPU kernel can read ${MOST_CONSTANTS}`;
  throw new MlmcError("shader-error", `${problem}. Use fewer dates or assets, or the CPU back end.`);
}

export interface PackedTasks {
  descriptors: Uint32Array<ArrayBuffer>;
  constants: Float32Array<ArrayBuffer>;
  /** One a kernel; `offset` and `size` are in bytes of `descriptors`. */
  dispatches: { kernel: Kernel; workgroups: number; offset: number; size: number }[];
  /** One for each output of each task. */
  results: number;
}

export function pack(tasks: Task[]): PackedTasks {
  const byKernel = new Map<Kernel, number[]>();
  const firstConstants = new Map<Source, number>();
  let constantCount = 0;
  let firstResult = 0;
  for (const task of tasks) {
    const { source, firstGroup, groups, laneBits } = task;
    if (!firstConstants.has(source)) {
      refuseLargeTables(source);
      firstConstants.set(source, constantCount);
      constantCount += source.constants.length;
    }
    const words = byKernel.get(source.kernel) ?? [];
    byKernel.set(source.kernel, words);
    words.push(source.key[0], source.key[1], firstGroup % 2 ** 32, counterTag(task), groups, laneBits);
    const { iterations } = source;
    words.push(iterations.span, stepsPerSpan(iterations), iterations.step, iterations.cell);
    words.push(firstConstants.get(source) as number, firstResult);
    firstResult += source.kernel.outputs.length;
  }

  const constants = new Float32Array(constantCount + 1);
  const wholeConstants = new Uint32Array(constants.buffer);
  for (const [source, first] of firstConstants) {
    const { dimensions, lanes, constants: before } = source.kernel;
    constants.set(source.constants, first);
    wholeConstants.set(directionTable(dimensions, lanes), first + before.length);
  }
  const descriptors = new Uint32Array(tasks.length * TASK_WORDS + byKernel.size * ALIGNMENT_WORDS);
  let start = 0;
  const dispatches = [...byKernel].map(([kernel, words]) => {
    descriptors.set(words, start);
    const dispatch = {
      kernel,
      workgroups: words.length / TASK_WORDS,
      offset: 4 * start,
      size: 4 * words.length,
    };
    start += Math.ceil(words.length / ALIGNMENT_WORDS) * ALIGNMENT_WORDS;
    return dispatch;
  });
  return { descriptors, constants, dispatches, results: firstResult };
}

/** Reads the results, and checks that every sample and every turn of a loop was run. */
export function unpack(tasks: Task[], bytes: ArrayBuffer): TaskResult[] {
  const words = new Uint32Array(bytes);
  const floats = new Float32Array(bytes);
  let at = -RESULT_WORDS;
  return tasks.map((task) => {
    const { kernel, iterations } = task.source;
    const samples = samplesOf(task);
    const dueIterations = (task.groups * iterationsPerGroup(kernel, iterations)) % 2 ** 32;
    let blownUp = false;
    const outputs = kernel.outputs.map(() => {
      at += RESULT_WORDS;
      const count = floats[at];
      if (count !== samples || words[at + 6] !== dueIterations) {
        const counts = `${count} of ${samples} samples and ${words[at + 6]} of ${dueIterations} steps`;
        throw new MlmcError(
          "lost-samples",
          `The GPU ran ${counts} of a task. Use the CPU back end, or update the driver.`,
        );
      }
      const unit = floats[at + 2];
      if (!Number.isFinite(floats[at + 1] + unit + floats[at + 3] + floats[at + 4] + floats[at + 5])) {
        throw new MlmcError(
          "shader-error",
          "The GPU's sums are not numbers. Use the CPU back end, or update the driver.",
        );
      }
      const area = unit * unit;
      blownUp ||= unit < 0;
      return {
        count,
        mean: floats[at + 1],
        m2: floats[at + 3] * area,
        m3: floats[at + 4] * area * unit,
        m4: floats[at + 5] * area * area,
        ...(kernel.dimensions > 0 && { replicates: replicatesOf(task, floats.subarray(at + PARTIAL_WORDS)) }),
      };
    });
    return { outputs, blownUp };
  });
}

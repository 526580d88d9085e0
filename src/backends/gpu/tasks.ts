import { MlmcError } from "../../base/errors.ts";
import { getOrCreate } from "../../base/memoised.ts";
import { iterationsPerGroup, type Kernel, stepsPerSpan } from "../../compiler/kernel.ts";
import { REPLICATES } from "../../sampling/points.ts";
import { counterTag, type Source, type Task, type TaskResult } from "../backend.ts";
import { samplesOf } from "../partition.ts";
import { replicatesOf } from "../replicates.ts";

// The sizes of Partial and Result in the shaders, in 32-bit words.
const PARTIAL_WORDS = 7;
const RESULT_WORDS = PARTIAL_WORDS + REPLICATES;
export const PARTIAL_BYTES = 4 * PARTIAL_WORDS;
export const RESULT_BYTES = 4 * RESULT_WORDS;
export const THREADS = 64;
/** The default limit on the alignment of a storage binding's offset. */
const ALIGNMENT_WORDS = 64;

export interface PackedTasks {
  descriptors: Uint32Array<ArrayBuffer>;
  constants: Float32Array<ArrayBuffer>;
  /** One a kernel; `offset` and `size` are in bytes of `descriptors`. */
  dispatches: { kernel: Kernel; workgroups: number; offset: number; size: number }[];
  /** One for each output of each task. */
  results: number;
}

/** The slots of these sources one after another, each as its type in 32 bits. */
function packConstants(firstConstants: Map<Source, number>, length: number): Float32Array<ArrayBuffer> {
  // A binding may not be empty.
  const floats = new Float32Array(length + 1);
  const words = new Uint32Array(floats.buffer);
  for (const [{ kernel, constants }, first] of firstConstants) {
    floats.set(constants, first);
    for (const [slot, { type }] of kernel.constants.entries())
      if (type === "integer") words[first + slot] = constants[slot];
    words.set(kernel.directions, first + kernel.constants.length);
  }
  return floats;
}

export function pack(tasks: Task[]): PackedTasks {
  const byKernel = new Map<Kernel, { words: number[]; workgroups: number }>();
  const firstConstants = new Map<Source, number>();
  let constantCount = 0;
  let firstResult = 0;
  for (const task of tasks) {
    const { source, firstGroup, groups, laneBits } = task;
    const { kernel, key, iterations } = source;
    if (!firstConstants.has(source)) {
      firstConstants.set(source, constantCount);
      constantCount += source.constants.length;
    }
    const own = getOrCreate(byKernel, kernel, () => ({ words: [], workgroups: 0 }));
    // As Task in sampler.wgsl.
    own.words.push(key[0], key[1], firstGroup % 2 ** 32, counterTag(task), groups, laneBits);
    own.words.push(iterations.span, stepsPerSpan(iterations), iterations.step, iterations.subinterval);
    own.words.push(firstConstants.get(source) as number, firstResult);
    own.workgroups++;
    firstResult += kernel.outputs.length;
  }

  let end = 0;
  const dispatches = [...byKernel].map(([kernel, { words, workgroups }]) => {
    const offset = 4 * end;
    end += Math.ceil(words.length / ALIGNMENT_WORDS) * ALIGNMENT_WORDS;
    return { kernel, workgroups, offset, size: 4 * words.length, words };
  });
  const descriptors = new Uint32Array(end);
  for (const { words, offset } of dispatches) descriptors.set(words, offset / 4);
  const constants = packConstants(firstConstants, constantCount);
  return { descriptors, constants, dispatches, results: firstResult };
}

/** Reads the results, and checks that every sample and every iteration of a loop was run. */
export function unpack(tasks: Task[], bytes: ArrayBuffer): TaskResult[] {
  const words = new Uint32Array(bytes);
  const floats = new Float32Array(bytes);
  let at = -RESULT_WORDS;
  return tasks.map((task) => {
    const { kernel, iterations } = task.source;
    const samples = samplesOf(task);
    const expectedIterations = (task.groups * iterationsPerGroup(kernel, iterations)) % 2 ** 32;
    let blownUp = false;
    const outputs = kernel.outputs.map(() => {
      at += RESULT_WORDS;
      const count = floats[at];
      if (count !== samples || words[at + 6] !== expectedIterations) {
        const counts = `${count} of ${samples} samples and ${words[at + 6]} of ${expectedIterations} steps`;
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

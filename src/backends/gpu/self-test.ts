import selfTestWgsl from "../../../shaders/self-test.wgsl?raw";
import { normalCdf } from "../../compiler/formula/normal-cdf.ts";
import { normals, PAIR, philox, WORDS } from "../cpu/random.ts";
import { normalAt } from "../cpu/sobol.ts";
import { checkPhilox, KNOWN_ANSWERS } from "../known-answers.ts";
import type { SelfTestCheck } from "../types.ts";
import { checkSampler } from "./sampler-test.ts";
import type { Session } from "./session.ts";
import { libraryWgsl } from "./wgsl.ts";

const INPUTS = 256;
/** The size of Output in self-test.wgsl. */
const OUTPUT_WORDS = 16;
/** Past the 65,535 iterations at which lavapipe ends a shader's loops. */
const LONG_LOOP = 70_000;

/** The known answers first. Then other counters, with words for normals from the far tails to radius 0. */
function testInputs(): number[][] {
  return Array.from({ length: INPUTS }, (_, i) => {
    philox(i, 0, 0, 0, 1, 2);
    const [a, b, c, d] = new Uint32Array(WORDS);
    const { counter, key } = KNOWN_ANSWERS[i] ?? { counter: [a, b, c, d], key: [d, a] };
    return [...counter, ...key, i === 0 ? 0x7fffffff : i < 32 ? a >>> i : i < 64 ? ~(a >>> i) >>> 0 : a, b];
  });
}

function checkBlocks(inputs: number[][], words: Uint32Array): SelfTestCheck {
  const blocks = inputs.map((_, i) => [...words.subarray(OUTPUT_WORDS * i, OUTPUT_WORDS * i + 4)]);
  const known = checkPhilox(blocks);
  const agrees = inputs.every(([a, b, c, d, k0, k1], i) => {
    philox(a, b, c, d, k0, k1);
    return blocks[i].every((word, j) => word === WORDS[j] >>> 0);
  });
  return agrees || !known.passed
    ? known
    : { ...known, passed: false, detail: "blocks differ from the CPU's" };
}

// These take the words of an Input and the floats of an Output, as self-test.wgsl lays them out.

function normalsError(input: number[], output: Float32Array): number {
  normals(input[6], input[7]);
  const radius = Math.hypot(...PAIR);
  // WGSL promises log an absolute error near 1, and so promises little of a radius near 0.
  return (Math.hypot(output[4] - PAIR[0], output[5] - PAIR[1]) * (radius + 1e-3)) / (1 + radius ** 2);
}

function functionsError(_: number[], output: Float32Array): number {
  const x = Math.fround(3 * output[4]);
  const guarded = Math.floor(x) !== 0 ? 1e38 : Math.max(x * output[5], 0);
  const expected = [Math.sin(x), normalCdf(x), Math.tanh(x), guarded];
  return Math.max(...expected.map((value, i) => Math.abs(output[8 + i] - value) / Math.max(1, value)));
}

function inverseNormalError(input: number[], output: Float32Array): number {
  const expected = normalAt(input[6] | 0);
  return Math.abs(output[12] - expected) / Math.max(1, Math.abs(expected));
}

async function runLibrary(session: Session, inputs: number[][]): Promise<ArrayBuffer> {
  const pipeline = await session.compile(libraryWgsl(session.adapter.isSwiftShader) + selfTestWgsl);
  const data = new Uint32Array(inputs.flat());
  const dispatch = { pipeline, workgroups: INPUTS / 64, offset: 0, size: data.byteLength };
  return session.roundTrip([data, new Uint32Array([LONG_LOOP])], [dispatch], {
    partials: 0,
    results: 4 * OUTPUT_WORDS * INPUTS,
  });
}

/** Runs the real shader code on the adapter. `loopLimit` is the number of iterations after which it ends loops. */
export async function selfTest(session: Session): Promise<{ checks: SelfTestCheck[]; loopLimit: number }> {
  const inputs = testInputs();
  const [outputs, ofSampler] = await Promise.all([runLibrary(session, inputs), checkSampler(session)]);
  const words = new Uint32Array(outputs);
  const floats = new Float32Array(outputs);
  const errors = { normals: normalsError, functions: functionsError, "inverse normal": inverseNormalError };
  const ofLibrary = Object.entries(errors).map(([name, errorOf]) => {
    const worst = Math.max(...inputs.map((input, i) => errorOf(input, floats.subarray(OUTPUT_WORDS * i))));
    return { name, passed: worst < 1e-5, detail: `largest error ${worst.toExponential(1)}` };
  });
  return {
    checks: [checkBlocks(inputs, words), ...ofLibrary, ...ofSampler],
    loopLimit: words[6] < LONG_LOOP ? words[6] : Infinity,
  };
}

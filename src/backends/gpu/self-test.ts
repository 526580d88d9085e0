import selfTestWgsl from "../../../shaders/self-test.wgsl?raw";
import { normalCdf } from "../../compiler/formula/normal-cdf.ts";
import { normals, PAIR, philox, WORDS } from "../cpu/random.ts";
import { normalAt } from "../cpu/sobol.ts";
import { checkPhilox, KNOWN_ANSWERS } from "../known-answers.ts";
import type { SelfTestCheck } from "../types.ts";
import { checkSampler } from "./sampler-test.ts";
import type { Session } from "./session.ts";
import { libraryWgsl } from "./wgsl.ts";

const QUESTIONS = 256;
const ANSWER_WORDS = 16;
const LONG_LOOP = 70_000;

/** The known answers first. Then other counters, with words for normals from the far tails to radius 0. */
function questions(): number[][] {
  return Array.from({ length: QUESTIONS }, (_, i) => {
    philox(i, 0, 0, 0, 1, 2);
    const [a, b, c, d] = new Uint32Array(WORDS);
    const { counter, key } = KNOWN_ANSWERS[i] ?? { counter: [a, b, c, d], key: [d, a] };
    return [...counter, ...key, i === 0 ? 0x7fffffff : i < 32 ? a >>> i : i < 64 ? ~(a >>> i) >>> 0 : a, b];
  });
}

function checkBlocks(asked: number[][], words: Uint32Array): SelfTestCheck {
  const blocks = asked.map((_, i) => [...words.subarray(ANSWER_WORDS * i, ANSWER_WORDS * i + 4)]);
  const known = checkPhilox(blocks);
  const agrees = asked.every(([a, b, c, d, k0, k1], i) => {
    philox(a, b, c, d, k0, k1);
    return blocks[i].every((word, j) => word === WORDS[j] >>> 0);
  });
  return agrees || !known.passed
    ? known
    : { ...known, passed: false, detail: "blocks differ from the CPU's" };
}

function checkNormals(asked: number[][], floats: Float32Array): SelfTestCheck {
  const errors = asked.map(([, , , , , , radiusWord, angleWord], i) => {
    normals(radiusWord, angleWord);
    const radius = Math.hypot(...PAIR);
    // WGSL promises log an absolute error near 1, and so promises little of a radius near 0.
    return (
      (Math.hypot(floats[ANSWER_WORDS * i + 4] - PAIR[0], floats[ANSWER_WORDS * i + 5] - PAIR[1]) *
        (radius + 1e-3)) /
      (1 + radius ** 2)
    );
  });
  const worst = Math.max(...errors);
  return { name: "normals", passed: worst < 1e-5, detail: `largest error ${worst.toExponential(1)}` };
}

function checkFunctions(floats: Float32Array): SelfTestCheck {
  const errors = Array.from({ length: QUESTIONS }, (_, i) => {
    const [a, b, , , ...got] = floats.subarray(ANSWER_WORDS * i + 4, ANSWER_WORDS * (i + 1));
    const x = Math.fround(3 * a);
    const due = [Math.sin(x), normalCdf(x), Math.tanh(x), Math.floor(x) !== 0 ? 1e38 : Math.max(x * b, 0)];
    return due.map((value, j) => Math.abs(got[j] - value) / Math.max(1, value));
  });
  const worst = Math.max(...errors.flat());
  return { name: "functions", passed: worst < 1e-5, detail: `largest error ${worst.toExponential(1)}` };
}

function checkInverseNormal(asked: number[][], floats: Float32Array): SelfTestCheck {
  const errors = asked.map(([, , , , , , word], i) => {
    const due = normalAt(word | 0);
    return Math.abs(floats[ANSWER_WORDS * i + 12] - due) / Math.max(1, Math.abs(due));
  });
  const worst = Math.max(...errors);
  return { name: "inverse normal", passed: worst < 1e-5, detail: `largest error ${worst.toExponential(1)}` };
}

async function ask(session: Session, asked: number[][]): Promise<ArrayBuffer> {
  const pipeline = await session.compile(libraryWgsl(session.isSwiftShader) + selfTestWgsl);
  const data = new Uint32Array(asked.flat());
  const dispatch = { pipeline, workgroups: QUESTIONS / 64, offset: 0, size: data.byteLength };
  return session.roundTrip([data, new Uint32Array([LONG_LOOP])], [dispatch], {
    partials: 0,
    results: 4 * ANSWER_WORDS * QUESTIONS,
  });
}

/** Runs the real shader code on the adapter. `loopLimit` is the number of iterations after which it ends loops. */
export async function selfTest(session: Session): Promise<{ checks: SelfTestCheck[]; loopLimit: number }> {
  const asked = questions();
  const [answers, ofSampler] = await Promise.all([ask(session, asked), checkSampler(session)]);
  const words = new Uint32Array(answers);
  const floats = new Float32Array(answers);
  return {
    checks: [
      checkBlocks(asked, words),
      checkNormals(asked, floats),
      checkFunctions(floats),
      checkInverseNormal(asked, floats),
      ...ofSampler,
    ],
    loopLimit: words[6] < LONG_LOOP ? words[6] : Infinity,
  };
}

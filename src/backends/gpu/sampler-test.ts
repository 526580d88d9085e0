// The part of the self-test that runs a whole generated kernel. One kernel serves three checks, as compiling is slow.

import { kurtosisOf, type Moments, momentsOf, varianceOf } from "../../base/moments.ts";
import { compile } from "../../compiler/compile.ts";
import { constantsOf } from "../../compiler/constants.ts";
import { add, exp, max, mul, ONE, sub } from "../../compiler/formula/expression.ts";
import { ProgramBuilder } from "../../compiler/program.ts";
import { sobolWord } from "../../sampling/directions.ts";
import { REPLICATES } from "../../sampling/points.ts";
import { sobolSource } from "../../sampling/source.ts";
import { normalAt, pointIndex, scrambled, scrambleSeeds } from "../cpu/sobol.ts";
import type { SelfTestCheck } from "../types.ts";
import type { Session } from "./session.ts";

const KEY = [3, 4] as const;
const DIMENSIONS = 3;
/** Across a carry through nearly every bit of the index, so that nearly all direction numbers are used. */
const GROUPS = { firstGroup: 2 ** 26 - 509, groups: 1000 };
const STEPS = 4;
const F32_EPSILON = 2 ** -23;
/** Above every normal. */
const NORMAL_BOUND = 8;

function testProgram() {
  const builder = new ProgramBuilder();
  const [a, b, c] = builder.draw("test", { normals: DIMENSIONS }, { pieces: 1, motions: DIMENSIONS }).normals;
  // Each term is half a unit in the total's last place, though no compiler can tell. Added one by one, both are lost.
  const total = builder.loop("step", ONE, (sofar) => {
    const [first, second] = [a, b].map((z) =>
      max(mul(sofar, z, F32_EPSILON / 4 / NORMAL_BOUND), F32_EPSILON / 2),
    );
    return add(sofar, add(first, second));
  });
  return builder.finish({
    skewed: add(600, exp(mul(0.5, a))),
    mixed: add(a, mul(b, c)),
    gained: sub(total, 1),
  });
}

/** The normals of each sample, by replicate. */
function pointsOf(lanes: number): number[][][] {
  const seeds = scrambleSeeds(GROUPS.firstGroup, DIMENSIONS, 0, ...KEY);
  const points = seeds.map((): number[][] => []);
  for (let group = GROUPS.firstGroup; group < GROUPS.firstGroup + GROUPS.groups; group++) {
    const own = seeds[group % REPLICATES];
    for (let lane = 0; lane < lanes; lane++) {
      const word = (d: number) =>
        scrambled(sobolWord(d, lanes * pointIndex(group) + lane), own[2 * d], own[2 * d + 1]);
      points[group % REPLICATES].push(Array.from({ length: DIMENSIONS }, (_, d) => normalAt(word(d))));
    }
  }
  return points;
}

/** The values are skewed, and their mean is some 1,000 standard deviations from 0. */
function checkReduction(got: Moments, points: number[][][]): SelfTestCheck {
  const expected = momentsOf(points.flat().map(([a]) => 600 + Math.exp(0.5 * a)));
  const errors = [
    got.mean / expected.mean,
    varianceOf(got) / varianceOf(expected),
    kurtosisOf(got) / kurtosisOf(expected),
  ].map((ratio) => Math.abs(ratio - 1));
  const [mean, variance] = errors.map((error) => error.toExponential(1));
  return {
    name: "reduction",
    passed: errors[0] < 1e-6 && errors[1] < 1e-3 && errors[2] < 1e-2,
    detail: `relative error ${mean} in the mean, ${variance} in the variance`,
  };
}

function checkPoints({ replicates }: Moments, points: number[][][]): SelfTestCheck {
  const errors = points.map((own, replicate) => {
    const expected = own.reduce((sum, [a, b, c]) => sum + a + b * c, 0);
    return Math.abs((replicates?.sums[replicate] ?? Infinity) - expected) / own.length;
  });
  const worst = Math.max(...errors);
  const detail = `largest error ${worst.toExponential(1)} in a replicate's mean`;
  return { name: "sobol points", passed: worst < 1e-5, detail };
}

function checkAdditions({ mean }: Moments): SelfTestCheck {
  const kept = Math.round(mean / F32_EPSILON);
  return {
    name: "order of additions",
    passed: kept === STEPS,
    detail: `${kept} of ${STEPS} small changes kept`,
  };
}

export async function checkSampler(session: Session): Promise<SelfTestCheck[]> {
  const kernel = compile(
    testProgram(),
    sobolSource({ intervals: 1, isComplete: true, axes: { assets: 0, time: 0 } }),
  );
  const iterations = { span: 1, step: STEPS, subinterval: 0 };
  const source = { kernel, constants: constantsOf(kernel, new Map(), 1), iterations, key: KEY, stream: 0 };
  const [{ outputs }] = await session.run([{ source, ...GROUPS, laneBits: 2 ** kernel.lanes - 1 }]);
  const [skewed, mixed, gained] = outputs;
  const points = pointsOf(kernel.lanes);
  return [checkPoints(mixed, points), checkReduction(skewed, points), checkAdditions(gained)];
}

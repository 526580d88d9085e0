// Sobol points as the real shader draws them.
import { expect, test } from "vitest";
import { compile } from "../../src/compiler/compile.ts";
import { constantsOf } from "../../src/compiler/constants.ts";
import { cdf, exp, ifLess, mul } from "../../src/compiler/formula/expression.ts";
import { ProgramBuilder } from "../../src/compiler/program.ts";
import { gainOf, standardErrorOf } from "../../src/estimate/controller/statistics.ts";
import { GROUPS_PER_SEQUENCE, REPLICATES } from "../../src/sampling/points.ts";
import { sobolSource } from "../../src/sampling/source.ts";
import { bareSource, cpuBackend, gpuBackend, momentsOn, valuesOn } from "../support/engines.ts";

const gpu = gpuBackend();
const cpu = cpuBackend();

/** Its outputs are formulas of a point's coordinates, each uniform between 0 and 1. */
function sourceOf(motions, outputsOf) {
  const builder = new ProgramBuilder();
  const { normals } = builder.draw("test", { normals: motions }, { pieces: 1, motions });
  const design = { intervals: 1, isComplete: true, axes: { assets: 0, time: 0 } };
  const kernel = compile(builder.finish(outputsOf(normals.map((z) => cdf(z)))), sobolSource(design));
  return bareSource(kernel, { constants: constantsOf(kernel, new Map(), 1) });
}
const coordinates = sourceOf(4, (uniforms) => uniforms);
const { lanes } = coordinates.kernel;

test("each dimension of a replicate's first 2^k points has one in each of 2^k cells", async () => {
  const points = await valuesOn(gpu, coordinates, 16 * REPLICATES);
  for (let replicate = 0; replicate < REPLICATES; replicate++) {
    const own = points.filter((_, sample) => Math.floor(sample / lanes) % REPLICATES === replicate);
    for (const count of [2, 4, 8, 16]) {
      const cellsIn = (dimension) =>
        new Set(own.slice(0, count).map((point) => Math.floor(count * point[dimension])));
      expect([0, 1, 2, 3].map((dimension) => cellsIn(dimension).size)).toEqual(Array(4).fill(count));
    }
  }
});

test("so has each dimension of the points that a thread steps through", async () => {
  const count = 2 ** 10;
  const edges = [1, 333, 1023];
  const below = sourceOf(4, (uniforms) =>
    uniforms.flatMap((u) => edges.map((edge) => ifLess(u, edge / count, 1, 0))),
  );
  for (const [i, { replicates }] of (await momentsOn(gpu, below, count * REPLICATES)).entries())
    expect(replicates.sums.map(Math.round)).toEqual(Array(REPLICATES).fill(edges[i % edges.length]));
});

test("the variance of a smooth integrand's mean falls faster than N^-2", async () => {
  const source = sourceOf(2, ([u, v]) => [mul(u, exp(mul(u, v)))]);
  const variances = [];
  for (const points of [2 ** 3, 2 ** 10]) {
    const [moments] = await momentsOn(gpu, source, points * REPLICATES);
    const squares = moments.replicates.sums.map((sum) => (sum / points - (Math.E - 2)) ** 2);
    variances.push(squares.reduce((a, b) => a + b) / REPLICATES);
    expect(gainOf(moments)).toBeGreaterThan(points / 4);
    expect(Math.abs(moments.mean - (Math.E - 2))).toBeLessThan(4 * standardErrorOf(moments));
  }
  // The ratio of two variances from 32 replicates has a standard error of about half a binary digit.
  expect(Math.log2(variances[0] / variances[1]) - 4 * 0.5).toBeGreaterThan(2 * 7);
});

test("where the points run out they begin again under new scrambles, alike on both back ends", async () => {
  const end = GROUPS_PER_SEQUENCE * lanes;
  const [first, count] = [end - 150, 300];
  const due = await valuesOn(cpu, coordinates, count, first);
  const got = await valuesOn(gpu, coordinates, count, first);
  expect(Math.max(...got.flat().map((u, i) => Math.abs(u - due.flat()[i])))).toBeLessThan(1e-5);

  const [{ mean, replicates }] = await momentsOn(gpu, coordinates, count, first);
  expect(mean).toBeCloseTo(due.reduce((sum, [u]) => sum + u, 0) / count, 5);
  for (const [replicate, sum] of replicates.sums.entries()) {
    const own = due.filter((_, i) => Math.floor((first + i) / lanes) % REPLICATES === replicate);
    expect(replicates.counts[replicate]).toBe(own.length);
    expect(sum).toBeCloseTo(
      own.reduce((total, [u]) => total + u, 0),
      3,
    );
  }

  const starts = await Promise.all(
    [0, end, 2 ** 32 * lanes].map((from) => valuesOn(cpu, coordinates, 8, from)),
  );
  expect(new Set(starts.flat(2)).size).toBe(3 * 8 * 4);
});

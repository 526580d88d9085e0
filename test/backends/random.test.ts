import { describe, expect, test } from "vitest";
import { selfTest } from "../../src/backends/gpu/self-test.ts";
import { Session } from "../../src/backends/gpu/session.ts";
import { node } from "../../src/backends/platform/node.ts";
import { kurtosisOf, varianceOf } from "../../src/base/moments.ts";
import { compile } from "../../src/compiler/compile.ts";
import { abs, add, ifLess, mul, square, ZERO } from "../../src/compiler/formula/expression.ts";
import { normalCdf } from "../../src/compiler/formula/normal-cdf.ts";
import { ProgramBuilder } from "../../src/compiler/program.ts";
import { standardErrorOf } from "../../src/estimate/controller/statistics.ts";
import { bareSource, cpuBackend, gpuBackend, momentsOn, valuesOn } from "../support/engines.ts";
import { kernelOf, oneNormal } from "../support/kernels.ts";

const gpu = gpuBackend();
const cpu = cpuBackend();

function expectMean(moments, due) {
  expect(Math.abs(moments.mean - due)).toBeLessThan(4.5 * standardErrorOf(moments));
}

describe("Philox4x32-10", () => {
  test("gives the known answers in WGSL, with the adapter's multiply-high and with the usual one", async () => {
    const session = new Session(await (await node.findAdapter(true)).requestDevice(), true, () => {});
    Object.assign(session.adapter, { isSwiftShader: false });
    const { checks } = await selfTest(session);
    session.destroy();
    const passed = { name: "philox", passed: true, detail: "3 of 3 known answers" };
    expect([checks[0], gpu.selfTest[0]]).toEqual([passed, passed]);
  });
});

describe("normals on the GPU", () => {
  const samples = 4e7;

  test("have the moments and tails of a normal", async () => {
    const thresholds = [0.1, 1, 2, 3, 4, 4.7];
    const kernel = kernelOf({ normals: 1 }, ({ normals: [z] }) => [
      z,
      ...thresholds.map((x) => ifLess(x, abs(z), 1, 0)),
    ]);
    const [z, ...tails] = await momentsOn(gpu, bareSource(kernel), samples);
    expectMean(z, 0);
    expect(Math.abs(varianceOf(z) - 1)).toBeLessThan(4.5 * Math.sqrt(2 / samples));
    expect(Math.abs(z.m3 / samples)).toBeLessThan(4.5 * Math.sqrt(6 / samples));
    expect(Math.abs(kurtosisOf(z) - 3)).toBeLessThan(4.5 * Math.sqrt(24 / samples));
    for (const [i, x] of thresholds.entries()) expectMean(tails[i], 2 * normalCdf(-x));
  });

  test("are independent of each other, of the signs and of the exponentials in one step", async () => {
    const kernel = kernelOf(
      { normals: 4, exponentials: 1, signs: 2 },
      ({ normals: [a, b, c], exponentials: [e], signs: [s, t] }) => [
        mul(a, b),
        mul(a, c),
        mul(square(a), square(b)),
        mul(s, a),
        mul(s, square(a)),
        mul(s, t),
        mul(e, square(a)),
        square(e),
      ],
    );
    const moments = await momentsOn(gpu, bareSource(kernel), 4e6);
    for (const [i, due] of [0, 0, 1, 0, 0, 0, 1, 2].entries()) expectMean(moments[i], due);
  });

  test("are uncorrelated from step to step and from subinterval to subinterval", async () => {
    const builder = new ProgramBuilder();
    const [, lagged, total] = builder.loop("step", [ZERO, ZERO, ZERO], (sofar) =>
      builder.loop("subinterval", sofar, ([before, products, sum]) => {
        const [z] = builder.draw("test", { normals: 1 }).normals;
        return [z, add(products, mul(before, z)), add(sum, z)];
      }),
    );
    const source = bareSource(compile(builder.finish([lagged, square(total)])), {
      iterations: { span: 1, step: 8, subinterval: 4 },
    });
    const [products, squares] = await momentsOn(gpu, source, 4e5);
    expectMean(products, 0);
    expectMean(squares, 32);
  });

  test.each([0, 2 ** 32, 2 ** 34 - 4, 2 ** 45])("are the CPU's, from sample %d on", async (first) => {
    const [onGpu, onCpu] = await Promise.all(
      [gpu, cpu].map((backend) => valuesOn(backend, bareSource(oneNormal), 8, first)),
    );
    for (const [i, [z]] of onGpu.entries()) expect(z).toBeCloseTo(onCpu[i][0], 4);
  });

  test("are new beyond 2^32 samples and beyond 2^32 groups", async () => {
    const starts = [0, 2 ** 32, 2 ** 34, 2 ** 35];
    const values = await Promise.all(starts.map((first) => valuesOn(gpu, bareSource(oneNormal), 4, first)));
    expect(new Set(values.flat(2)).size).toBe(16);
  });

  test("of a range that crosses 2^32 groups are those of its parts", async () => {
    const first = 2 ** 34 - 7;
    const [whole] = await momentsOn(gpu, bareSource(oneNormal), 13, first);
    const values = (await valuesOn(cpu, bareSource(oneNormal), 13, first)).flat();
    expect(whole.count).toBe(13);
    expect(whole.mean).toBeCloseTo(values.reduce((a, b) => a + b) / 13, 5);
  });
});

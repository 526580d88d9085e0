import { expect, test } from "vitest";
import { kurtosisOf, varianceOf } from "../../src/base/moments.ts";
import { compile } from "../../src/compiler/compile.ts";
import { add, exp, ifLess, input, mul } from "../../src/compiler/formula/expression.ts";
import { ProgramBuilder } from "../../src/compiler/program.ts";
import { bareSource, cpuBackend, gpuBackend, momentsOn } from "../support/engines.ts";

const gpu = gpuBackend();
const cpu = cpuBackend();

/** A source of `outputOf(z, a)`, where `a` is the kernel's one constant. */
function sourcesOf(outputOf) {
  const builder = new ProgramBuilder();
  const kernel = compile(
    builder.finish([outputOf(builder.draw("test", { normals: 1 }).normals[0], input("a"))]),
  );
  return (a) => bareSource(kernel, { constants: Float64Array.of(a) });
}

async function expectAgreement(source, count, { mean, variance, kurtosis }) {
  const [[got], [due]] = await Promise.all([gpu, cpu].map((backend) => momentsOn(backend, source, count)));
  expect(got.count).toBe(count);
  expect(Math.abs(got.mean / due.mean - 1)).toBeLessThan(mean);
  expect(Math.abs(varianceOf(got) / varianceOf(due) - 1)).toBeLessThan(variance);
  expect(Math.abs(kurtosisOf(got) / kurtosisOf(due) - 1)).toBeLessThan(kurtosis);
}

const TOLERANCES = { mean: 1e-5, variance: 1e-3, kurtosis: 1e-2 };
const scaledLognormal = sourcesOf((z, a) => mul(a, exp(z)));

test("1e8 values whose mean is 1,000 standard deviations from 0 reduce as in float64", () =>
  expectAgreement(sourcesOf(add)(1000), 1e8, TOLERANCES));

test.each([1e-20, 1, 1e25])("fourth moments hold in a unit of %d", (unit) =>
  expectAgreement(scaledLognormal(unit), 200_003, TOLERANCES),
);

test("a rare large value among zeros is kept", () =>
  expectAgreement(sourcesOf((z, a) => ifLess(4, z, a, 0))(1e12), 2e6, TOLERANCES));

test("a GPU's long sums of two repeated values do not drift", async () => {
  const task = {
    source: sourcesOf((z, a) => ifLess(0, z, a, 0))(0.951229),
    firstGroup: 0,
    groups: 2 ** 20,
    laneBits: 15,
  };
  const [[got], [due]] = await Promise.all([gpu, cpu].map((backend) => backend.run([task])));
  expect(Math.abs(got.outputs[0].mean / due.outputs[0].mean - 1)).toBeLessThan(5e-7);
});

test.each([1e31, Infinity, Number.NaN])(
  "values of %d are reported as blown up, in finite moments",
  async (unit) => {
    for (const backend of [gpu, cpu]) {
      const [result] = await backend.run([
        { source: scaledLognormal(unit), firstGroup: 0, groups: 100, laneBits: 15 },
      ]);
      expect(result.blownUp).toBe(true);
      expect(Object.values(result.outputs[0]).every(Number.isFinite)).toBe(true);
    }
  },
);

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile } from "../../src/compiler/compile.ts";
import { ProgramBuilder } from "../../src/compiler/program.ts";
import { bareSource, cpuBackend, gpuBackend, valuesOn } from "../support/engines.ts";
import { at, largestInside, parse, soundFormula } from "../support/formulas.ts";

describe("WGSL and JavaScript", () => {
  const gpu = gpuBackend();
  const cpu = cpuBackend();

  test.each([3, 4, 5])("agree on random formulas, seed %d", async (seed) => {
    const texts = fc.sample(
      soundFormula.filter((text) => /\(.*\(.*[xy]/.test(text)),
      { seed, numRuns: 30 },
    );
    const builder = new ProgramBuilder();
    const [a, b] = builder.draw("test", { normals: 4 }).normals;
    const kernel = compile(builder.finish([a, b, ...texts.map((text) => parse(text, { x: a, y: b }))]));
    const source = bareSource(kernel, {
      constants: Float64Array.from(kernel.constants, ({ formula }) => at({})(formula)),
    });
    const [got, due] = await Promise.all([gpu, cpu].map((backend) => valuesOn(backend, source, 40)));

    let compared = 0;
    for (const [sample, [pointX, pointY, ...values]] of due.entries()) {
      for (const [i, text] of texts.entries()) {
        const f = parse(text);
        const size = largestInside(f, { x: pointX, y: pointY });
        if (!(size < 100)) continue;
        const conditioning = Math.abs(at({ x: pointX + 1e-5, y: pointY - 1e-5 })(f) - values[i]);
        expect(Math.abs(got[sample][2 + i] - values[i]), `${text} at ${pointX}, ${pointY}`).toBeLessThan(
          1e-5 * (1 + size) + conditioning,
        );
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(700);
  });
});

// Whatever is done to spread a point over a path, the steps must get independent standard normals.
import { expect, test } from "vitest";
import { compile } from "../../src/compiler/compile.ts";
import { constantsOf } from "../../src/compiler/constants.ts";
import { add, ifLess, mul, square, ZERO } from "../../src/compiler/formula/expression.ts";
import { ProgramBuilder, STEP_INDEX } from "../../src/compiler/program.ts";
import { standardErrorOf } from "../../src/estimate/controller/statistics.ts";
import { layoutsOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import { bareSource, cpuBackend, momentsOn } from "../support/engines.ts";
import { BLACK_SCHOLES, CALL, jobOf, TWO_ASSETS } from "../support/jobs.ts";

const cpu = cpuBackend();

/** A program that draws as a path does, and gives the normals of the steps in `kept`. */
function normalsAt(builder, kept, motions) {
  const isAt = (step, z) => ifLess(square(add(STEP_INDEX, -step)), 0.5, z, 0);
  const zeros = kept.map(() => Array(motions).fill(ZERO));
  return builder
    .loop("step", zeros, (sofar) => {
      const { normals } = builder.draw("step", { normals: motions }, { pieces: 1, motions });
      return kept.map((step, i) => normals.map((z, motion) => add(sofar[i][motion], isAt(step, z))));
    })
    .flat();
}

const asian = (fixings) => ({ ...CALL, type: "asian", fixings });
const uneven = (length) => Array.from({ length }, (_, i) => ((i + 1) / length) ** 3);
const stepped = (baseSteps) => ({ scheme: "milstein", baseSteps });

test.each([
  ["a bridge", BLACK_SCHOLES, CALL, stepped(8)],
  ["a bridge with runs to spare", BLACK_SCHOLES, CALL, stepped(5)],
  ["runs filled in, the last one short", BLACK_SCHOLES, CALL, stepped(37)],
  ["axes across time", BLACK_SCHOLES, asian(12), {}],
  ["uneven dates", BLACK_SCHOLES, asian(uneven(7)), {}],
  ["uneven dates filled in", BLACK_SCHOLES, asian(uneven(41)), {}],
  [
    "runs that grow longer",
    BLACK_SCHOLES,
    { type: "contract", events: [{ at: uneven(30), do: ["pay 1", "stop if S > 110"] }] },
    {},
  ],
  ["axes across assets", TWO_ASSETS, { ...CALL, type: "basket" }, stepped(3)],
  ["a smoothed last step", BLACK_SCHOLES, { ...CALL, type: "digital" }, stepped(20)],
])("%s", async (_, model, payoff, method) => {
  const prepared = planRun(jobOf(model, payoff, { method: { ...method, sampling: "sobol" } }));
  const layout = layoutsOf(prepared, prepared.timeline.grid(prepared.method.baseSteps))(0);
  const steps = layout.iterations.step;
  // Neighbours within a run and across runs, at both ends and in the middle.
  const kept = [...new Set([0, 1, 2, 3, steps >> 1, steps - 3, steps - 2, steps - 1])].filter(
    (step) => step < steps,
  );
  const builder = new ProgramBuilder();
  const normals = normalsAt(builder, kept, model === TWO_ASSETS ? 2 : 1);
  const checks = normals.flatMap((z, i) => [
    [z, 0],
    [square(square(z)), 3],
    ...normals.slice(i).map((other) => [mul(z, other), other === z ? 1 : 0]),
  ]);
  const kernel = compile(builder.finish(checks.map(([formula]) => formula)), layout.source);
  expect(kernel.dimensions).toBeGreaterThan(0);

  const iterations = { span: 1, step: steps, subinterval: 0 };
  const source = bareSource(kernel, { constants: constantsOf(kernel, layout.numbers, 1), iterations });
  for (const [i, moments] of (await momentsOn(cpu, source, 2 ** 14)).entries())
    expect(Math.abs(moments.mean - checks[i][1]), `check ${i}`).toBeLessThan(5 * standardErrorOf(moments));
});

import { describe, expect, test } from "vitest";
import { CpuBackend } from "../../src/backends/cpu/backend.ts";
import { compile } from "../../src/compiler/compile.ts";
import { constantsOf } from "../../src/compiler/constants.ts";
import {
  add,
  entry,
  floor,
  ifLess,
  input,
  min,
  mul,
  sub,
  ZERO,
} from "../../src/compiler/formula/expression.ts";
import { ProgramBuilder, STEP_INDEX } from "../../src/compiler/program.ts";
import { FOLLOW_POLICY } from "../../src/estimate/exercise/rules.ts";
import { KernelCache } from "../../src/estimate/kernels.ts";
import { levelsOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import { CASE_FILES, casesIn } from "../support/cases.ts";
import { bareSource, valuesOn } from "../support/engines.ts";
import { typeErrorsOf } from "./type-check.ts";

const cache = new KernelCache();

test.each(CASE_FILES)("the kernels of the known cases in %s are well typed", (file) => {
  const kernels = casesIn(file).flatMap(({ job }) => {
    const prepared = { ...planRun(job), exercise: FOLLOW_POLICY };
    const levels = levelsOf(prepared, cache);
    return [0, 1].map((level) => levels(level).kernel());
  });
  expect(kernels.length).toBeGreaterThan(0);
  expect([...new Set(kernels)].flatMap(typeErrorsOf)).toEqual([]);
});

/** Sums a table's entries at an index over the steps, and adds a normal that counts for nothing. */
function summing(index) {
  const builder = new ProgramBuilder();
  const [z] = builder.draw("test", { normals: 4 }).normals;
  const sum = builder.loop("step", ZERO, (sofar) => add(sofar, entry("table", index)));
  return compile(builder.finish([add(sum, mul(input("zero"), z))]));
}

const statementsIn = (body) =>
  body.flatMap((statement) => [statement, ...statementsIn(statement.body ?? [])]);
const first = ({ prelude, body }, wanted) =>
  statementsIn([...prelude, ...body]).find(({ kind }) => kind === wanted);

describe("an index", () => {
  const numbers = new Map(Object.entries({ table: [1, 10, 100, 1000, 10_000], two: 2, half: 0.5, zero: 0 }));

  test.each([
    ["the counter", STEP_INDEX, 0, 111],
    ["a difference", sub(4, mul(2, STEP_INDEX)), 0, 10_101],
    ["a choice", ifLess(STEP_INDEX, 1, 3, add(STEP_INDEX, -1)), 0, 1011],
    ["a product with a floor", mul(STEP_INDEX, floor(input("two"))), 0, 10_101],
    ["a product with any number", mul(STEP_INDEX, input("two")), 1, 10_101],
    ["a sum of fractions", add(mul(input("half"), STEP_INDEX, STEP_INDEX), mul(0.5, STEP_INDEX)), 1, 1011],
    ["clamped from beyond 32 bits", min(floor(mul(STEP_INDEX, 2 ** 40)), 4), 1, 20_001],
  ])("that is %s", async (_, index, conversions, due) => {
    const kernel = summing(index);
    const toInteger = statementsIn(kernel.body).filter(
      ({ kind, result }) => kind === "convert" && result.type === "integer",
    );
    expect([typeErrorsOf(kernel), toInteger.length]).toEqual([[], conversions]);
    const source = bareSource(kernel, {
      constants: constantsOf(kernel, numbers, 1),
      iterations: { span: 1, step: 3, subinterval: 0 },
    });
    expect(await valuesOn(new CpuBackend(1), source, 1)).toEqual([[due]]);
  });
});

test.each([
  ["entry", () => ({ slot: { type: "float", literal: 1 } }), "entry needs integer, and has float"],
  ["entry", () => ({ slot: { type: "integer", literal: 0.5 } }), "entry has the integer 0.5"],
  [
    "entry",
    ({ result }) => ({ slot: { ...result, type: "integer" } }),
    "entry reads no integer that is in scope",
  ],
  ["operation", () => ({ op: "div" }), "operation gives float, and not integer"],
  ["normals", () => ({ angle: { type: "integer", literal: 1 } }), "normals needs word, and has integer"],
  ["constant", () => ({ slot: 1 }), "constant gives float, and not integer"],
])("an ill-typed %s is caught", (kind, change, error) => {
  const kernel = summing(STEP_INDEX);
  const statement = first(kernel, kind);
  Object.assign(statement, change(statement));
  expect(typeErrorsOf(kernel)).toContain(error);
});

import { expect, test } from "vitest";
import { createEngine } from "../../src/node.ts";
import { deviceCompiling, reordered, unfenced } from "./compilers.ts";

/** The names of the checks that an engine fails when its shaders pass through `rewrite`. */
async function failedChecks(rewrite) {
  const device = await deviceCompiling(rewrite);
  try {
    (await createEngine({ backend: "gpu", device })).destroy();
    return [];
  } catch (error) {
    expect(error.code).toBe("self-test-failed");
    const list = error.message.split("failed the self-test (")[1];
    return list.split("; ").map((check) => check.split(":")[0]);
  } finally {
    device.destroy();
  }
}

test("an adapter may reorder sums, as WGSL allows", async () => {
  expect(await failedChecks((code) => reordered(code, "flattened"))).toEqual([]);
});

test("but not those that are fenced", async () => {
  expect(await failedChecks((code) => reordered(unfenced(code), "flattened"))).toEqual([
    "order of additions",
  ]);
});

test.each([
  ["sobol points", "in a wrong order", "return k ^ ((k >> 1u) & ~1u);", "return k;"],
  ["sobol points", "with a wrong scramble", "0x53A22864u", "0x53A22866u"],
  ["inverse normal", "in its fifth digit", "3.72252262", "3.7226"],
  ["inverse normal", "in the far tails alone", "max(probability, 0x1p-33f)", "max(probability, 0x1p-24f)"],
])("the check of the %s finds a fault: %s", async (check, _, from, to) => {
  expect(await failedChecks((code) => code.replace(from, to))).toContain(check);
});

import { tmpdir } from "node:os";
import { describe, expect, test } from "vitest";
import { run } from "../cli/mlmc.ts";
import { compilePrograms, DONE } from "./programs.ts";
import { LATER_RELEASES, RELEASES } from "./stored.ts";

const { compiled, pathOf } = await compilePrograms("exports");

test("the programs of every release pass the type check against the built package", () => {
  expect(compiled).toMatchObject({ status: 0, stdout: "" });
});

describe.each(RELEASES)("the program of %s", (release) => {
  test.each(["node", "browser"])("runs on the entry for %s", async (condition) => {
    const outcome = await run([process.execPath, `--conditions=${condition}`, pathOf(release, "program")]);
    expect(outcome).toMatchObject(DONE);
  });
});

// Deno has WebGPU built in, so a program there can get a device of its own.
test.each(LATER_RELEASES)("the program of %s that lends a device runs under Deno", async (release) => {
  const deno = [process.execPath, "node_modules/deno/bin.cjs", "run", "-A", "--unstable-webgpu"];
  const env = { XDG_RUNTIME_DIR: tmpdir(), ...process.env, DENO_NO_UPDATE_CHECK: "1" };
  const { status, stdout, stderr } = await run([...deno, pathOf(release, "device-program")], { env });
  // Drivers write to standard error as they please.
  expect([status, stdout], stderr).toEqual([DONE.status, DONE.stdout]);
});

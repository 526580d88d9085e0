import { expect, test, vi } from "vitest";
import { createEngine } from "../../src/node.ts";
import { expectValue } from "../support/cases.ts";
import { blackScholesCall } from "../support/closed-forms.ts";
import { BLACK_SCHOLES, CALL, jobOf } from "../support/jobs.ts";

test("Dawn rests between its polls, and the program keeps its own setImmediate", async () => {
  const immediates = vi.spyOn(globalThis, "setImmediate");
  const timers = vi.spyOn(globalThis, "setTimeout");
  const seen = new Set();
  const engine = await createEngine({ backend: "gpu" });
  const result = await engine.price(jobOf(BLACK_SCHOLES, CALL, { epsilon: 0.01 }), {
    onProgress: () => seen.add(globalThis.setImmediate),
  });
  const ofDawn = immediates.mock.calls.filter(([callback]) => String(callback).includes("[native code]"));
  engine.destroy();

  expectValue(result, blackScholesCall(BLACK_SCHOLES, 100));
  expect(ofDawn).toHaveLength(0);
  expect(timers).toHaveBeenCalledWith(expect.any(Function), 1);
  expect([...seen]).toEqual([immediates]);
});

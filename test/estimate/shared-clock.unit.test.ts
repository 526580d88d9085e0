import { expect, test } from "vitest";
import { SharedClock } from "../../src/estimate/shared-clock.ts";

test("jobs under way share the time that passes, and one that has failed has no share", async () => {
  let wall = 0;
  const clock = new SharedClock(() => wall);
  await clock.during(async () => {
    wall += 10;
    const failing = clock.during(async () => {
      wall += 100;
      throw new Error("bad job");
    });
    await expect(failing).rejects.toThrow("bad job");
    wall += 1;
  });
  expect(clock.now()).toBe(10 + 100 / 2 + 1);
});

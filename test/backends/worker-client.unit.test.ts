import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { WorkerClient } from "../../src/backends/cpu/worker-client.ts";
import { bareSource } from "../support/engines.ts";
import { oneNormal } from "../support/kernels.ts";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

test("a worker gets a kernel's code once, and drops it only when the caller has", async () => {
  const messages = [];
  const client = new WorkerClient((_, answer) => ({
    post(message) {
      messages.push(message);
      answer([]);
    },
    setBusy() {},
  }));
  const task = { source: bareSource(oneNormal), firstGroup: 0, groups: 1, laneBits: 15 };
  const held = { id: 0, text: "held" };
  await client.run([task], () => ({ id: 1, text: "dropped" }));
  await expect
    .poll(
      async () => {
        collectGarbage();
        await client.run([task, task], () => held);
        return messages.flatMap(({ forget }) => forget);
      },
      { timeout: 60_000 },
    )
    .toEqual([1]);
  expect(messages.flatMap(({ tasks }) => tasks.flatMap(({ code }) => code ?? []))).toEqual([
    "dropped",
    "held",
  ]);
});

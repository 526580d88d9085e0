// Run by Deno with the library's address: each line of standard input is a call of an engine's method.
import process from "node:process";
import { createInterface } from "node:readline";

const { createEngine } = await import(process.argv[2]);
const adapter = await navigator.gpu.requestAdapter();
// A device is asked for no limits, so it has the specification's defaults.
const engine = await createEngine({ backend: "gpu", device: await adapter.requestDevice() });
console.log(JSON.stringify({ result: engine.backend }));
for await (const line of createInterface({ input: process.stdin })) {
  const [method, ...args] = JSON.parse(line);
  const reply = await engine[method](...args).then(
    (result) => ({ result }),
    ({ code, message }) => ({ error: { code, message } }),
  );
  console.log(JSON.stringify(reply));
}
engine.destroy();

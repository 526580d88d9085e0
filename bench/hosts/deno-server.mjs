// Run by Deno with the suite's address: answers each line of standard input with a line of standard output.
import process from "node:process";
import { createInterface } from "node:readline";

await import(process.argv[2]);
globalThis.liveHeap = async () => {
  globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
};
for await (const request of createInterface({ input: process.stdin })) console.log(await probe(request));
process.exit();

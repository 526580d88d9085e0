// The bundle that Chromium and Deno both load.
import { createEngine } from "../../src/index.ts";
import { probesOn } from "./probes.ts";

const probes: Record<string, (...args: never[]) => Promise<unknown>> = probesOn(createEngine);

declare global {
  /** Takes `[name, ...arguments]` and gives `{ answer }` or `{ error }`, both as JSON. */
  var probe: (request: string) => Promise<string>;
}

globalThis.probe = async (request) => {
  const [name, ...args] = JSON.parse(request) as [string, ...never[]];
  try {
    return JSON.stringify({ answer: await probes[name](...args) });
  } catch (error) {
    return JSON.stringify({ error: String(error) });
  }
};

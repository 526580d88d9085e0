import { createEngine } from "../../src/node.ts";
import { probesOn } from "../suite/probes.ts";
import type { Host } from "./host.ts";

/** The CPU back end, in this process. By default it has a thread for each core. */
export async function openCpu(threads?: number): Promise<Host> {
  const probes = probesOn(createEngine);
  const { adapter } = await probes.open({ backend: "cpu", threads });
  return {
    name: "CPU back end",
    description: `Node ${process.versions.node}, ${adapter}`,
    probes,
    close: probes.close,
  };
}

import type { ThreadStarter } from "../cpu/worker-client.ts";

/** What differs between a browser and Node. */
export interface Platform {
  /** Throws `no-gpu` with the way to get one. With `insist`, it looks for a software adapter too. */
  findAdapter(insist: boolean): Promise<GPUAdapter>;
  startThread: ThreadStarter;
  cores: number;
}

/** The fastest adapter on offer, or failing that one in compatibility mode. */
export async function requestAdapter(gpu: GPU): Promise<GPUAdapter | null> {
  const powerPreference = "high-performance";
  const ask = (options: GPURequestAdapterOptions) => gpu.requestAdapter(options).catch(() => null);
  return (await ask({ powerPreference })) ?? ask({ powerPreference, featureLevel: "compatibility" });
}

import type { Engine, EngineOptions, Job, Result } from "../../src/index.ts";

const HEAP_SAMPLE_MILLISECONDS = 100;

declare global {
  /** Given by the host: collects the garbage, and gives the bytes that are left. */
  function liveHeap(): Promise<number>;
}

export interface MemoryUse {
  result: Result;
  /** The most bytes held at any time. */
  buffers: number;
  heap: number;
}

/** Makes the device count the bytes of its live buffers, and gives a way to read their peak. */
function watchBuffers(device: GPUDevice): () => number {
  let [live, peak] = [0, 0];
  const create = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => {
    const buffer = create(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    live += descriptor.size;
    peak = Math.max(peak, live);
    buffer.destroy = () => {
      live -= descriptor.size;
      return destroy();
    };
    return buffer;
  };
  return () => peak;
}

/** Prices the jobs one after another on a new engine. */
export async function memoryUse(
  createEngine: (options: EngineOptions) => Promise<Engine>,
  jobs: Job[],
): Promise<MemoryUse[]> {
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) throw new Error("There is no WebGPU adapter.");
  const device = await adapter.requestDevice();
  const peakBuffers = watchBuffers(device);
  const engine = await createEngine({ backend: "gpu", device });
  try {
    const uses: MemoryUse[] = [];
    for (const job of jobs) {
      const pricing = engine.price(job);
      let heap = 0;
      let result: Result | undefined;
      while (!result) {
        const pause = new Promise<undefined>((resolve) => setTimeout(resolve, HEAP_SAMPLE_MILLISECONDS));
        result = await Promise.race([pricing, pause]);
        heap = Math.max(heap, await liveHeap());
      }
      uses.push({ result, buffers: peakBuffers(), heap });
    }
    return uses;
  } finally {
    engine.destroy();
    device.destroy();
  }
}

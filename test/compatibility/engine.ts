import { createEngine } from "mlmc-webgpu";
import { afterAll } from "vitest";

/** An engine of the built package, for one file's tests. */
export async function cpuEngine() {
  const engine = await createEngine({ backend: "cpu" });
  afterAll(() => engine.destroy());
  return engine;
}

// Lends a device to an engine of 9282f74, in a runtime that has `navigator.gpu`.
import assert from "node:assert/strict";
import { createEngine, type EngineOptions, type Job, price } from "mlmc-webgpu";

/** The package declares `GPUDevice`, empty, for a project that has no types of WebGPU. */
type Device = GPUDevice & { lost: Promise<unknown>; destroy(): void };
declare const navigator: { gpu: { requestAdapter(): Promise<{ requestDevice(): Promise<Device> }> } };

const call: Job = {
  model: { type: "black-scholes", spot: 100, volatility: 0.2, rate: 0.05 },
  payoff: { type: "european", option: "call", strike: 100 },
  maturity: 1,
  epsilon: 0.1,
};
/** By the Black–Scholes formula. */
const CALL_VALUE = 10.4505836;

const device = await (await navigator.gpu.requestAdapter()).requestDevice();
let isLost = false;
void device.lost.then(() => {
  isLost = true;
});

const options: EngineOptions = { backend: "gpu", device };
const engine = await createEngine(options);
const onLent = await engine.price(call);
engine.destroy();
const onShared = await price(call, { backend: "gpu" });
for (const { backend, value, rmse } of [onLent, onShared]) {
  assert.equal(backend.kind, "gpu");
  assert(Math.abs(value - CALL_VALUE) <= 3.5 * rmse, `${value} for ${CALL_VALUE}`);
}
assert(!isLost, "the engine has destroyed the device that it borrowed");
device.destroy();

console.log("done");

import { availableParallelism, tmpdir } from "node:os";
import { isMainThread, Worker } from "node:worker_threads";
import { MlmcError, messageOf } from "../errors.ts";
import { type Platform, requestAdapter } from "./platform.ts";
import { findSwiftShader } from "./swiftshader.ts";

/** Dawn's instances by driver. They are kept for good: one that is collected takes its devices with it. */
const instances = new Map<string, GPU>();

async function loadDawn(): Promise<{ create(flags: string[]): GPU }> {
  // Dawn has crashed in worker threads (node-webgpu issue 18). Delete this when that is mended.
  if (!isMainThread)
    throw new MlmcError("no-gpu", "WebGPU in Node needs the main thread. Create the engine there.");
  try {
    return await import("webgpu");
  } catch (cause) {
    const isMissing = (cause as { code?: string }).code === "ERR_MODULE_NOT_FOUND";
    const problem = isMissing ? "is not installed" : `did not load (${messageOf(cause).split("\n")[0]})`;
    throw new MlmcError(
      "no-gpu",
      `The optional package "webgpu" ${problem}. To use the GPU, run: npm install webgpu`,
      { cause },
    );
  }
}

async function dawnAdapter(driver = ""): Promise<GPUAdapter | null> {
  const { create } = await loadDawn();
  const { env } = process;
  const before = { VK_ICD_FILENAMES: env.VK_ICD_FILENAMES, XDG_RUNTIME_DIR: env.XDG_RUNTIME_DIR };
  if (driver) env.VK_ICD_FILENAMES = driver;
  // Mesa complains on standard error where this is not set.
  env.XDG_RUNTIME_DIR ??= tmpdir();
  try {
    const gpu = instances.get(driver) ?? create([]);
    instances.set(driver, gpu);
    return await requestAdapter(gpu);
  } finally {
    for (const [name, value] of Object.entries(before)) {
      if (value === undefined) delete env[name];
      else env[name] = value;
    }
  }
}

let lastSearch: Promise<unknown> = Promise.resolve();

async function search(insist: boolean): Promise<GPUAdapter> {
  // Deno and others have WebGPU built in.
  const builtIn = globalThis.navigator?.gpu;
  let adapter = await (builtIn ? requestAdapter(builtIn) : dawnAdapter());
  const swiftShader = adapter || builtIn ? undefined : findSwiftShader();
  if (insist && swiftShader) adapter = await dawnAdapter(swiftShader);
  if (adapter) return adapter;
  const software = swiftShader
    ? 'ask for the back end "gpu"'
    : "install Chromium (or name its binary in MLMC_BROWSER)";
  const remedy = `Install a Vulkan, Metal or Direct3D 12 driver for it, or ${software} to get a software adapter.`;
  throw new MlmcError("no-gpu", `No GPU was found. ${remedy}`);
}

export const node: Platform = {
  findAdapter(insist) {
    // One at a time, as a search changes the environment.
    const found = lastSearch.then(() => search(insist));
    lastSearch = found.catch(() => {});
    return found;
  },

  startThread(script, onMessage, onError) {
    const source = `import { parentPort } from "node:worker_threads";
const port = { postMessage: (data) => parentPort.postMessage(data) };
parentPort.on("message", (data) => port.onmessage({ data }));
${script}`;
    const worker = new Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`), {
      execArgv: [],
    });
    worker.on("message", onMessage).on("error", onError);
    return {
      post: (message) => worker.postMessage(message),
      setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },

  cores: availableParallelism(),
};

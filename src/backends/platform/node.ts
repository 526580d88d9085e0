import { existsSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { isMainThread, Worker } from "node:worker_threads";
import { MlmcError, messageOf } from "../../base/errors.ts";
import { getOrCreate } from "../../base/memoised.ts";
import { takingTurns } from "../../base/next-turn.ts";
import { throttled } from "./dawn-polling.ts";
import { type Platform, requestAdapter } from "./platform.ts";
import { canLoadSwiftShader, findSwiftShader, preloadVulkanLoader } from "./swiftshader.ts";

/** Dawn's instances by settings. They are kept for good: one that is collected takes its devices with it. */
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

/** Asks Dawn for an adapter, with the Vulkan loader's settings changed for the while. */
async function dawnAdapter(settings: Record<string, string>): Promise<GPUAdapter | null> {
  const { create } = await loadDawn();
  const { env } = process;
  // Mesa complains on standard error where XDG_RUNTIME_DIR is not set.
  const changes = Object.entries({ XDG_RUNTIME_DIR: env.XDG_RUNTIME_DIR ?? tmpdir(), ...settings });
  const before = changes.map(([name]) => [name, env[name]] as const);
  for (const [name, value] of changes) env[name] = value;
  try {
    return await requestAdapter(
      getOrCreate(instances, JSON.stringify(settings), () => throttled(create([]))),
    );
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete env[name];
      else env[name] = value;
    }
  }
}

/** Vulkan's loader is noisy on standard error when it finds nothing, so it is not asked where it cannot succeed. */
function mayHaveGpu(): boolean {
  const { VK_ICD_FILENAMES, VK_DRIVER_FILES } = process.env;
  if (process.platform !== "linux" || VK_ICD_FILENAMES || VK_DRIVER_FILES) return true;
  return ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0"].some(existsSync);
}

async function searchDawn(insist: boolean): Promise<GPUAdapter | null> {
  await loadDawn();
  const first = mayHaveGpu() ? await dawnAdapter({}) : null;
  if (first || !insist || !canLoadSwiftShader()) return first;
  const swiftShader = findSwiftShader();
  if (swiftShader) preloadVulkanLoader(swiftShader);
  return dawnAdapter(swiftShader ? { VK_ICD_FILENAMES: swiftShader, VK_DRIVER_FILES: swiftShader } : {});
}

function remedy(isBuiltIn: boolean, insist: boolean): string {
  if (process.platform === "darwin")
    return "macOS has no software adapter, and a virtual machine may offer no Metal device. Use the CPU back end.";
  if (process.platform === "win32") return "Install its Direct3D 12 driver, or use the CPU back end.";
  const withChromium =
    !insist && findSwiftShader()
      ? 'ask for the back end "gpu"'
      : "install a current Chromium (or name its binary in MLMC_BROWSER)";
  const software = isBuiltIn ? "install Mesa's lavapipe" : withChromium;
  return `Install a Vulkan driver for it, or ${software} to get a software adapter.`;
}

/** A search changes the environment, so only one runs at a time. */
const inTurn = takingTurns();

async function search(insist: boolean): Promise<GPUAdapter> {
  // Deno and others have WebGPU built in.
  const builtIn = globalThis.navigator?.gpu;
  const adapter = await (builtIn ? requestAdapter(builtIn) : searchDawn(insist));
  if (adapter) return adapter;
  throw new MlmcError("no-gpu", `No GPU was found. ${remedy(Boolean(builtIn), insist)}`);
}

export const node: Platform = {
  findAdapter: (insist) => inTurn(() => search(insist)),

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

import { MlmcError } from "../../base/errors.ts";
import { type Platform, requestAdapter } from "./platform.ts";

const HOW_TO_GET_WEBGPU =
  "Use a current Chrome, Edge, Firefox or Safari with hardware acceleration on, and a page from https or localhost. " +
  "Chrome on Linux may need --enable-unsafe-webgpu.";

export const browser: Platform = {
  async findAdapter() {
    const gpu = globalThis.navigator?.gpu;
    const adapter = gpu && (await requestAdapter(gpu));
    if (adapter) return adapter;
    throw new MlmcError(
      "no-gpu",
      `This browser offers no WebGPU${gpu ? " adapter" : ""}. ${HOW_TO_GET_WEBGPU}`,
    );
  },

  startThread(script, onMessage, onError) {
    const url = URL.createObjectURL(new Blob(["const port = self;", script], { type: "text/javascript" }));
    const worker = new Worker(url, { type: "module" });
    worker.onmessage = ({ data }) => onMessage(data);
    worker.onerror = (event) => {
      event.preventDefault();
      onError(event.message);
    };
    return {
      post: (message) => worker.postMessage(message),
      setBusy() {},
      terminate() {
        worker.terminate();
        URL.revokeObjectURL(url);
      },
    };
  },

  cores: typeof Worker === "undefined" ? 1 : (globalThis.navigator?.hardwareConcurrency ?? 1),
};

import type { Grain } from "../backend.ts";
import type { BackendInfo } from "../types.ts";
import { THREADS } from "./tasks.ts";

type Identity = Partial<
  Pick<GPUAdapterInfo, "vendor" | "architecture" | "device" | "description" | "isFallbackAdapter">
>;

/** Iterations that the sampler's outermost loop may need. */
const SPARE_ITERATIONS = 2500;

const SOFTWARE = {
  least: 2 ** 16,
  most: 2 ** 19,
  width: 4,
  fewestTasks: 4,
  firstBatch: 2 ** 22,
  fewestGroups: 8,
  threadWork: 2 ** 24,
};
/**
 * The host spends some 6 µs on a task, so the least task must keep the device busy for longer. The slowest GPUs do
 * about 1e9 of work in a second and 1e6 in a thread, which `firstBatch` and `threadWork` allow for.
 */
const INTEGRATED = {
  least: 2 ** 17,
  most: 2 ** 20,
  width: 1024,
  fewestTasks: 8,
  firstBatch: 2 ** 25,
  fewestGroups: 64,
  threadWork: 2 ** 21,
};
const FAST = { ...INTEGRATED, least: 2 ** 19, most: 2 ** 22 };
/** A slow GPU that is taken for a fast one loses some milliseconds a round. */
const FAST_FAMILIES = /nvidia|geforce|\bamd\b|radeon|apple|\barc\b|xe-?\d?-?hpg/i;

const SPELLINGS = ["AMD", "GeForce", "GPU", "GTX", "HD", "NVIDIA", "RTX", "RX", "SwiftShader", "UHD"];

/** Dawn writes "intel-r-iris-r-xe-graphics" for "Intel(R) Iris(R) Xe Graphics". */
function spelled(identifier: string): string {
  return identifier
    .split(/[- ]/)
    .filter((word) => !["", "r", "tm"].includes(word))
    .map(
      (word) =>
        SPELLINGS.find((known) => known.toLowerCase() === word) ?? word[0].toUpperCase() + word.slice(1),
    )
    .join(" ");
}

/**
 * Dawn for Node has the name in `device`, and the driver in `description`. Deno, and Chrome for developers, have
 * a number in `device` and the name in `description`. Browsers otherwise give a vendor and a family at most.
 */
function nameOf({ vendor, architecture, device, description }: Identity): string {
  const isWords = (text?: string): text is string => Boolean(text) && Number.isNaN(Number(text));
  if (isWords(device)) return spelled(device);
  return (
    description || spelled([...new Set([vendor, architecture])].filter(isWords).join(" ")) || "WebGPU adapter"
  );
}

/** What an adapter says of itself. No timing enters, so its tasks are cut alike on every run. */
export class Adapter {
  readonly info: BackendInfo;
  readonly isSwiftShader: boolean;
  private readonly isFast: boolean;

  constructor(identity: Identity = {}) {
    const { vendor, architecture, device, description, isFallbackAdapter } = identity;
    const words = [vendor, architecture, device, description].join(" ");
    const software = Boolean(isFallbackAdapter) || /swiftshader|llvmpipe|lavapipe|basic.render/i.test(words);
    this.info = { kind: "gpu", adapter: nameOf(identity), software };
    this.isSwiftShader = /swiftshader/i.test(words);
    this.isFast = FAST_FAMILIES.test(words);
  }

  /** `loopLimit` is the number of iterations after which the adapter ends a shader's loops. */
  grain(loopLimit: number): Grain {
    const sizes = this.info.software ? SOFTWARE : this.isFast ? FAST : INTEGRATED;
    return { ...sizes, threads: THREADS, threadIterations: loopLimit - SPARE_ITERATIONS };
  }
}

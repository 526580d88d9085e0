import type { Granularity } from "../backend.ts";
import type { BackendInfo } from "../types.ts";
import { THREADS } from "./tasks.ts";

type Identity = Partial<
  Pick<GPUAdapterInfo, "vendor" | "architecture" | "device" | "description" | "isFallbackAdapter">
>;

/**
 * Loop iterations that a thread needs outside its groups: up to two for each 64 groups, to flush its sums, and some 60
 * to set up a Sobol point. This covers lavapipe's limit of 65,535.
 */
const OVERHEAD_ITERATIONS = 2500;

/** A software adapter has a few cores, each of which runs four or eight threads at once, and no watchdog. */
const SOFTWARE = {
  taskWork: 2 ** 19,
  tasksPerOrder: 4,
  parallelTasks: 4,
  firstBatchWork: 2 ** 22,
  fewestGroups: 8,
  mostThreadWork: 2 ** 24,
};
/**
 * The host spends some 6 µs on a task, so the smallest must keep the device busy for longer. The slowest GPUs do
 * about 1e9 of work in a second and 1e6 in a thread, which `firstBatchWork` and `mostThreadWork` allow for.
 */
const INTEGRATED = {
  taskWork: 2 ** 20,
  tasksPerOrder: 1024,
  parallelTasks: 8,
  firstBatchWork: 2 ** 25,
  fewestGroups: THREADS,
  mostThreadWork: 2 ** 21,
};
const FAST = { ...INTEGRATED, taskWork: 2 ** 22 };
/** A slow GPU that is taken for a fast one loses some milliseconds a round. */
const FAST_FAMILIES = /nvidia|geforce|\bamd\b|radeon|apple|\barc\b|xe-?\d?-?hpg/i;

const BRAND_NAMES = ["AMD", "GeForce", "GPU", "GTX", "HD", "NVIDIA", "RTX", "RX", "SwiftShader", "UHD"];

/** Dawn writes "intel-r-iris-r-xe-graphics" for "Intel(R) Iris(R) Xe Graphics". */
function displayName(identifier: string): string {
  return identifier
    .split(/[- ]/)
    .filter((word) => !["", "r", "tm"].includes(word))
    .map(
      (word) =>
        BRAND_NAMES.find((known) => known.toLowerCase() === word) ?? word[0].toUpperCase() + word.slice(1),
    )
    .join(" ");
}

/**
 * Dawn for Node has the name in `device`, and the driver in `description`. Deno, and Chrome for developers, have
 * a number in `device` and the name in `description`. Browsers otherwise give a vendor and a family at most.
 */
function nameOf({ vendor, architecture, device, description }: Identity): string {
  const isWords = (text?: string): text is string => Boolean(text) && Number.isNaN(Number(text));
  if (isWords(device)) return displayName(device);
  return (
    description ||
    displayName([...new Set([vendor, architecture])].filter(isWords).join(" ")) ||
    "WebGPU adapter"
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
  granularity(loopLimit: number): Granularity {
    const sizes = this.info.software ? SOFTWARE : this.isFast ? FAST : INTEGRATED;
    return { ...sizes, threads: THREADS, mostThreadIterations: loopLimit - OVERHEAD_ITERATIONS };
  }
}

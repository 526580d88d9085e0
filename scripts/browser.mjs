import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** @returns {string | undefined} the browser named in MLMC_BROWSER, or else one on PATH */
export function findBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = folders.flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return process.env.MLMC_BROWSER ?? onPath.find((file) => existsSync(file));
}

/** Full Chromium, headless: Playwright's headless shell has no WebGPU. */
export async function launchBrowser({ webgpu = true } = {}) {
  const { chromium } = await import("playwright");
  const args = webgpu ? ["--enable-unsafe-webgpu"] : ["--disable-features=WebGPU", "--disable-gpu"];
  return chromium.launch({ executablePath: findBrowser(), channel: "chromium", args });
}

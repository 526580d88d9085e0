import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { CACHE, readIfPresent } from "./setup/step.mjs";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const OFF_PATH = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
];
/** Holds the path of Playwright's Chromium, as loading Playwright to ask would slow every command. */
export const DOWNLOADED_BROWSER = join(CACHE, "browser");

/** @returns {string | undefined} the browser named in MLMC_BROWSER, or else one that is installed */
export function findBrowser() {
  const { MLMC_BROWSER, PATH = "" } = process.env;
  /** @param {string[]} names */
  const onPath = (names) =>
    PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  if (MLMC_BROWSER) return onPath([MLMC_BROWSER]).find(existsSync) ?? MLMC_BROWSER;
  return [...onPath(NAMES), ...OFF_PATH, readIfPresent(DOWNLOADED_BROWSER) ?? ""].find(existsSync);
}

/** Full Chromium, headless: Playwright's headless shell has no WebGPU. */
export async function launchBrowser({ webgpu = true } = {}) {
  const { chromium } = await import("playwright");
  const args = webgpu ? ["--enable-unsafe-webgpu"] : ["--disable-features=WebGPU", "--disable-gpu"];
  return chromium.launch({ executablePath: findBrowser(), channel: "chromium", args });
}

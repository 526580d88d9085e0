import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DOWNLOADED_BROWSER, findBrowser } from "../browser.mjs";
import { CACHE, ensure, run, say } from "./step.mjs";

const FAILED_BEFORE = join(CACHE, "no-browser");
const VULKAN_DRIVERS = ["/usr/share/vulkan/icd.d", "/etc/vulkan/icd.d"];

/** @param {string} name a Debian package */
function installFromApt(name) {
  const asRoot = process.getuid?.() === 0 ? [] : ["sudo", "-n"];
  if (!run([...asRoot, "apt-get", "--version"], { quiet: true })) return;
  say(`installing the package ${name} with apt-get`);
  const apt = [
    ...asRoot,
    "env",
    "DEBIAN_FRONTEND=noninteractive",
    "apt-get",
    "-qq",
    "-o",
    "DPkg::Lock::Timeout=300",
  ];
  // One source that is out of reach fails the update, and may not matter to the install.
  run([...apt, "update"]);
  run([...apt, "install", "-y", "--no-install-recommends", name]);
}

async function downloadBrowser() {
  const file = (await import("playwright")).chromium.executablePath();
  if (!existsSync(file)) {
    say("downloading Playwright's Chromium");
    const install = [process.execPath, "node_modules/playwright/cli.js", "install", "--no-shell", "chromium"];
    run(install, { env: { PLAYWRIGHT_DOWNLOAD_CONNECTION_TIMEOUT: "5000" }, timeout: 180_000, quiet: true });
  }
  // A bare Linux lacks the libraries that the download needs.
  const works = process.platform === "linux" ? run([file, "--version"], { quiet: true }) : existsSync(file);
  if (works) writeFileSync(DOWNLOADED_BROWSER, file);
  else say("Playwright's Chromium is not to be had here");
}

function hasBrowser() {
  const browser = findBrowser();
  if (browser && !existsSync(browser)) {
    throw new Error(`MLMC_BROWSER names ${browser}, which does not exist. Correct it, or unset it.`);
  }
  return Boolean(browser);
}

async function installBrowser() {
  await downloadBrowser();
  if (!hasBrowser()) installFromApt("chromium");
  if (hasBrowser()) return;
  writeFileSync(FAILED_BEFORE, "");
  const remedy = "Install Chromium (sudo apt-get install chromium), or name its binary in MLMC_BROWSER.";
  throw new Error(`no browser was found, and none could be installed. ${remedy}`);
}

export function ensureBrowser() {
  return ensure(hasBrowser, installBrowser);
}

/**
 * For commands that can do without: a failure is told, and is not tried again unless `retry` says so.
 * @param {{ retry: boolean }} options
 */
export function offerBrowser({ retry }) {
  const isSettled = () => hasBrowser() || (!retry && existsSync(FAILED_BEFORE));
  return ensure(isSettled, installBrowser).catch((error) => say(`${error.message} Going on without it.`));
}

function hasLavapipe() {
  return VULKAN_DRIVERS.filter(existsSync).some((folder) =>
    readdirSync(folder).some((name) => name.startsWith("lvp_")),
  );
}

/** Deno's software adapter. Other systems than Linux have an adapter of their own. */
export function ensureLavapipe() {
  return ensure(
    () => process.platform !== "linux" || hasLavapipe(),
    () => {
      installFromApt("mesa-vulkan-drivers");
      if (hasLavapipe()) return;
      const remedy = "Install Mesa's Vulkan drivers (sudo apt-get install mesa-vulkan-drivers).";
      throw new Error(`lavapipe was not found, and could not be installed. ${remedy}`);
    },
  );
}

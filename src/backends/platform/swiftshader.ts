import { existsSync, readdirSync, realpathSync } from "node:fs";
import { constants, homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";

const MANIFEST = "vk_swiftshader_icd.json";
const BROWSER_NAMES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "microsoft-edge",
];
/** Distributions put a wrapper script on PATH, and the browser itself here. */
const USUAL_FOLDERS = [
  "/usr/lib/chromium",
  "/usr/lib/chromium-browser",
  "/usr/lib64/chromium-browser",
  "/opt/google/chrome",
  "/opt/microsoft/msedge",
  "/snap/chromium/current/usr/lib/chromium-browser",
];

function subfolders(folder: string): string[] {
  try {
    return readdirSync(folder).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** SwiftShader is a Vulkan driver, and on macOS and Windows Dawn for Node asks only for Metal or Direct3D. */
export function canLoadSwiftShader(): boolean {
  return process.platform !== "darwin" && process.platform !== "win32";
}

/** The Vulkan manifest of the software adapter that Chromium ships beside its binary. */
export function findSwiftShader(): string | undefined {
  const { MLMC_BROWSER, PATH = "", PLAYWRIGHT_BROWSERS_PATH } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) => BROWSER_NAMES.map((name) => join(folder, name)));
  const binaries = [MLMC_BROWSER ?? "", ...onPath].filter((file) => existsSync(file));
  const downloads = subfolders(
    PLAYWRIGHT_BROWSERS_PATH ?? join(homedir(), ".cache", "ms-playwright"),
  ).flatMap(subfolders);
  const folders = [...binaries.map((file) => dirname(realpathSync(file))), ...USUAL_FOLDERS, ...downloads];
  return folders.map((folder) => join(folder, MANIFEST)).find((file) => existsSync(file));
}

const RTLD_NODELETE = 0x1000;

/**
 * Dawn opens the Vulkan loader by name, and a machine with no GPU seldom has one. Chromium's copy, once it is
 * in the process, answers to that name.
 */
export function preloadVulkanLoader(manifest: string): void {
  const loader = join(dirname(manifest), "libvulkan.so.1");
  if (!existsSync(loader)) return;
  try {
    process.dlopen({ exports: {} }, loader, constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
  } catch {
    // Node always objects that it is no addon. The flag keeps it loaded.
  }
}

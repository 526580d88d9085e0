import { existsSync } from "node:fs";
import { join } from "node:path";
import { ensure, ROOT, readIfPresent, run, say } from "./step.mjs";

/**
 * @param {string} file
 * @returns {Record<string, { version: string, optional?: boolean }>}
 */
function packagesOf(file) {
  return JSON.parse(readIfPresent(join(ROOT, file)) || "{}").packages ?? {};
}

function areInstalled() {
  // npm writes this record last, so an install that was cut short does not count.
  const installed = packagesOf("node_modules/.package-lock.json");
  const wanted = Object.entries(packagesOf("package-lock.json")).filter(
    ([path, { optional }]) => path && !optional,
  );
  return (
    Object.keys(installed).length > 0 &&
    wanted.every(
      ([path, { version }]) => installed[path]?.version === version && existsSync(join(ROOT, path)),
    )
  );
}

/** @param {string[]} args */
function npm(...args) {
  const { npm_execpath = "" } = process.env;
  const program = npm_execpath.endsWith("npm-cli.js") ? [process.execPath, npm_execpath] : ["npm"];
  // `npm run -s` would hand its silence down, and hide why an install failed.
  return run([...program, ...args, "--loglevel=error"]);
}

export async function ensureDependencies() {
  // During `prepare` npm has installed them, and has not yet written its record.
  if (process.env.npm_lifecycle_event === "prepare" && existsSync(join(ROOT, "node_modules/vite"))) return;
  await ensure(areInstalled, () => {
    say("installing the dependencies");
    // No scripts: our own `prepare` would wait for this step, and Deno unpacks itself when it first runs.
    const flags = [
      "--include=dev",
      "--include=optional",
      "--ignore-scripts",
      "--no-save",
      "--no-audit",
      "--no-fund",
    ];
    // `npm pack --dry-run` and `npm install --global` hand their flags down to `prepare`.
    if (!npm("install", ...flags, "--no-dry-run", "--no-global")) {
      throw new Error(
        "npm could not install the dependencies. Mend the cause above, and run the command again.",
      );
    }
  });
}

import { join, relative, resolve } from "node:path";
import { CACHE, ROOT } from "./setup/step.mjs";

/**
 * Bundles a TypeScript entry with its shaders into one file, so that Node, Deno or a page can load it.
 * @param {string} entry
 * @returns {Promise<string>} the path of the ES module
 */
export async function bundle(entry) {
  const { build } = await import("vite");
  const { scriptPlugin } = await import("./script-plugin.mjs");
  const file = resolve(ROOT, entry);
  const outDir = join(CACHE, "bundles", relative(ROOT, file).replace(/\W+/g, "-"));
  await build({
    root: ROOT,
    configFile: false,
    logLevel: "warn",
    publicDir: false,
    plugins: [scriptPlugin()],
    build: {
      outDir,
      target: "es2023",
      minify: false,
      lib: { entry: file, formats: ["es"], fileName: () => "main.js" },
      rolldownOptions: {
        external: [/^node:/, "webgpu", "bullmq", "ioredis", "playwright", "vite"],
        output: { codeSplitting: false },
      },
    },
  });
  return join(outDir, "main.js");
}

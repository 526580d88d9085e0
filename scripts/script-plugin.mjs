import { build } from "vite";

const SUFFIX = "?script";

/**
 * Bundles `import text from "./file.ts?script"`, so that worker threads need no file beside the library.
 * @returns {import("vite").Plugin}
 */
export function scriptPlugin() {
  return {
    name: "script",
    enforce: "pre",
    async load(id) {
      if (!id.endsWith(SUFFIX)) return undefined;
      const entry = id.slice(0, -SUFFIX.length);
      const built = await build({
        configFile: false,
        logLevel: "warn",
        publicDir: false,
        build: { write: false, target: "es2023", lib: { entry, formats: ["iife"], name: "script" } },
      });
      const [{ output }] = /** @type {import("vite").Rolldown.RolldownOutput[]} */ (built);
      return `export default ${JSON.stringify(output[0].code)};`;
    },
  };
}

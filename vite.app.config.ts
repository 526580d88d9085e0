import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import { scriptPlugin } from "./scripts/script-plugin.mjs";

const inProject = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: inProject("src/app"),
  publicDir: inProject("public"),
  cacheDir: inProject(".cache/app"),
  base: "./",
  plugins: [scriptPlugin()],
  worker: { format: "es", plugins: () => [scriptPlugin()] },
  // The scan at start-up misses what only the worker imports, and finding it later reloads the page.
  optimizeDeps: { entries: ["index.html", "worker/main.ts"] },
  build: { target: "es2023", outDir: inProject("site"), emptyOutDir: true, chunkSizeWarningLimit: 800 },
});

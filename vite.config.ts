import { defineConfig } from "vitest/config";
import { scriptPlugin } from "./scripts/script-plugin.mjs";

export default defineConfig({
  plugins: [scriptPlugin()],
  publicDir: false,
  build: {
    target: "es2023",
    lib: { entry: { index: "src/index.ts", node: "src/node.ts" }, formats: ["es"] },
    rolldownOptions: { external: [/^node:/, "webgpu"], output: { minify: true } },
    sourcemap: true,
  },
  // Dawn crashes in worker threads, and a software adapter already uses every core.
  test: {
    include: ["test/**/*.test.ts"],
    pool: "forks",
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

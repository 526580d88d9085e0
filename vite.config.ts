import { defineConfig } from "vitest/config";
import { scriptPlugin } from "./scripts/script-plugin.mjs";

export default defineConfig({
  plugins: [scriptPlugin()],
  publicDir: false,
  build: {
    target: "es2023",
    lib: {
      entry: {
        index: "src/index.ts",
        node: "src/node.ts",
        book: "src/book/index.ts",
        cli: "src/cli/main.ts",
      },
      formats: ["es"],
    },
    rolldownOptions: {
      // All else is bundled, so that a page can load the library with no import map.
      external: [/^node:/, "webgpu", "commander"],
      output: { minify: true, chunkFileNames: "shared-[hash].js" },
    },
    license: { fileName: "THIRD-PARTY-LICENSES.md" },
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

import { defineConfig } from "vitest/config";
import { scriptPlugin } from "./scripts/script-plugin.mjs";

/** Quick, and in need of no GPU, browser or build. */
const UNIT_TESTS = ["test/**/*.unit.test.ts"];
/** Of the built site and the queue, which go by the clock: the app to choose its back end, a worker to keep its lock. */
const SERVICE_TESTS = [
  "test/{app,queue}/**/*.test.ts",
  "test/compatibility/{links,queue}.test.ts",
  "test/docs/app.test.ts",
];
/** Of the built package and its command. */
const PACKAGE_TESTS = ["test/{cli,compatibility,docs,package}/**/*.test.ts", "test/examples.test.ts"];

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
        queue: "src/queue/index.ts",
        cli: "src/cli/main.ts",
      },
      formats: ["es"],
    },
    rolldownOptions: {
      // All else is bundled, so that a page can load the library with no import map.
      external: [/^node:/, "webgpu", "commander", "bullmq", "ioredis"],
      checks: { bundlerTimings: false },
      output: { minify: true, chunkFileNames: "shared-[hash].js" },
    },
    license: { fileName: "THIRD-PARTY-LICENSES.md" },
  },
  test: {
    // Dawn crashes in worker threads.
    pool: "forks",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // A software adapter runs a kernel on every core but compiles it on one, so further files fill the gaps.
    maxWorkers: 3,
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: UNIT_TESTS,
          // Loading the source afresh for each file would take as long as the tests.
          isolate: false,
          restoreMocks: true,
          sequence: { groupOrder: 1 },
        },
      },
      {
        extends: true,
        test: {
          name: "engine",
          include: ["test/**/*.test.ts"],
          exclude: [...UNIT_TESTS, ...PACKAGE_TESTS, ...SERVICE_TESTS],
          globalSetup: "test/support/bundle-library.ts",
          sequence: { groupOrder: 2 },
        },
      },
      {
        extends: true,
        test: {
          name: "package",
          include: PACKAGE_TESTS,
          exclude: [...UNIT_TESTS, ...SERVICE_TESTS],
          globalSetup: "test/support/build-product.ts",
          sequence: { groupOrder: 2 },
        },
      },
      {
        extends: true,
        test: {
          name: "service",
          include: SERVICE_TESTS,
          exclude: UNIT_TESTS,
          globalSetup: "test/support/build-product.ts",
          maxWorkers: 1,
          sequence: { groupOrder: 3 },
        },
      },
    ],
  },
});

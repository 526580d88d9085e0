// npm run validate. docs/accuracy.md gives the options and the latest figures.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import { createEngine, type EngineOptions } from "../src/node.ts";
import { CASES, STANDARD_CASES } from "./validation/cases.ts";
import { printCosts, printErrors, printEstimators } from "./validation/errors.ts";
import { printBetas, printClarkCameronVariances } from "./validation/levels.ts";

const { values: flags } = parseArgs({
  options: {
    seeds: { type: "string", default: "100" },
    backend: { type: "string", default: "gpu" },
    only: { type: "string", default: "" },
    all: { type: "boolean", default: false },
    papers: { type: "boolean", default: false },
    deno: { type: "boolean", default: false },
  },
});
const seeds = Number(flags.seeds);
const cases = (flags.all || flags.only ? CASES : STANDARD_CASES).filter(({ name }) =>
  name.includes(flags.only),
);
if (!Number.isInteger(seeds) || seeds < 1 || cases.length === 0) {
  console.error("--seeds must be a whole number from 1, and --only a part of a case's name, such as heston.");
  process.exit(2);
}

if (flags.deno && !("Deno" in globalThis)) {
  const deno = [
    "node_modules/deno/bin.cjs",
    "run",
    "-A",
    "--unstable-webgpu",
    import.meta.url,
    ...process.argv.slice(2),
  ];
  process.exit(spawnSync(process.execPath, deno, { stdio: "inherit" }).status ?? 1);
}

const engine = await createEngine({ backend: flags.backend as EngineOptions["backend"] });
console.log(`Adapter: ${engine.backend.adapter}`);
if (flags.papers) {
  await printCosts(engine);
  await printEstimators(engine);
  await printBetas(engine);
  await printClarkCameronVariances(engine);
} else if (!(await printErrors(engine, cases, seeds))) {
  process.exitCode = 1;
}
engine.destroy();

// npm run validate. docs/accuracy.md gives the options and the latest figures.
import { spawnSync } from "node:child_process";
import { parseArgs } from "node:util";
import { messageOf } from "../src/base/errors.ts";
import { createEngine } from "../src/node.ts";
import { CASES, STANDARD_CASES } from "./validation/cases.ts";
import { printCosts, printErrors, printEstimators } from "./validation/errors.ts";
import { printBetas, printClarkCameronVariances } from "./validation/levels.ts";
import { randomJobs } from "./validation/random-jobs.ts";
import { printSweep } from "./validation/sweep.ts";

const OPTIONS = {
  seeds: { type: "string", default: "100" },
  jobs: { type: "string", default: "540" },
  set: { type: "string", default: "first" },
  backend: { type: "string", default: "gpu" },
  only: { type: "string", default: "" },
  all: { type: "boolean", default: false },
  papers: { type: "boolean", default: false },
  deno: { type: "boolean", default: false },
  help: { type: "boolean", short: "h", default: false },
} as const;

const USAGE = `Usage: npm run validate -- [options]

  --seeds N       Seeds for each known case (${OPTIONS.seeds.default}); 0 leaves those cases out
  --jobs N        Random jobs (${OPTIONS.jobs.default}); 0 leaves them out
  --set NAME      Draw another set of random jobs
  --only TEXT     Run only what has this in its name, such as Heston
  --all           Run every case in test/cases
  --papers        Compare costs and rates with the published ones instead
  --backend NAME  auto, gpu or cpu (${OPTIONS.backend.default})
  --deno          Run under Deno, on its adapter`;

function refuse(problem: string): never {
  console.error(`${problem}. See --help.`);
  process.exit(2);
}

function readFlags() {
  try {
    return parseArgs({ options: OPTIONS }).values;
  } catch (error) {
    return refuse(messageOf(error));
  }
}

const flags = readFlags();
if (flags.help) {
  console.log(USAGE);
  process.exit(0);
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

const [seeds, jobs] = (["seeds", "jobs"] as const).map((name) =>
  /^\d+$/.test(flags[name]) ? Number(flags[name]) : refuse(`--${name}: give a whole number`),
);
const backend =
  (["auto", "gpu", "cpu"] as const).find((name) => name === flags.backend) ??
  refuse("--backend: give auto, gpu or cpu");
const cases = (flags.all || flags.only ? CASES : STANDARD_CASES).filter(
  ({ name }) => seeds > 0 && name.includes(flags.only),
);
const swept = flags.papers ? [] : randomJobs(jobs, flags.set, flags.only);
if (cases.length + swept.length === 0) refuse("--only, --seeds and --jobs leave nothing to run");

const engine = await createEngine({ backend });
console.log(`Adapter: ${engine.backend.adapter}`);
if (flags.papers) {
  await printCosts(engine);
  await printEstimators(engine);
  await printBetas(engine);
  await printClarkCameronVariances(engine);
} else {
  if (cases.length > 0 && !(await printErrors(engine, cases, seeds))) process.exitCode = 1;
  if (swept.length > 0 && !(await printSweep(engine, swept))) process.exitCode = 1;
}
engine.destroy();

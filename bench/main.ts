// npm run bench, from the root of the checkout. docs/performance.md gives the method.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { runAgainst } from "./against.ts";
import { BENCHMARKS } from "./benchmarks/index.ts";
import { RACES } from "./benchmarks/races.ts";
import { type Options, parseOptions, UsageError, usage } from "./options.ts";
import { findQuantLib } from "./peers/quantlib.ts";
import { CALIBRATION_FILE, type Calibration, calibrate } from "./peers/quantlib-calibration.ts";
import { FIXED_SETTINGS } from "./peers/quantlib-pricer.ts";
import { chart } from "./report/chart.ts";
import { rowsOf } from "./report/report.ts";
import { refreshed, tablesOf } from "./report/tables.ts";
import { runBenchmarks } from "./run.ts";

const DOCS = { page: "docs/performance.md", chart: "docs/performance.svg" };

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

async function calibrateQuantLib(): Promise<void> {
  const quantLib = await findQuantLib();
  if (!quantLib) throw new UsageError("--calibrate: QuantLib is missing. Install Debian's quantlib-python.");
  const calibrations: Record<string, Calibration> = {};
  for (const { name, known } of RACES.filter(({ name }) => name in FIXED_SETTINGS)) {
    console.error(`${name} …`);
    calibrations[name] = await calibrate(quantLib.pricer, known, FIXED_SETTINGS[name]);
  }
  writeFileSync(CALIBRATION_FILE, json(calibrations));
}

async function measure(options: Options): Promise<void> {
  mkdirSync(options.out, { recursive: true });
  const { against } = options;
  const report = await (against === undefined ? runBenchmarks(options) : runAgainst(against, options));
  const tables = tablesOf(report);
  const text = [...tables].map(([name, table]) => `## ${name}\n\n${table}\n`).join("\n");
  const svg = chart(rowsOf(report, "races"));
  console.log(text);
  const files = { "results.md": text, "results.json": json(report), "results.svg": svg };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(options.out, name), content);
  console.error(`The tables, JSON and chart are in ${options.out}.`);

  // A missed target may be noise. A wrong answer is not.
  if (report.outcomes.some(({ problem }) => problem?.kind === "failed")) {
    if (options.docs) console.error(`A benchmark failed, so ${DOCS.page} is left as it was.`);
    process.exitCode = 1;
  } else if (options.docs) {
    writeFileSync(DOCS.page, refreshed(readFileSync(DOCS.page, "utf8"), tables));
    writeFileSync(DOCS.chart, svg);
  }
}

try {
  const options = parseOptions(process.argv.slice(2), BENCHMARKS);
  if (options.help) console.log(usage(BENCHMARKS));
  else await (options.calibrate ? calibrateQuantLib() : measure(options));
} catch (error) {
  if (!(error instanceof UsageError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}

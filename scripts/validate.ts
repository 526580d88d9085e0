// Repeats cases over many seeds, and prints the achieved error over epsilon and the cost.
// npm run validate -- [--seeds N] [--backend gpu|cpu] [--only TEXT] [--all] [--scale FACTOR]
import { parseArgs } from "node:util";
import { createEngine, type EngineOptions, type Result } from "../src/node.ts";
import { CASES, type Case, GILES_CASES, STANDARD_CASES } from "./validation-cases.ts";

/** The promise is 1; this much more is within the noise of 100 seeds. */
const MOST_ERROR = 1.2;

const { values: flags } = parseArgs({
  options: {
    seeds: { type: "string", default: "100" },
    backend: { type: "string", default: "gpu" },
    only: { type: "string", default: "" },
    all: { type: "boolean", default: false },
    scale: { type: "string", default: "1" },
  },
});
const engine = await createEngine({ backend: flags.backend as EngineOptions["backend"] });

async function repeat({ job }: Pick<Case, "job">, seeds: number): Promise<Result[]> {
  const outcomes = await engine.priceAll(
    Array.from({ length: seeds }, (_, seed) => ({ ...job, seed: seed + 1 })),
  );
  return outcomes.map((outcome) => {
    if ("error" in outcome) throw new Error(outcome.error.message);
    return outcome;
  });
}

function meanOf(results: Result[], term: (result: Result) => number): number {
  return results.reduce((sum, result) => sum + term(result), 0) / results.length;
}

function printRow(...cells: (string | number)[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function printHeader(...titles: string[]): void {
  console.log();
  printRow(...titles);
  printRow(...titles.map(() => "---"));
}

const isChosen = ({ name }: { name: string }) => name.includes(flags.only);

console.log(`${flags.seeds} seeds on ${engine.backend.adapter}`);
printHeader("Case", "Scheme", "ε", "Error / ε", "Mean error / ε", "Levels", "Cost", "Converged");
for (const { name, job, expected } of (flags.all ? CASES : STANDARD_CASES).filter(isChosen)) {
  const epsilon = (job.epsilon ?? Number.NaN) * Number(flags.scale);
  const results = await repeat({ job: { ...job, epsilon } }, Number(flags.seeds));
  const error = Math.sqrt(meanOf(results, ({ value }) => (value - expected) ** 2)) / epsilon;
  const converged = results.filter((result) => result.converged).length;
  if (error > MOST_ERROR || converged < results.length) process.exitCode = 1;
  printRow(
    name,
    results[0].method.scheme,
    Number(epsilon.toPrecision(6)),
    error.toFixed(2),
    (meanOf(results, ({ value }) => value - expected) / epsilon).toFixed(2),
    meanOf(results, ({ levels }) => levels.length).toFixed(1),
    meanOf(results, ({ cost }) => cost).toExponential(1),
    converged,
  );
}

printHeader("Option at ε = 0.01", "Σ samples × 2^level, mean of 20 seeds", "Published", "Ratio");
for (const { name, job, costAtEpsilon001: published } of GILES_CASES.filter(isChosen)) {
  const results = await repeat({ job: { ...job, epsilon: 0.01 } }, 20);
  const cost = meanOf(results, ({ levels, method }) =>
    levels.reduce((sum, { level, samples }) => sum + samples * method.baseSteps * 2 ** level, 0),
  );
  if (cost > published) process.exitCode = 1;
  printRow(name, cost.toExponential(2), published.toExponential(2), (cost / published).toFixed(2));
}
engine.destroy();

import type { Engine, Job } from "../../src/node.ts";
import clarkCameron from "../../test/cases/levels-clark-cameron.json";
import { GILES_CASES } from "./cases.ts";
import { printHeader, printRow } from "./table.ts";

/** Giles, Debrabant and Rößler's observed β, under Euler and under Milstein. */
const PUBLISHED_BETAS: Record<string, number[]> = {
  "European call": [1, 2],
  "Asian call": [1, 2],
  "lookback call": [1, 2],
  "barrier call": [0.5, 1.5],
  "digital call": [0.5, 1.5],
};

export async function printBetas(engine: Engine): Promise<void> {
  printHeader("Option", "Euler", "Published", "Milstein", "Published");
  for (const { name, job } of GILES_CASES) {
    const cells: (string | number)[] = [];
    for (const [i, scheme] of (["euler", "milstein"] as const).entries()) {
      const { rates } = await engine.convergence(
        { ...job, method: { scheme } },
        { levels: 10, samples: 5e5 },
      );
      cells.push(rates.beta?.toFixed(2) ?? "none", PUBLISHED_BETAS[name][i]);
    }
    printRow(name, ...cells);
  }
}

const REFERENCE_SAMPLES = 1e5;

export async function printClarkCameronVariances(engine: Engine): Promise<void> {
  printHeader("Variance over the reference, on level", 1, 2, 3, 4, 5, 6, 7, 8);
  for (const { name, job, variances } of clarkCameron) {
    const { levels } = await engine.convergence(job as Job, { levels: 8, samples: 4e6 });
    const cells = variances.map((due, i) => {
      const { variance, kurtosis } = levels[i + 1];
      const referenceError = Math.sqrt((kurtosis - 1) / REFERENCE_SAMPLES);
      return (variance / due).toFixed(2) + (referenceError > 0.1 ? ` (${referenceError.toFixed(1)})` : "");
    });
    printRow(name, ...cells);
  }
}

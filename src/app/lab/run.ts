import { DEFAULT_EPSILON_SHARE } from "../../base/limits.ts";
import type { Method } from "../../index.ts";
import { type Json, objectOf } from "../json.ts";
import { client } from "../worker/client.ts";
import { TaskFailure } from "../worker/protocol.ts";
import { type Findings, labelsOf } from "./findings.ts";
import { asStudied, type Study } from "./presets.ts";
import { RATE_ROWS, RATE_SCHEMES } from "./tables.ts";

/** The prices behind the plot of cost, as multiples of the job's ε. */
const LADDER = [16, 8, 4, 2, 1];

/** Stands before the name of a field of the second method. */
export const OVERLAY_PREFIX = "overlay.";

export interface Observer {
  onValid(): void;
  onProgress(fraction: number): void;
  onFindings(findings: Findings[]): void;
  /** If given, the table of rates is measured too. */
  onBetas?(betas: (number | null)[]): void;
}

function blameOverlay(error: unknown): never {
  if (!(error instanceof TaskFailure)) throw error;
  const { message, field = "" } = error.problem;
  throw new TaskFailure({ message: OVERLAY_PREFIX + message, field: OVERLAY_PREFIX + field });
}

/** Runs a study piece by piece, the quickest to show first. */
export async function runStudy(study: Study, observer: Observer, signal: AbortSignal): Promise<Findings[]> {
  const { levels, samples, overlay } = study;
  const job: Json = {
    ...study.job,
    method: asStudied(study.job.method),
    greeks: undefined,
    maxSeconds: undefined,
  };
  const jobs = overlay === undefined ? [job] : [job, { ...job, method: asStudied(overlay) }];
  const methods: Method[] = [await client.ask("validate", job, { signal })];
  if (jobs[1]) methods.push(await client.ask("validate", jobs[1], { signal }).catch(blameOverlay));
  observer.onValid();

  const tableJobs = RATE_ROWS.flatMap((row) =>
    RATE_SCHEMES.map((scheme) => ({ ...row.job, seed: job.seed, method: { scheme } })),
  );
  const pieces = 2 * jobs.length + (observer.onBetas ? tableJobs.length : 0);
  let done = 0;
  const advance = (fraction: number) => observer.onProgress((done + fraction) / pieces);
  async function converge(each: Json) {
    const convergence = await client.ask(
      "convergence",
      { job: each, levels, samples },
      { signal, onUpdate: advance },
    );
    done++;
    return convergence;
  }

  // Steps that the engine chooses differ between the test of levels and each price, so a label names only given ones.
  const asGiven = methods.map((method, i) =>
    objectOf(jobs[i].method).baseSteps === undefined ? { ...method, baseSteps: 1 } : method,
  );
  const findings: Findings[] = [];
  for (const [i, label] of labelsOf(asGiven).entries()) {
    findings.push({ label, convergence: await converge(jobs[i]), prices: [] });
    observer.onFindings(findings);
  }

  const spread = Math.sqrt(findings[0].convergence.levels.at(-1)?.fineVariance ?? 0) || 1;
  const tightest = Number(job.epsilon ?? (DEFAULT_EPSILON_SHARE * spread).toPrecision(2));
  for (const multiple of LADDER) {
    // This price's share of the progress bar: halving ε takes four times the work, and the shares add up to about 1.
    const share = 0.75 / multiple ** 2;
    for (const [i, each] of jobs.entries()) {
      const onUpdate = ({ fraction }: { fraction: number }) => advance(share * fraction);
      findings[i].prices.push(
        await client.ask("price", { ...each, epsilon: multiple * tightest }, { signal, onUpdate }),
      );
      done += share;
      observer.onFindings(findings);
    }
  }

  const betas: (number | null)[] = [];
  for (const each of observer.onBetas ? tableJobs : []) {
    betas.push((await converge(each)).rates.beta);
    observer.onBetas?.(betas);
  }
  return findings;
}

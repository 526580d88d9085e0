// Races this checkout against an earlier commit, side by side. bench/README.md gives the method.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { checkBook } from "./answers.ts";
import { type Findings, warmUp } from "./benchmarks/benchmark.ts";
import { RACES } from "./benchmarks/races.ts";
import type { Case } from "./cases.ts";
import { openChromium } from "./hosts/chromium.ts";
import { openDeno } from "./hosts/deno.ts";
import { type Host, script } from "./hosts/host.ts";
import { type Options, UsageError } from "./options.ts";
import type { Outcome, Report } from "./report/report.ts";
import { logged, machine, outcomeOf, reportOf } from "./run.ts";
import { alternate, median, medianError } from "./timing.ts";

const GROUP = "against";
const MOST_RATIO = 1.1;
/** A short race is the noisier, so each is repeated for about the same time. */
const REPEATS = { seconds: 8, least: 5, most: 100 };

/** Gives the folder that holds the commit's engine and its benchmark. */
function checkOut(commit: string): string {
  const git = (...args: string[]) => execFileSync("git", args, { stdio: "pipe", maxBuffer: Infinity });
  let archive: Buffer;
  try {
    archive = git("archive", "--end-of-options", commit, "src", "shaders", "bench");
  } catch {
    throw new UsageError(`--against: git has no commit "${commit}" with a benchmark. See git log.`);
  }
  const folder = join(".cache", GROUP);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  execFileSync("tar", ["-x", "-C", folder], { input: archive });
  return folder;
}

/** Each side is reached through its own benchmark's entries, so their inner folders may differ. */
async function openHost(runtime: string, folder: string): Promise<Host> {
  const { bundle } = await script("bundle");
  if (runtime === "cpu") {
    const entry = pathToFileURL(await bundle(join(folder, "bench/hosts/cpu.ts")));
    return (await import(/* @vite-ignore */ entry.href)).openCpu();
  }
  return (runtime === "deno" ? openDeno : openChromium)(await bundle(join(folder, "bench/suite/main.ts")));
}

/** A run that meets a new kernel is done again. */
async function timed({ name, probes }: Host, { job }: Case, seed: number | string) {
  const first = await probes.price({ ...job, seed });
  const { seconds, answer } = first.pipelines > 0 ? await probes.price({ ...job, seed }) : first;
  if (!answer.converged) throw new Error(`${name} did not converge`);
  return { seconds, cost: answer.cost, value: answer.value };
}

/** `sides` are this checkout and the earlier commit, on one adapter. */
export async function race(title: string, known: Case, sides: Host[], given?: number): Promise<Findings> {
  let secondsOfPair = 0;
  for (const host of sides) {
    await warmUp(host, known);
    secondsOfPair += (await timed(host, known, "warm-up")).seconds;
  }
  const { seconds, least, most } = REPEATS;
  const repeats = given ?? Math.min(Math.max(Math.ceil(seconds / secondsOfPair), least), most);
  const [now, before] = await alternate(sides, repeats, (host, seed) => timed(host, known, seed));

  const adapter = sides[0].name;
  for (const [side, runs] of Object.entries({ "this checkout": now, "the earlier commit": before })) {
    const values = runs.map(({ value }) => value);
    checkBook(`${side} on ${adapter}`, Array(repeats).fill(known), values);
  }
  const ratios = (key: "seconds" | "cost") => now.map((run, seed) => run[key] / before[seed][key]);
  const [job, value] = [`${title}, ε ${known.job.epsilon}`, median(ratios("seconds"))];
  const what = `${job}: time over the earlier commit's`;
  return {
    figures: [{ what, adapter, value, unit: "×", target: { atMost: MOST_RATIO } }],
    rows: [
      {
        Job: job,
        Adapter: adapter,
        Repeats: repeats,
        "Before, s": median(before.map((run) => run.seconds)),
        "Now, s": median(now.map((run) => run.seconds)),
        Ratio: value,
        "±": repeats < least ? "" : medianError(ratios("seconds")),
        "Ratio of modelled work": median(ratios("cost")),
      },
    ],
  };
}

function geometricMean(outcomes: Outcome[]): Outcome {
  const logs = outcomes.flatMap(({ rows }) => rows.map((row) => Math.log(Number(row.Ratio))));
  const Ratio = Math.exp(logs.reduce((sum, log) => sum + log, 0) / logs.length);
  return { name: "mean", group: GROUP, seconds: 0, figures: [], rows: [{ Job: "Geometric mean", Ratio }] };
}

export async function runAgainst(commit: string, options: Options): Promise<Report> {
  const races = RACES.filter(({ name }) => options.benchmarks.some((chosen) => chosen.name === name));
  const folders = [".", checkOut(commit)];
  const setting: Report["setting"] = { Machine: machine(), Against: commit };
  const outcomes: Outcome[] = [];
  for (const runtime of options.hosts) {
    const sides: Host[] = [];
    try {
      for (const folder of folders) sides.push(await openHost(runtime, folder));
      setting[runtime] = sides[0].description;
      for (const { name, title, known } of races) {
        const run = () => race(title, known, sides, options.repeats);
        outcomes.push(
          await logged(`${name} in ${runtime}`, outcomeOf({ name, group: GROUP, run }, undefined)),
        );
      }
    } finally {
      for (const host of sides) await host.close();
    }
  }
  return reportOf(options.repeats ?? "to suit each race", setting, [...outcomes, geometricMean(outcomes)]);
}

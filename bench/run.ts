import { availableParallelism, cpus, loadavg } from "node:os";
import { type Benchmark, NotRun } from "./benchmarks/benchmark.ts";
import { openChromium } from "./hosts/chromium.ts";
import { openCpu } from "./hosts/cpu.ts";
import { openDeno } from "./hosts/deno.ts";
import { type Host, script } from "./hosts/host.ts";
import type { Options } from "./options.ts";
import { findCpp } from "./peers/cpp.ts";
import { findQuantLib } from "./peers/quantlib.ts";
import type { Outcome, Report } from "./report/report.ts";

const GPU_HOSTS = { Chromium: openChromium, Deno: openDeno };

function firstLine(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split("\n")[0];
}

/** One benchmark's failure does not cost the others their figures. */
export async function outcomeOf<Given>(
  { name, group, run }: Benchmark<Given>,
  context: Given,
): Promise<Outcome> {
  const started = performance.now();
  const findings = await run(context).catch((error) => {
    const kind = error instanceof NotRun ? "not run" : "failed";
    return { figures: [], rows: [], problem: { kind, reason: firstLine(error) } as const };
  });
  return { name, group, seconds: (performance.now() - started) / 1000, ...findings };
}

export async function logged(name: string, running: Promise<Outcome>): Promise<Outcome> {
  process.stderr.write(`${name} … `);
  const outcome = await running;
  console.error(outcome.problem?.kind ?? `${outcome.seconds.toFixed(1)} s`);
  return outcome;
}

export function machine(): string {
  return `${cpus()[0]?.model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)} at the start`;
}

export function reportOf(
  repeats: Report["repeats"],
  setting: Report["setting"],
  outcomes: Outcome[],
): Report {
  return { version: 1, date: new Date().toISOString().slice(0, 10), repeats, setting, outcomes };
}

export async function runBenchmarks({ benchmarks, hosts, repeats = 3 }: Options): Promise<Report> {
  const setting: Report["setting"] = { Machine: machine() };
  const suite = await (await script("bundle")).bundle("bench/suite/main.ts");
  const peers = { "C++ baseline": await findCpp(), QuantLib: await findQuantLib() };
  const cpu = await openCpu();
  const gpus: Host[] = [];
  try {
    for (const [runtime, open] of Object.entries(GPU_HOSTS)) {
      if (!hosts.includes(runtime.toLowerCase())) continue;
      try {
        const host = await open(suite);
        // On a machine with a GPU, both runtimes may have the same adapter.
        if (gpus.some(({ name }) => name === host.name)) host.name += ` in ${runtime}`;
        gpus.push(host);
      } catch (error) {
        setting[runtime] = `not run: ${firstLine(error)}`;
      }
    }
    for (const { name, description } of [...gpus, cpu]) setting[name] = description;
    for (const [name, peer] of Object.entries(peers))
      setting[name] = peer?.description ?? "not run: not installed";

    const context = { gpus, cpu, racesCpu: hosts.includes("cpu"), peers, repeats };
    const outcomes: Outcome[] = [];
    for (const benchmark of benchmarks)
      outcomes.push(await logged(benchmark.name, outcomeOf(benchmark, context)));
    return reportOf(repeats, setting, outcomes);
  } finally {
    for (const host of [...gpus, cpu]) await host.close();
  }
}

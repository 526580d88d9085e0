import type { Job } from "../../src/index.ts";
import { checkAnswer } from "../answers.ts";
import { type Case, changed } from "../cases.ts";
import type { Host } from "../hosts/host.ts";
import type { Peer } from "../peers/peer.ts";
import type { Usage } from "../suite/probes.ts";

export interface Context {
  gpus: Host[];
  /** Always there to give reference values; `racesCpu` says whether it is timed too. */
  cpu: Host;
  racesCpu: boolean;
  peers: Record<"C++ baseline" | "QuantLib", Peer | undefined>;
  repeats: number;
}

/** A measurement that is held against a target. */
export interface Figure {
  what: string;
  adapter: string;
  /** Absent if it could not be measured. */
  value?: number;
  unit: "×" | "%" | "s" | "ms" | "KiB" | "";
  target: { atLeast: number } | { atMost: number } | { exactly: number };
}

/** A line of a group's table, from heading to cell. */
export type Row = Record<string, string | number>;

export interface Findings {
  figures: Figure[];
  rows: Row[];
  /** The jobs that rows name, which only `results.json` shows. */
  jobs?: Record<string, Job>;
}

export interface Benchmark<Given = Context> {
  name: string;
  /** The benchmarks of a group share a table. */
  group: string;
  run(context: Given): Promise<Findings>;
}

/** Thrown by a benchmark that lacks something that it needs. */
export class NotRun extends Error {}

/** Measures on each GPU host in turn. */
export function onEachGpu(measure: (host: Host, context: Context) => Promise<Findings>): Benchmark["run"] {
  return async (context) => {
    if (context.gpus.length === 0) throw new NotRun("it needs a WebGPU host");
    const all: Findings[] = [];
    for (const host of context.gpus) all.push(await measure(host, context));
    return { figures: all.flatMap(({ figures }) => figures), rows: all.flatMap(({ rows }) => rows) };
  };
}

/** A call's answer, and the processor time of the host's thread during it: NaN where the runtime does not tell. */
export async function onThread<Run>(host: Host, call: () => Promise<Run>) {
  const now = async () => (await host.threadSeconds?.()) ?? NaN;
  const before = await now();
  const run = await call();
  return { ...run, threadSeconds: (await now()) - before };
}

export async function checkedPrice(host: Host, known: Case, seed: number | string) {
  const run = await host.probes.price({ ...known.job, seed });
  checkAnswer(host.name, known, run.answer);
  return run;
}

/** A small part of the work, which compiles the kernels and gets the JavaScript optimised. */
export function warmUp(host: Host, known: Case): Promise<Usage> {
  return checkedPrice(host, changed(known, { epsilon: 4 * known.job.epsilon }), "warm-up");
}

/** A run that meets a kernel that the warm-up did not is done again; `compiled` says what that took. */
export async function warmPrice(host: Host, known: Case, seed: number) {
  const first = await checkedPrice(host, known, seed);
  return { ...(first.pipelines > 0 ? await checkedPrice(host, known, seed) : first), compiled: first };
}

export function samplesOf({ levels }: { levels: { samples: number }[] }): number {
  return levels.reduce((sum, { samples }) => sum + samples, 0);
}

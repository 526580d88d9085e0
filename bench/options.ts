import { parseArgs } from "node:util";
import type { Benchmark } from "./benchmarks/benchmark.ts";

const HOSTS = ["chromium", "deno", "cpu"];

export class UsageError extends Error {}

const GROUPS_IN_DOCS = "races,sobol,books,queue";

export function usage(benchmarks: Benchmark[]): string {
  const groups = [...new Set(benchmarks.map(({ group }) => group))].map((group) => {
    const names = benchmarks
      .filter((each) => each.group === group && each.name !== group)
      .map(({ name }) => name);
    return `  ${group.padEnd(12)}${names.join(", ")}`.trimEnd();
  });
  return `Usage: npm run bench -- [options]

  --only NAME,NAME  Run only these groups or benchmarks
  --host NAME,NAME  Time the engine only in these: ${HOSTS.join(", ")}
  --repeats N       Timed runs of each contender (3)
  --against COMMIT  Run the races against that commit's engine, with repeats to suit each
  --out FOLDER      Where the tables, JSON and chart go (.cache/bench)
  --docs            Run the groups that docs/performance.md shows, and refresh it and its chart
  --calibrate       Measure QuantLib's best settings again (some minutes), and stop

Groups and their benchmarks:
${groups.join("\n")}`;
}

function chosen(flag: string, given: string | undefined, known: string[]): string[] {
  const names = given?.split(",") ?? known;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return names;
  throw new UsageError(`${flag}: there is no "${unknown}". Choose from ${[...new Set(known)].join(", ")}.`);
}

function flagsOf(args: string[]) {
  const [text, toggle] = [{ type: "string" }, { type: "boolean" }] as const;
  const options = {
    only: text,
    host: text,
    repeats: text,
    against: text,
    out: text,
    docs: toggle,
    calibrate: toggle,
    help: toggle,
  };
  try {
    return parseArgs({ args, options }).values;
  } catch (error) {
    throw new UsageError(`${(error as Error).message}. See --help.`);
  }
}

export function parseOptions(args: string[], benchmarks: Benchmark[]) {
  const { only, host, repeats, against, out = ".cache/bench", ...toggles } = flagsOf(args);
  if (repeats !== undefined && !/^[1-9]\d*$/.test(repeats))
    throw new UsageError(`--repeats: give a whole number from 1, not "${repeats}".`);
  if (toggles.docs && (only ?? host) !== undefined)
    throw new UsageError("--docs: the page shows one whole run. Leave out --only and --host.");
  if (against !== undefined && (toggles.docs || toggles.calibrate))
    throw new UsageError("--against: it is a run of its own. Leave out --docs and --calibrate.");
  const offered = benchmarks.filter(({ group }) => against === undefined || group === "races");
  const names = chosen(
    "--only",
    toggles.docs ? GROUPS_IN_DOCS : only,
    offered.flatMap(({ group, name }) => [group, name]),
  );
  return {
    ...toggles,
    benchmarks: offered.filter(({ group, name }) => names.includes(group) || names.includes(name)),
    hosts: chosen("--host", host, HOSTS),
    repeats: repeats === undefined ? undefined : Number(repeats),
    against,
    out,
  };
}

export type Options = ReturnType<typeof parseOptions>;

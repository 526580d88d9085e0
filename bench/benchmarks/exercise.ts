// Early exercise against independent solvers, and against the clock.
import type { Job, Result } from "../../src/index.ts";
import type { Case } from "../cases.ts";
import { randomAmerican } from "../exercise/americans.ts";
import { type Choice, randomChoice } from "../exercise/choices.ts";
import type { Host } from "../hosts/host.ts";
import { type Benchmark, type Figure, type Findings, NotRun, type Row } from "./benchmark.ts";

const SEED = 1;
const WORST_SHOWN = 8;
/** One job cannot hold up a sweep for longer. It then counts as not converged. */
const PATIENCE_SECONDS = 60;
/** A GPU's rounding, as a share of the value. An answer with no noise still has it. */
const ROUNDING = 1e-6;

interface Run<Known = Case> {
  known: Known;
  answer: Result;
  seconds: number;
}

async function priceEach<Known extends Case>(host: Host, cases: Known[]): Promise<Run<Known>[]> {
  const runs: Run<Known>[] = [];
  for (const known of cases) {
    const run = await host.probes.price({ ...known.job, maxSeconds: PATIENCE_SECONDS }).catch((error) => {
      throw new Error(`${known.job.seed}: ${error.message}`);
    });
    runs.push({ known, ...run });
  }
  return runs;
}

function cellsOf({ value, rmse, converged, warnings }: Result, seconds: number): Row {
  return {
    Value: `${Number(value).toPrecision(7)} ± ${Number(rmse).toPrecision(2)}`,
    Converged: converged ? "yes" : "no",
    Warnings: warnings.map(({ code }) => code).join(", "),
    Seconds: seconds,
  };
}

/** The worst runs by each measure, then the slowest, then all that did not converge. */
function worstOf<Known extends Case>(
  host: Host,
  runs: Run<Known>[],
  measures: Record<string, (run: Run<Known>) => number | undefined>,
): Omit<Findings, "figures"> {
  const top = (measure: (run: Run<Known>) => number | undefined, count: number) =>
    runs
      .filter((run) => measure(run) !== undefined)
      .sort((a, b) => Math.abs(measure(b) ?? 0) - Math.abs(measure(a) ?? 0))
      .slice(0, count);
  const shown = [
    ...new Set([
      ...Object.values(measures).flatMap((measure) => top(measure, WORST_SHOWN)),
      ...top(({ seconds }) => seconds, 1),
      ...runs.filter(({ answer }) => !answer.converged),
    ]),
  ];
  return {
    rows: shown.map((run) => ({
      Job: `${run.known.job.seed}`,
      Adapter: host.name,
      Epsilon: run.known.job.epsilon,
      Reference: run.known.expected.toPrecision(7),
      ...cellsOf(run.answer, run.seconds),
      ...Object.fromEntries(Object.entries(measures).map(([name, measure]) => [name, measure(run) ?? ""])),
    })),
    jobs: Object.fromEntries(shown.map(({ known: { job } }) => [job.seed, job])),
  };
}

function figure(
  host: Host,
  what: string,
  value: number,
  target: Figure["target"],
  unit: Figure["unit"] = "",
): Figure {
  return { what, adapter: host.name, value, unit, target };
}

const largest = (values: number[]) => Math.max(0, ...values.map(Math.abs));

export async function judgeAmericans(host: Host, cases: Case[]): Promise<Findings> {
  const runs = await priceEach(host, cases);
  const miss = ({ known, answer }: Run) => (answer.value - known.expected) / known.job.epsilon;
  const misses = runs.filter(({ answer }) => answer.converged).map(miss);
  const rootMeanSquare = Math.hypot(...misses) / Math.sqrt(misses.length);
  return {
    figures: [
      figure(host, "Americans: root-mean-square error over ε", rootMeanSquare, { atMost: 1.1 }),
      figure(host, "Americans: largest error over ε", largest(misses), { atMost: 3.5 }),
      figure(host, "Americans: converged", (100 * misses.length) / runs.length, { atLeast: 98 }, "%"),
    ],
    ...worstOf(host, runs, { "Error / ε": miss }),
  };
}

/** What the reference's own error and rounding leave of a gap, in units of `error`. */
function unexplained(gap: number, error: number, { expected, referenceError = 0 }: Case): number {
  const excess = Math.abs(gap) - referenceError - ROUNDING * Math.abs(expected);
  return excess <= 0 ? 0 : (Math.sign(gap) * excess) / error;
}

/** How far the dual's bound is on the wrong side of the value, in its standard errors. */
function breach({ known, answer }: Run<Choice>): number | undefined {
  const bound = known.side === "holder" ? answer.exercise?.upper : answer.exercise?.lower;
  if (!known.job.method?.upperBound || !bound) return undefined;
  const gap = (known.side === "holder" ? 1 : -1) * (known.expected - bound.value);
  return unexplained(Math.max(gap, 0), bound.standardError, known);
}

export async function judgeChoices(host: Host, cases: Choice[]): Promise<Findings> {
  const runs = await priceEach(host, cases);
  const miss = ({ known, answer }: Run) => unexplained(answer.value - known.expected, answer.rmse, known);
  const misses = runs.filter(({ answer }) => answer.converged).map(miss);
  const breaches = runs.map(breach).filter((each) => each !== undefined);
  const asked = cases.filter(({ job }) => job.method?.upperBound).length;
  const { rows, jobs } = worstOf(host, runs, {
    "Error / rmse": miss,
    "Bound's breach": (run) => breach(run) || undefined,
  });
  const Converged = `${Math.round((100 * misses.length) / runs.length)} %`;
  const Seconds = runs.reduce((sum, { seconds }) => sum + seconds, 0);
  return {
    figures: [
      figure(host, "Choices: largest error over the reported rmse", largest(misses), { atMost: 4 }),
      figure(host, "Choices: largest breach of a dual bound, in standard errors", largest(breaches), {
        atMost: 4,
      }),
      figure(host, "Choices: dual bounds given", breaches.length, { exactly: asked }),
    ],
    rows: [{ Job: `all ${runs.length} choices`, Adapter: host.name, Converged, Seconds }, ...rows],
    jobs,
  };
}

const MARKET = { type: "black-scholes", volatility: 0.2, rate: 0.05 } as const;

/** Each needs far longer than it is given: the first to train its policy, the second for its bound. */
export const LIMITED_JOBS: Record<string, Job> = {
  "Best of 28 on 220 dates": {
    model: { ...MARKET, spot: Array(28).fill(100), dividend: 0.1 },
    payoff: { type: "best-of", option: "call", strike: 100, exercise: 220 },
    maturity: 3,
    epsilon: 0.02,
    maxSeconds: 4,
  },
  "Upper bound on 200 dates": {
    model: { ...MARKET, spot: 100 },
    payoff: { type: "american", option: "put", strike: 100, exercise: 200 },
    maturity: 1,
    epsilon: 0.02,
    method: { upperBound: true },
    maxSeconds: 4,
  },
};

export async function judgeLimits(host: Host, jobs = LIMITED_JOBS): Promise<Findings> {
  const findings: Findings = { figures: [], rows: [], jobs };
  for (const [name, job] of Object.entries(jobs)) {
    const { answer, seconds } = await host.probes.price(job);
    const told = answer.warnings.filter(({ message }) => message.includes("maxSeconds")).length;
    findings.figures.push(
      figure(host, `${name}: time with maxSeconds ${job.maxSeconds}`, seconds, { atMost: 7 }, "s"),
      figure(host, `${name}: warnings that name maxSeconds`, told, { atLeast: 1 }),
    );
    findings.rows.push({ Job: name, Adapter: host.name, ...cellsOf(answer, seconds) });
  }
  return findings;
}

function onEachHost(name: string, judge: (host: Host) => Promise<Findings>): Benchmark {
  return {
    name,
    group: "exercise",
    async run({ gpus, cpu, racesCpu }) {
      const all: Findings[] = [];
      for (const host of racesCpu ? [...gpus, cpu] : gpus) all.push(await judge(host));
      if (all.length === 0) throw new NotRun("none of the chosen hosts opened");
      return {
        figures: all.flatMap(({ figures }) => figures),
        rows: all.flatMap(({ rows }) => rows),
        jobs: Object.assign({}, ...all.map(({ jobs }) => jobs)),
      };
    },
  };
}

function sweep<Known>(draw: (seed: number, index: number) => Known, length: number): Known[] {
  return Array.from({ length }, (_, index) => draw(SEED, index));
}

export const exercise: Benchmark[] = [
  onEachHost("americans", (host) => judgeAmericans(host, sweep(randomAmerican, 200))),
  onEachHost("choices", (host) => judgeChoices(host, sweep(randomChoice, 60))),
  onEachHost("limits", judgeLimits),
];

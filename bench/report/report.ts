import type { Figure, Findings, Row } from "../benchmarks/benchmark.ts";

export interface Outcome extends Findings {
  name: string;
  group: string;
  seconds: number;
  /** Why it has no findings. A wrong answer is a failure. */
  problem?: { kind: "not run" | "failed"; reason: string };
}

/** One run, as it is stored. */
export interface Report {
  version: 1;
  date: string;
  /** In words where it is not the same for all. */
  repeats: number | string;
  /** The machine, each host and each peer. */
  setting: Record<string, string>;
  outcomes: Outcome[];
}

export function verdictOf({ value, target }: Figure): "met" | "MISSED" | "not run" {
  if (value === undefined) return "not run";
  const isMet =
    "atLeast" in target
      ? value >= target.atLeast
      : "atMost" in target
        ? value <= target.atMost
        : value === target.exactly;
  return isMet ? "met" : "MISSED";
}

export function rowsOf({ outcomes }: Report, group: string): Row[] {
  return outcomes.filter((outcome) => outcome.group === group).flatMap(({ rows }) => rows);
}

import type { PreparedJob } from "../../job/prepare.ts";
import type { Action } from "../../products/contract.ts";

/** The dates, in years, on which a contract has a line of one kind. */
export interface DateRow {
  kind: Action["kind"];
  times: number[];
}

const KINDS: Action["kind"][] = ["set", "pay", "stop", "exercise"];

export function dateRows({ job, problem }: PreparedJob): DateRow[] {
  const { events, closing } = problem.payoff.contract;
  const all = [...events, { dates: [{ time: job.maturity }], actions: closing }];
  return KINDS.map((kind) => {
    const due = all.filter(({ actions }) => actions.some((action) => action.kind === kind));
    const times = new Set(due.flatMap(({ dates }) => dates.map(({ time }) => time)));
    return { kind, times: [...times].sort((a, b) => a - b) };
  }).filter(({ times }) => times.length > 0);
}

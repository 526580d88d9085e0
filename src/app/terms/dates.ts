import type { PreparedJob } from "../../job/prepare.ts";
import type { Action } from "../../products/contract.ts";

/** The dates, in years, on which a contract has a line of one kind. */
export interface DateRow {
  kind: Action["kind"];
  times: number[];
}

const KINDS: Action["kind"][] = ["set", "pay", "stop", "exercise"];

export function dateRows({ maturity, payoff }: PreparedJob): DateRow[] {
  const { events, closing } = payoff.contract;
  const all = [
    ...events.map(({ name, actions }) => ({
      dates: payoff.schedules?.find((each) => each.name === name)?.dates ?? [],
      actions,
    })),
    { dates: [{ time: maturity }], actions: closing },
  ];
  return KINDS.map((kind) => {
    const due = all.filter(({ actions }) => actions.some((action) => action.kind === kind));
    const times = new Set(due.flatMap(({ dates }) => dates.map(({ time }) => time)));
    return { kind, times: [...times].sort((a, b) => a - b) };
  }).filter(({ times }) => times.length > 0);
}

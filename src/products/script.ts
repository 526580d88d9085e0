// Reads a contract as a user writes it. Its numbers and dates stay out of the formulas, so that changing them
// compiles nothing.

import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { quote, suggest } from "../base/suggest.ts";
import type { Warning } from "../base/warning.ts";
import { type Expr, entry, input, ONE, ZERO } from "../compiler/formula/expression.ts";
import { checkOwnNames } from "../compiler/formula/names.ts";
import { parseFormula } from "../compiler/formula/parse.ts";
import { formulaError } from "../compiler/formula/syntax.ts";
import { fold, joined, type Table } from "../compiler/formula/traverse.ts";
import type { Series } from "../market/dates.ts";
import {
  byDate,
  durationOf,
  fixedDate,
  type Horizon,
  isPast,
  listedTimes,
  type Schedule,
  type Time,
} from "../market/times.ts";
import { occurrenceOf } from "../models/clock.ts";
import type { Model } from "../models/model.ts";
import { brokenAtStart } from "../models/probe.ts";
import { type Action, type Contract, contractOf, type Event, type Variable, variable } from "./contract.ts";
import { readLine } from "./line.ts";
import { PathScope } from "./path-scope.ts";
import { type Payoff, pastDatesNotice } from "./payoff.ts";
import { withTiesSettled } from "./ties.ts";

interface WrittenEvent {
  at: "maturity" | Schedule;
  with?: Record<string, number[]>;
  lag?: Time;
  do: string[];
}

export interface Script {
  parameters?: Record<string, number>;
  variables?: Record<string, string | number>;
  events: WrittenEvent[];
  report?: string[];
}

/** The tables of the events' `with` lists begin so. */
const BY_DATE = "by date:";

function checkSize(events: WrittenEvent[]): void {
  const lines = events.flatMap((event) => event.do);
  if (lines.reduce((sum, { length }) => sum + length, 0) > LIMITS.contractLength)
    throw invalidJob(
      "payoff.events",
      `its lines pass the limit of ${LIMITS.contractLength} characters in all. Shorten them.`,
    );
}

/** Adds a key's names to those known. Only the model's `rate` may be hidden. */
function withNames(known: ReadonlyMap<string, Expr>, own: [string, Expr][], field: string, most: number) {
  checkOwnNames(
    own.map(([name]) => name),
    field,
    most,
  );
  const taken = own.find(([name]) => known.has(name) && name !== "rate");
  if (taken)
    throw invalidJob(
      `${field}.${taken[0]}`,
      "is already a name of the model or the contract. Choose another.",
    );
  return new Map([...known, ...own]);
}

class ScriptReader {
  readonly numbers = new Map<string, number | Table>();
  readonly variables = new Map<string, Variable>();
  readonly path: PathScope;
  readonly notices: Warning[] = [];
  jumps = false;
  /** Dates that are not after the valuation date. */
  past = 0;
  private lines = 0;
  private readonly names: ReadonlyMap<string, Expr>;

  constructor(
    { parameters = {}, variables = {} }: Script,
    private readonly model: Model,
    private readonly horizon: Horizon,
  ) {
    const inputs = Object.keys(variables).map((_, i) => variable(i, ZERO).input);
    const isOwn = fold<boolean>(
      (node, args) =>
        args.includes(true) ||
        (node.op === "input"
          ? inputs.some(({ name }) => name === node.name)
          : node.op === "entry" && node.table.startsWith(BY_DATE)),
    );
    this.path = new PathScope(model, isOwn);

    const constants = Object.keys(parameters).map((name): [string, Expr] => [
      name,
      input(`payoff.parameters.${name}`),
    ]);
    const fixed = withNames(this.path.names, constants, "payoff.parameters", LIMITS.parameters);
    checkOwnNames(Object.keys(variables), "payoff.variables", LIMITS.variables);
    for (const [i, [name, now]] of Object.entries(variables).entries()) {
      const initial =
        typeof now === "number" ? input(`payoff.variables.${name}`) : this.initial(now, name, fixed);
      this.variables.set(name, variable(i, initial));
    }
    const own = [...this.variables].map(([name, { input }]): [string, Expr] => [name, input]);
    this.names = withNames(fixed, own, "payoff.variables", LIMITS.variables);
  }

  /**
   * An event happens at most once on a date. So one that lists dates several times is followed by a copy of itself on
   * those listed twice, by another on those listed three times, and so on.
   */
  events(written: WrittenEvent, index: number, isClosing: boolean): (Event & Series)[] {
    const field = `payoff.events[${index}]`;
    const times = this.timesOf(written, field);
    this.past += times.filter(isPast).length;
    const ahead = byDate(times).filter(({ time }) => !isPast(time));
    const runs = ahead.reduce((most, { indices }) => Math.max(most, indices.length), 1);
    this.lines += runs * written.do.length;
    if (this.lines > LIMITS.lines)
      throw invalidJob(
        "payoff.events",
        `has too many lines: at most ${LIMITS.lines} fit, and they count again for each repeat of a date. One event can serve many dates.`,
      );
    const lag = input(`${field}.lag`);
    this.numbers.set(lag.name, durationOf(written.lag ?? 0, lag.name));

    return Array.from({ length: runs }, (_, run) => {
      const name = run > 0 ? `${field} repeat ${run}` : field;
      const due = ahead.filter(({ indices }) => indices.length > run);
      const listed = Object.entries(written.with ?? {}).map(([own, values], i): [string, Expr] => {
        // Occurrences count from 1, and spans with none read the entry before.
        const table = `${BY_DATE} ${name} ${i}`;
        this.numbers.set(table, [values[0], ...due.map(({ indices }) => values[indices[run]])]);
        // A closing event has no table in the grid: its one date is the maturity.
        return [own, entry(table, isClosing ? ONE : occurrenceOf(name))];
      });
      const names = withNames(this.names, listed, `${field}.with`, LIMITS.variables);
      const actions = written.do.map((text, i) => {
        const line = `${field}.do[${i}]`;
        const scope = this.path.scope(line, names);
        const { action, jumps } = readLine(text, { field: line, scope, variables: this.variables, lag });
        this.jumps ||= jumps;
        return action;
      });
      return { name, dates: due.map(({ time }) => fixedDate(time)), actions };
    });
  }

  /** One time for each entry of the event's `with` lists. */
  private timesOf({ at, with: lists = {} }: WrittenEvent, field: string): number[] {
    const times = at === "maturity" ? [this.horizon.maturity] : listedTimes(at, `${field}.at`, this.horizon);
    const unfit = Object.entries(lists).find(([, { length }]) => length !== times.length);
    if (!unfit) return times;
    const distinct = byDate(times).map(({ time }) => time);
    if (Object.values(lists).some(({ length }) => length !== distinct.length))
      throw invalidJob(
        `${field}.with.${unfit[0]}`,
        `has ${unfit[1].length} entries. Give ${times.length}, one for each date of the event${isPast(times[0]) ? ", past ones too" : ""}.`,
      );
    this.notices.push({
      code: "repeated-date",
      message: `${field}.at repeats a date and its with lists do not, so the lines run once on that date. Remove the repeat, or give the lists ${times.length} entries.`,
    });
    return distinct;
  }

  reported(name: string, index: number): Contract["report"][number] {
    const found = this.variables.get(name);
    if (found) return { name, variable: found.input };
    const remedy =
      this.variables.size > 0 ? suggest(name, [...this.variables.keys()]) : "Add it to payoff.variables.";
    throw invalidJob(`payoff.report[${index}]`, `${quote(name)} is not a variable. ${remedy}`);
  }

  private initial(text: string, name: string, names: ReadonlyMap<string, Expr>): Expr {
    const field = `payoff.variables.${name}`;
    const { model } = this;
    const { value, checks, jumps } = parseFormula(text, field, { names, functions: model.names.functions });
    const broken = brokenAtStart(model, this.numbers, checks);
    if (broken)
      throw formulaError(
        field,
        broken.column ?? 1,
        `a ${broken.kind} that has no value now`,
        "Change its argument.",
      );
    this.jumps ||= jumps;
    return value;
  }
}

export function readScript(
  script: Script,
  model: Model,
  horizon: Horizon,
): Omit<Payoff, "profile"> & { jumps: boolean } {
  checkSize(script.events);
  const reader = new ScriptReader(script, model, horizon);
  const lastScheduled = script.events.findLastIndex(({ at }) => at !== "maturity");
  const dated = script.events.flatMap((event, i) => reader.events(event, i, i > lastScheduled));
  const firstClosing = dated.length - script.events.slice(lastScheduled + 1).length;
  const pays = ({ kind }: Action) => kind === "pay" || kind === "exercise";
  if (!dated.some(({ dates, actions }) => dates.length > 0 && actions.some(pays)))
    throw invalidJob(
      "payoff.events",
      'the contract never pays after the valuation date. Add a line such as "pay 100".',
    );

  const parts = {
    events: dated.map(({ name, actions }) => ({ name, actions })),
    variables: [...reader.variables.values()],
    ...reader.path.parts,
  };
  const dates = dated.reduce((sum, event) => sum + event.dates.length, 0);
  const { events, numbers, gpuNotices } = withTiesSettled(parts, model.dynamics.states, reader.jumps, dates);
  const report = script.report ?? [];
  return {
    contract: contractOf({
      ...parts,
      events: events.slice(0, firstClosing),
      closing: events.slice(firstClosing).flatMap(({ actions }) => actions),
      report: [...new Set(report)].map((name) => reader.reported(name, report.indexOf(name))),
    }),
    schedules: dated.slice(0, firstClosing).map(({ name, dates }) => ({ name, dates })),
    numbers: joined(reader.numbers, numbers),
    gpuNotices,
    jumps: reader.jumps,
    notices: [
      ...reader.notices,
      ...pastDatesNotice(
        "payoff.events",
        reader.past,
        "Their lines are not run: give the variables the values that they have now.",
      ),
    ],
  };
}

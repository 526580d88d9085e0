// Editors for what runs over time: schedules, curves and cash dividends.

import { counting } from "../../schema/quantities.ts";
import { isObject, listOf, objectOf, type Path } from "../json.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { bind, type Choices, menu, part, removeButton, slider, textField } from "./controls.ts";
import type { Draft } from "./draft.ts";
import { seeJson } from "./lists.ts";
import { DATES, type Form, TIME } from "./typed.ts";

/** Past this, rows are more hindrance than help, and a link could flood the form. */
export const MOST_ROWS = 40;

const SCHEDULE_STARTS = { count: 12, rule: { every: "3M" }, list: ["6M"] };

function shapeOf(schedule: unknown): keyof typeof SCHEDULE_STARTS {
  if (isObject(schedule)) return "rule";
  return typeof schedule === "number" ? "count" : "list";
}

interface ScheduleOptions {
  /** The value that stands for no schedule, and what it means. */
  none: Choices[number];
  /** Absent where a count of even dates cannot be given. */
  mostCounted?: number;
}

export function scheduleFields(
  draft: Draft,
  path: Path,
  label: string,
  { none: [none, noneLabel], mostCounted }: ScheduleOptions,
): HTMLElement[] {
  const binding = bind(draft, path);
  const shape = binding.value === none ? "none" : shapeOf(binding.value);
  const choices: Choices = [
    ["none", noneLabel],
    ...(mostCounted ? ([["count", "Evenly spaced"]] as Choices) : []),
    ["rule", "At an interval"],
    ["list", "On listed dates"],
  ];
  const set = (chosen: unknown) => draft.set(path, { ...SCHEDULE_STARTS, none }[chosen as "none"], "shape");
  const time = (name: string, key: string, placeholder?: string) =>
    textField(name, bind(draft, [...path, key]), placeholder, TIME);
  // An emptied box must not pass for "no schedule" while the menu says otherwise.
  const filled = { ...binding, set: (value: unknown) => binding.set(value ?? []) };
  const details = {
    none: () => [],
    count: () => [slider("Number of dates", filled, { ...counting(1, mostCounted ?? 1), form: COUNT })],
    rule: () => [
      time("Every", "every", "3M"),
      time("From", "from", "one interval from now"),
      time("Until", "until", "the maturity"),
    ],
    list: () => [textField("Dates", filled, "3M; 0.5; 2027-06-18", DATES)],
  }[shape]();
  return [
    menu(label, { field: details.length > 0 ? "" : binding.field, value: shape, set }, choices),
    ...details,
  ];
}

const COUNT: Form = { kind: "number", unit: "count" };

interface Points {
  label: string;
  count: number;
  form: Form;
  /** Where a point's time and its number stand. */
  pathsOf(index: number): [Path, Path];
  remove(index: number): void;
  add(): void;
}

function pointRows(draft: Draft, { label, count, form, pathsOf, remove, add }: Points): HTMLElement {
  const rowOf = (i: number) => {
    const [time, value] = pathsOf(i);
    return h(
      "div",
      { class: "point" },
      textField(`${label}: time ${i + 1}`, bind(draft, time), "6M, or a date", TIME),
      textField(`${label}: value ${i + 1}`, bind(draft, value), undefined, form),
      removeButton(`point ${i + 1} of ${label}`, () => remove(i)),
    );
  };
  const rows: Child[] =
    count > MOST_ROWS
      ? [seeJson(`these ${count} points`)]
      : Array.from({ length: count }, (_, i) => rowOf(i));
  return part(label, [button("Add a point", add, { "aria-label": `Add a point to ${label}` })], ...rows);
}

/** A year after a time, where that needs no calendar. Else the user fills it in. */
function yearAfter(time: unknown): unknown {
  if (typeof time === "number") return time + 1;
  const [, years] = /^(\d+)Y$/i.exec(typeof time === "string" ? time : "") ?? [];
  return years ? `${Number(years) + 1}Y` : "";
}

export function curveEditor(draft: Draft, path: Path, label: string, form: Form): HTMLElement {
  const column = (key: string) => listOf(draft.get([...path, key]));
  const change = (times: unknown[], values: unknown[]) => draft.set(path, { times, values }, "shape");
  return pointRows(draft, {
    label: `${label} curve`,
    count: Math.max(column("times").length, column("values").length),
    form,
    pathsOf: (i) => [
      [...path, "times", i],
      [...path, "values", i],
    ],
    remove(i) {
      const [times, values] = [column("times"), column("values")].map((all) => all.toSpliced(i, 1));
      if (times.length > 1) change(times, values);
      // A curve of one point is flat.
      else draft.set(path, values[0] ?? column("values")[0], "shape");
    },
    add: () =>
      change(
        [...column("times"), yearAfter(column("times").at(-1))],
        [...column("values"), column("values").at(-1)],
      ),
  });
}

export function dividendEditor(draft: Draft, path: Path, label: string): HTMLElement {
  const all = () => listOf(draft.get(path));
  const change = (list: unknown[]) => draft.set(path, list.length > 0 ? list : undefined, "shape");
  return pointRows(draft, {
    label,
    count: all().length,
    form: { kind: "number", unit: "price" },
    pathsOf: (i) => [
      [...path, i, "time"],
      [...path, i, "amount"],
    ],
    remove: (i) => change(all().toSpliced(i, 1)),
    add() {
      const last = objectOf(all().at(-1));
      change([...all(), { ...last, time: yearAfter(last.time) }]);
    },
  });
}

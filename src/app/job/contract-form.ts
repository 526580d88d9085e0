// The parts of a contract: its events, its named numbers and formulas, and its report.

import { isName } from "../../compiler/formula/syntax.ts";
import { around } from "../../schema/quantities.ts";
import { listOf, objectOf, type Path } from "../json.ts";
import { button, h } from "../ui/dom.ts";
import {
  type Binding,
  bind,
  nameChecks,
  part,
  removeButton,
  slider,
  textBox,
  textField,
} from "./controls.ts";
import { MOST_ROWS, scheduleFields } from "./dated.ts";
import type { Draft } from "./draft.ts";
import { formula, formulaLines } from "./formula.ts";
import { seeJson } from "./lists.ts";
import { TIME } from "./typed.ts";

const LINES_HINT =
  "A line is NAME = F, pay F, stop, holder may take F or issuer may pay F. Any line may end in “if F”.";

interface Named {
  label: string;
  /** One of them, as in "Add a variable". */
  noun: string;
  start: unknown;
  control(name: string, binding: Binding, caption: HTMLElement): HTMLElement;
}

/** Values by name, each with its name to edit and a button to remove it. */
function namedRows(draft: Draft, path: Path, { label, noun, start, control }: Named): HTMLElement {
  const entries = () => Object.entries(objectOf(draft.get(path)));
  const isTaken = (name: string) => entries().some(([other]) => other === name);
  const change = (all: [string, unknown][]) =>
    draft.set(path, all.length > 0 ? Object.fromEntries(all) : undefined, "shape");

  function rowOf(name: string): HTMLElement {
    const box = textBox(name, { class: "name", "aria-label": `Name of ${name}` });
    box.addEventListener("input", () => box.setCustomValidity(""));
    box.addEventListener("change", () => {
      const typed = box.value.trim();
      if (isName(typed) && !isTaken(typed)) {
        // The form is built again once the focus has arrived where it was going.
        setTimeout(() => change(entries().map(([each, value]) => [each === name ? typed : each, value])));
        return;
      }
      box.value = name;
      box.setCustomValidity(`“${typed}” is in use, or is no name. A name has letters, digits and _.`);
      box.reportValidity();
    });
    const remove = removeButton(name, () => change(entries().filter(([each]) => each !== name)));
    return control(name, bind(draft, [...path, name]), h("span", { class: "caption" }, remove, box));
  }
  function add(): void {
    let number = 1;
    while (isTaken(`${noun}${number}`)) number++;
    change([...entries(), [`${noun}${number}`, start]]);
  }
  const rows = entries().length > MOST_ROWS ? [seeJson("these")] : entries().map(([name]) => rowOf(name));
  return part(label, [button(`Add a ${noun}`, add)], ...rows);
}

/** Puts a name's box where a field's label stands. The label stays, for screen readers. */
function captioned(element: HTMLElement, caption: HTMLElement): HTMLElement {
  element.querySelector("label")?.classList.add("unseen");
  element.classList.add("captioned");
  element.prepend(caption);
  return element;
}

/** An emptied box would take its name out of the job, and leave it in the form. */
const keepingName = (binding: Binding): Binding => ({ ...binding, set: (value) => binding.set(value ?? "") });

export function parameterRows(draft: Draft, path: Path, label: string): HTMLElement {
  return namedRows(draft, path, {
    label,
    noun: "parameter",
    start: 1,
    control: (name, binding, caption) =>
      slider(`Value of ${name}`, keepingName(binding), around(binding.value), caption),
  });
}

export function variableRows(draft: Draft, path: Path, label: string): HTMLElement {
  return namedRows(draft, path, {
    label,
    noun: "variable",
    start: 0,
    control: (name, binding, caption) => captioned(formula(`Initial ${name}`, binding), caption),
  });
}

function eventEditor(draft: Draft, path: Path, title: string, remove: HTMLElement): HTMLElement {
  const lists = namedRows(draft, [...path, "with"], {
    label: "One number a date",
    noun: "list",
    start: [1],
    control: (name, binding, caption) =>
      captioned(
        textField(`Values of ${name}`, keepingName(binding), "1; 0.95; 0.9", { kind: "series", unit: "own" }),
        caption,
      ),
  });
  const element = part(
    title,
    [remove],
    ...scheduleFields(draft, [...path, "at"], "When", { none: ["maturity", "At maturity"] }),
    formulaLines(`Lines of ${title.toLowerCase()}`, bind(draft, [...path, "do"])),
    textField("Payment lag", bind(draft, [...path, "lag"]), "none, or such as 2D", TIME),
    lists,
  );
  element.classList.add("equation");
  return element;
}

export function eventEditors(draft: Draft, path: Path): HTMLElement[] {
  const events = () => listOf(draft.get(path));
  if (events().length > MOST_ROWS) return [seeJson("these events")];
  const change = (all: unknown[]) => draft.set(path, all, "shape");
  const editors = events().map((_, i) => {
    const remove = removeButton(`event ${i + 1}`, () => change(events().toSpliced(i, 1)));
    remove.disabled = events().length === 1;
    return eventEditor(draft, [...path, i], `Event ${i + 1}`, remove);
  });
  const add = button("Add an event", () => change([...events(), { at: "maturity", do: ["pay 0"] }]));
  return [...editors, h("p", { class: "hint" }, LINES_HINT), h("div", { class: "tools" }, add)];
}

export function reportBoxes(draft: Draft, path: Path): HTMLElement[] {
  const variables = Object.keys(objectOf(draft.get(["payoff", "variables"])));
  const hasNames = variables.length + listOf(draft.get(path)).length > 0;
  return hasNames ? [part("Report the mean of", [], nameChecks(bind(draft, path), variables))] : [];
}

import { button, type Child, h, refill, uniqueId } from "../ui/dom.ts";
import type { Problem } from "../worker/protocol.ts";
import { markProblem } from "./controls.ts";
import type { Draft } from "./draft.ts";
import { jsonEditor } from "./json-editor.ts";
import { undoButtons } from "./undo.ts";

/** A menu of presets. It reads "Your own settings" once the job matches none of them. */
export function presetMenu(names: string[], choose: (index: number) => void) {
  const select: HTMLSelectElement = h(
    "select",
    { id: uniqueId(), onchange: () => choose(select.selectedIndex) },
    ...names.map((name) => h("option", {}, name)),
    h("option", { hidden: true, disabled: true }, "Your own settings"),
  );
  return {
    element: h("div", { class: "presets" }, h("label", { for: select.id }, "Preset"), select),
    /** -1 for none. */
    show(index: number): void {
      select.selectedIndex = index < 0 ? names.length : index;
    },
  };
}

/** A form that is built again whenever its draft changes shape. */
export function liveForm(draft: Draft, build: () => Child[]): HTMLElement {
  const form = h("div", { class: "form" }, ...build());
  draft.watch((change) => {
    if (change !== "value") refill(form, ...build());
  });
  return form;
}

/** The side panel: one job, as a form or as JSON. */
export function jobPanel(draft: Draft, presets: HTMLElement, build: () => Child[], ...above: HTMLElement[]) {
  const form = liveForm(draft, build);
  const json = jsonEditor(draft);
  const views = [form, json.element];
  const tabs = ["Form", "JSON"].map((name, i) =>
    button(name, () => open(i), { id: `show-${name.toLowerCase()}` }),
  );

  function open(chosen: number): void {
    for (const [i, view] of views.entries()) {
      view.hidden = i !== chosen;
      tabs[i].ariaPressed = String(i === chosen);
    }
  }
  open(0);

  const switcher = h("div", { class: "switch", role: "group", "aria-label": "Edit the job as" }, ...tabs);
  // On a narrow screen the controls fold away, or the results would be several screens down.
  const unfolder: HTMLElement = button("Edit the job", () => unfold(unfolder.ariaExpanded !== "true"), {
    class: "unfolder",
  });
  function unfold(isOpen: boolean): void {
    unfolder.ariaExpanded = String(isOpen);
  }
  unfold(draft.get(["model", "type"]) === "custom");

  const undo = undoButtons(draft);
  const help: HTMLElement = button(
    "Help",
    () => {
      help.ariaPressed = String(form.classList.toggle("explained"));
    },
    { "aria-pressed": "false" },
  );
  undo.element.append(help);

  const controls = h("div", {}, ...above, switcher, ...views);
  const element = h(
    "section",
    { class: "card panel", "aria-label": "Job" },
    presets,
    undo.element,
    unfolder,
    controls,
  );
  element.addEventListener("keydown", undo.onKey);
  return {
    element,
    mark(problem?: Problem): void {
      if (problem) unfold(true);
      markProblem(form, problem);
      json.mark(problem);
    },
  };
}

import { EditorState } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { NAME, NUMBER } from "../../compiler/formula/syntax.ts";
import { listOf, textOf } from "../json.ts";
import { h } from "../ui/dom.ts";
import type { Problem } from "../worker/protocol.ts";
import { type Binding, field, PROBLEM_EVENT } from "./controls.ts";
import { colouring, createEditor, underline } from "./editor.ts";

const VERBS = String.raw`\b(?:pay|stop|if|holder may take|issuer may pay)\b`;
const colours = colouring(
  new RegExp(String.raw`(?<number>${NUMBER})|(?<key>${VERBS}|${NAME}(?=\s*\())|${NAME}`, "gu"),
);

const oneLine = [
  colours,
  keymap.of([{ key: "Enter", run: () => true }]),
  EditorView.clipboardInputFilter.of((text) => text.replace(/\s*[\r\n]\s*/g, " ")),
  EditorState.transactionFilter.of((change) =>
    change.newDoc.lines > change.startState.doc.lines ? [] : change,
  ),
];

/** The token at a column, or the last character if the formula ends too soon. */
function spanAt(text: string, column?: number): { from: number; to: number } {
  if (column === undefined) return { from: 0, to: text.length };
  const from = Math.min(column, text.trimEnd().length) - 1;
  const token = new RegExp(`^(?:${NUMBER}|${NAME})`, "u").exec(text.slice(from));
  return { from, to: from + (token?.[0].length ?? 1) };
}

/** A formula between two pieces of notation, as in `+ [ … ] dW₁`. Its fault is underlined in place. */
export function formula(label: string, binding: Binding, before = "", after = ""): HTMLElement {
  const view = createEditor(
    textOf(binding.value),
    { "aria-label": label, "aria-multiline": "false" },
    binding.set,
    oneLine,
  );
  const notation = (text: string) => text && h("span", { class: "notation", "aria-hidden": "true" }, text);
  const element = field(binding.field, "formula", notation(before), view.dom, notation(after));
  element.addEventListener(PROBLEM_EVENT, (event) => {
    const problem = (event as CustomEvent<Problem | null>).detail;
    underline(
      view,
      problem ? { ...spanAt(view.state.doc.toString(), problem.column), ...problem } : undefined,
    );
  });
  return element;
}

/** A list of lines as one text. Blank lines are not part of the list, and a fault is underlined on its line. */
export function formulaLines(label: string, { field: name, value, set }: Binding): HTMLElement {
  const write = (text: string) => set(text.split("\n").filter((line) => line.trim()));
  const view = createEditor(listOf(value).map(textOf).join("\n"), { "aria-label": label }, write, colours);
  const element = field(name, "formula", view.dom);
  element.addEventListener(PROBLEM_EVENT, (event) => {
    const problem = (event as CustomEvent<Problem | null>).detail;
    const { doc } = view.state;
    const lines = Array.from({ length: doc.lines }, (_, i) => doc.line(i + 1)).filter(({ text }) =>
      text.trim(),
    );
    const line = lines[Number(problem?.field?.match(/\[(\d+)\]$/)?.[1])];
    if (!problem || !line) return underline(view);
    const { from, to } = spanAt(line.text, problem.column);
    underline(view, { from: line.from + from, to: line.from + to, message: problem.message });
  });
  return element;
}

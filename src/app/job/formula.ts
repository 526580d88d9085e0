import { EditorState } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { textOf } from "../json.ts";
import { h } from "../ui/dom.ts";
import type { Problem } from "../worker/protocol.ts";
import { type Binding, field, PROBLEM_EVENT } from "./controls.ts";
import { colouring, createEditor, underline } from "./editor.ts";

export const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
export const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;

const oneLine = [
  colouring(new RegExp(String.raw`(?<number>${NUMBER})|(?<key>${NAME}(?=\s*\())|${NAME}`, "gu")),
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

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { Decoration, EditorView, keymap, MatchDecorator, ViewPlugin } from "@codemirror/view";

/** Gives the class `token-NAME` to the text of each named group of a pattern. */
export function colouring(regexp: RegExp): Extension {
  const decorator = new MatchDecorator({
    regexp,
    decoration({ groups = {} }) {
      const name = Object.keys(groups).find((each) => groups[each]);
      return name ? Decoration.mark({ class: `token-${name}` }) : null;
    },
  });
  return ViewPlugin.define(
    (view) => ({
      marks: decorator.createDeco(view),
      update(update) {
        this.marks = decorator.updateDeco(update, this.marks);
      },
    }),
    { decorations: ({ marks }) => marks },
  );
}

/** Tab is left to the browser, so that the keyboard is never trapped. */
export function createEditor(
  text: string,
  attributes: Record<string, string>,
  onEdit: (text: string) => void,
  extensions: Extension,
): EditorView {
  return new EditorView({
    doc: text,
    extensions: [
      extensions,
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ tabindex: "0", ...attributes }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        // An editor may not be changed from within its own update, and an edit can lead to a new underline.
        if (docChanged) queueMicrotask(() => onEdit(state.doc.toString()));
      }),
    ],
  });
}

export function underline(view: EditorView, fault?: { from: number; to: number; message: string }): void {
  const { length } = view.state.doc;
  const within = (position: number) => Math.max(0, Math.min(position, length));
  const diagnostics = fault
    ? [{ from: within(fault.from), to: within(fault.to), message: fault.message, severity: "error" as const }]
    : [];
  view.dispatch(setDiagnostics(view.state, diagnostics));
}

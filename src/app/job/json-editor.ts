import { json, jsonLanguage } from "@codemirror/lang-json";
import { JsonError, parseJson } from "../../base/json.ts";
import { isJobLike, prettyJson } from "../json.ts";
import { h } from "../ui/dom.ts";
import type { Problem } from "../worker/protocol.ts";
import { field, markProblem } from "./controls.ts";
import type { Draft } from "./draft.ts";
import { colouring, createEditor, underline } from "./editor.ts";

const TOKENS =
  /(?<key>"(?:[^"\\]|\\.)*"(?=\s*:))|(?<string>"(?:[^"\\]|\\.)*")|(?<number>-?\d[\d.eE+-]*|true|false)/g;
const VALUES = ["Object", "Array", "String", "Number", "True", "False", "Null"];

/** Where a field such as `model.diffusion.S[0]` is written, or else the start of its nearest owner. */
function spanOf(text: string, name: string, column?: number): { from: number; to: number } {
  let node = jsonLanguage.parser.parse(text).topNode.firstChild;
  for (const key of name.split(/[.[\]]+/).filter(Boolean)) {
    const children = [];
    for (let child = node?.firstChild; child; child = child.nextSibling) children.push(child);
    const next =
      node?.name === "Array"
        ? children.filter((child) => VALUES.includes(child.name))[Number(key)]
        : children.findLast(({ from }) => text.startsWith(JSON.stringify(key), from))?.lastChild;
    if (!next) break;
    node = next;
  }
  const { from = 0, to = 0 } = node ?? {};
  if (column && node?.name === "String") return { from: from + column, to: from + column + 1 };
  return { from, to: node?.name === "Object" ? from + 1 : to };
}

/** The whole job as text, kept in step with the form. */
export function jsonEditor(draft: Draft) {
  let written = prettyJson(draft.json);
  let syntaxFault: { from: number; to: number } | undefined;
  const view = createEditor(written, { id: "job-json", "aria-label": "Job as JSON" }, read, [
    json(),
    colouring(TOKENS),
  ]);
  const element = h("div", {}, field("text", "json", view.dom));

  function read(text: string): void {
    if (text === written) return;
    written = text;
    syntaxFault = undefined;
    let job: unknown;
    try {
      job = parseJson(text, "job");
    } catch (error) {
      if (!(error instanceof JsonError)) throw error;
      const from = Math.min(error.offset, text.length - 1);
      syntaxFault = { from, to: from + 1 };
      draft.refuse({ message: `This is not valid JSON, at ${error.detail}.` }, "text");
      return;
    }
    if (isJobLike(job)) draft.replace(job, "text");
    else
      draft.refuse({ message: "A job is one JSON object, with a model, a payoff and a maturity." }, "text");
  }

  draft.watch((change) => {
    if (change === "text") return;
    written = prettyJson(draft.json);
    syntaxFault = undefined;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: written } });
  });

  return {
    element,
    mark(problem?: Problem): void {
      markProblem(element, problem && { ...problem, field: "text" });
      const span = problem?.field ? spanOf(written, problem.field, problem.column) : syntaxFault;
      underline(view, problem && span && { from: span.from, to: span.to, message: problem.message });
    },
  };
}

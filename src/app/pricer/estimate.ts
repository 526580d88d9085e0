import type { Result } from "../../index.ts";
import { h } from "../ui/dom.ts";
import {
  backendName,
  compact,
  duration,
  methodWords,
  NOTHING,
  saving,
  significant,
  toError,
} from "../ui/format.ts";

const FACTS: [id: string, label: string, text: (result: Result) => string][] = [
  ["standard-error", "Standard error", ({ standardError }) => significant(standardError, 2)],
  ["bias", "Bias", ({ bias }) => significant(bias, 2)],
  ["samples", "Samples", ({ levels }) => compact(levels.reduce((sum, { samples }) => sum + samples, 0))],
  ["seconds", "Time", ({ seconds }) => duration(seconds)],
  ["saving", "Saving over plain Monte Carlo", saving],
];

/** The numbers that change with every estimate. */
export function estimateView() {
  const value = h("span", { id: "value" });
  const error = h("span", { id: "error", title: "Root-mean-square error, bias included" });
  const method = h("p", { id: "method", class: "hint" });
  const cells = FACTS.map(([id]) => h("dd", { id }));
  return {
    headline: h("p", { class: "estimate" }, h("span", { class: "unseen" }, "Value "), value, " ", error),
    facts: h(
      "dl",
      { class: "facts" },
      ...FACTS.map(([, label], i) => h("div", {}, h("dt", {}, label), cells[i])),
    ),
    method,
    show(result?: Result): void {
      value.textContent = result ? toError(result.value, result.rmse) : NOTHING;
      error.textContent = result ? `± ${significant(result.rmse, 2)}` : "";
      method.textContent = result
        ? `${methodWords(result.method).join(", ")} on ${backendName(result.backend)}`
        : "";
      for (const [i, [, , text]] of FACTS.entries()) cells[i].textContent = result ? text(result) : NOTHING;
    },
  };
}

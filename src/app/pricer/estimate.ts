import type { Result } from "../../index.ts";
import { fill, h } from "../ui/dom.ts";
import {
  backendName,
  compact,
  duration,
  errorOf,
  methodWords,
  NOTHING,
  saving,
  significant,
  toError,
  withError,
} from "../ui/format.ts";

const FACTS: [id: string, label: string, text: (result: Result) => string][] = [
  ["standard-error", "Standard error", ({ standardError }) => significant(standardError, 2)],
  ["bias", "Bias", ({ bias }) => significant(bias, 2)],
  ["samples", "Samples", ({ levels }) => compact(levels.reduce((sum, { samples }) => sum + samples, 0))],
  ["seconds", "Time", ({ seconds }) => duration(seconds)],
  ["saving", "Saving over plain Monte Carlo", saving],
];

/** What only some jobs give. Each ± here is a standard error. */
function furtherFacts({ impliedVolatility, exercise, report = {} }: Result): [label: string, text: string][] {
  const percent = (share: number | undefined, digits: number) =>
    share === undefined ? undefined : `${significant(100 * share, digits)} %`;
  const estimate = (of?: { value: number; standardError: number }) =>
    of && withError(of.value, of.standardError);
  const facts: [string, string | undefined][] = [
    ["Implied volatility", percent(impliedVolatility, 3)],
    ["Lower bound", estimate(exercise?.lower)],
    ["Upper bound", estimate(exercise?.upper)],
    ["Chance of early exercise", percent(exercise?.probability, 2)],
    ...Object.entries(report).map(([name, mean]): [string, string | undefined] => [
      `Mean of ${name}`,
      `${estimate(mean)}${mean.bias ? `, bias ${significant(mean.bias, 2)}` : ""}`,
    ]),
  ];
  return facts.filter((fact): fact is [string, string] => fact[1] !== undefined);
}

/** The numbers that change with every estimate. */
export function estimateView() {
  const value = h("span", { id: "value" });
  const error = h("span", { id: "error", title: "Root-mean-square error, bias included" });
  const method = h("p", { id: "method", class: "hint" });
  const further = h("dl", { id: "further", class: "further", hidden: true });
  const cells = FACTS.map(([id]) => h("dd", { id }));
  return {
    headline: h("p", { class: "estimate" }, h("span", { class: "unseen" }, "Value "), value, " ", error),
    facts: h(
      "dl",
      { class: "facts" },
      ...FACTS.map(([, label], i) => h("div", {}, h("dt", {}, label), cells[i])),
    ),
    further,
    method,
    show(result?: Result): void {
      value.textContent = result ? toError(result.value, result.rmse) : NOTHING;
      error.textContent = result ? `± ${errorOf(result.value, result.rmse)}` : "";
      method.textContent = result
        ? `${methodWords(result.method).join(", ")} on ${backendName(result.backend)}`
        : "";
      const facts = result ? furtherFacts(result) : [];
      fill(further, ...facts.map(([label, text]) => h("div", {}, h("dt", {}, label), h("dd", {}, text))));
      // Emptied for a new run, it keeps its height, so that the page does not jump.
      if (result) further.hidden = facts.length === 0;
      for (const [i, [, , text]] of FACTS.entries()) cells[i].textContent = result ? text(result) : NOTHING;
    },
  };
}

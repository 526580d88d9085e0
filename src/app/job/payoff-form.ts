import { objectOf } from "../json.ts";
import { type Child, h } from "../ui/dom.ts";
import { bind, type Choices, group, menu, type Range, slider } from "./controls.ts";
import type { Draft } from "./draft.ts";
import { formula } from "./formula.ts";
import { listSliders, numbered } from "./lists.ts";
import { around, optional, whole } from "./ranges.ts";
import { assetCount, scaleOf, withBarrierKind, withPayoffType } from "./reshape.ts";

const TYPES: Choices = [
  ["european", "European"],
  ["digital", "Digital"],
  ["asian", "Asian"],
  ["lookback", "Lookback"],
  ["barrier", "Barrier"],
  ["basket", "Basket or spread"],
  ["best-of", "Best of"],
  ["worst-of", "Worst of"],
  ["custom", "Your own formula"],
];

function spelledOut(...values: string[]): Choices {
  return values.map((value) => [value, value[0].toUpperCase() + value.slice(1).replaceAll("-", " ")]);
}

function fieldsOf(draft: Draft): Child[] {
  const model = objectOf(draft.get(["model"]));
  const at = (key: string) => bind(draft, ["payoff", key]);
  const number = (label: string, key: string, range: Range) => slider(label, at(key), range);
  const scale = scaleOf(model);
  const prices = around(scale);
  const type = at("type").value;

  if (type === "custom") {
    const hint =
      "Of the final state, and of minimum(x), maximum(x), average(x) and integral(x) over the path.";
    return [formula("Payoff formula", at("expression")), h("p", { class: "hint" }, hint)];
  }
  const mayFloat = type === "asian" || type === "lookback";
  const common = [
    menu("Option", at("option"), spelledOut("call", "put")),
    number("Strike", "strike", mayFloat ? optional(prices, "floating", scale) : prices),
  ];
  const fixings = number("Fixings", "fixings", optional(whole(1, 252), "continuous", 252));

  switch (type) {
    case "digital":
      return [...common, number("Cash", "cash", optional(prices, "1", 1))];
    case "asian": {
      const average = { ...at("average"), value: at("average").value ?? "arithmetic" };
      return [...common, menu("Average", average, spelledOut("arithmetic", "geometric")), fixings];
    }
    case "lookback": {
      const extremum = optional(prices, "the spot", scale);
      return [
        ...common,
        number("Low so far", "runningMin", extremum),
        number("High so far", "runningMax", extremum),
        fixings,
      ];
    }
    case "barrier": {
      const kinds = spelledOut("down-and-out", "down-and-in", "up-and-out", "up-and-in");
      const set = (kind: unknown) => draft.replace(withBarrierKind(draft.json, kind));
      return [
        ...common,
        menu("Kind", { ...at("kind"), set }, kinds),
        number("Barrier", "barrier", prices),
        number("Rebate", "rebate", optional(around(scale / 10), "0")),
        fixings,
      ];
    }
    case "basket": {
      const count = assetCount(model);
      const weights = { min: -2, max: 2, step: 0.01 };
      return [
        ...common,
        ...listSliders(draft, ["payoff", "weights"], numbered("Weight", count), weights, 1 / count),
      ];
    }
    default:
      return common;
  }
}

export function payoffForm(draft: Draft): HTMLElement {
  const set = (type: unknown) => draft.replace(withPayoffType(draft.json, type));
  return group(
    "Payoff",
    menu("Payoff", { ...bind(draft, ["payoff", "type"]), set }, TYPES),
    ...fieldsOf(draft),
    slider("Maturity", bind(draft, ["maturity"]), { min: 0.05, max: 5, step: 0.05 }),
  );
}

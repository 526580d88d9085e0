// What few models have takes no room in the form until a button adds it: curves, cash dividends and jumps.

import * as v from "valibot";
import { keysOfType } from "../../job/catalogue.ts";
import { MODELS } from "../../models/index.ts";
import type { Keys } from "../../schema/keys.ts";
import { tidyPrice } from "../../schema/quantities.ts";
import { type Json, objectOf, type Path } from "../json.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { bind, part, removeButton, slider } from "./controls.ts";
import type { Draft } from "./draft.ts";
import { assetCount, marketOf } from "./market.ts";

const STARTS: Record<string, (model: Json) => unknown> = {
  cashDividends: (model) => [{ time: 0.5, amount: tidyPrice(marketOf(model).scale / 100) }],
  jumps: () => ({ intensity: 1, mean: -0.1, volatility: 0.15 }),
};

const flatCurve = (value: unknown) => ({ times: ["6M", "1Y"], values: [value, value] });

function takesCurve(type: unknown, name: string): boolean {
  const keys: Keys = MODELS.find((model) => model.type === type)?.keys ?? {};
  return v.is(keys[name].schema, flatCurve(0));
}

export function extraButtons(draft: Draft): Child {
  const model = () => objectOf(draft.get(["model"]));
  const offer = (label: string, name: string, start: () => unknown) =>
    button(label, () => draft.set(["model", name], start(), "shape"), { "aria-label": `Add ${label}` });
  const buttons = [...keysOfType("model", model().type)].flatMap(([name, { label }]) => {
    if (typeof model()[name] === "object") return [];
    if (takesCurve(model().type, name))
      return offer(`${label} curve`, name, () => flatCurve(model()[name] ?? 0));
    return name in STARTS && assetCount(model()) === 1 ? offer(label, name, () => STARTS[name](model())) : [];
  });
  return buttons.length > 0 && h("div", { class: "tools extras" }, ...buttons);
}

export function jumpEditor(draft: Draft, path: Path, label: string): HTMLElement {
  const term = (name: string, key: string, min: number, max: number) =>
    slider(name, bind(draft, [...path, key]), { min, max, step: 0.01 });
  return part(
    label,
    [removeButton("the jumps", () => draft.set(path, undefined, "shape"))],
    term("Jumps a year", "intensity", 0, 5),
    term("Mean of log J", "mean", -0.5, 0.5),
    term("Vol of log J", "volatility", 0, 0.5),
  );
}

import { objectOf } from "../json.ts";
import type { Child } from "../ui/dom.ts";
import { bind, type Choices, group, menu, type Range, slider } from "./controls.ts";
import type { Draft } from "./draft.ts";
import { equationFields } from "./equation-form.ts";
import { correlationSliders, listSliders, MOST_ENTRIES, numbered, seeJson } from "./lists.ts";
import { around, CORRELATION, OPTIONAL_RATE, RATE } from "./ranges.ts";
import { assetCount, scaleOf, withAssets, withModelType } from "./reshape.ts";

const TYPES: Choices = [
  ["black-scholes", "Black–Scholes"],
  ["heston", "Heston"],
  ["clark-cameron", "Clark–Cameron"],
  ["custom", "Your own equation"],
];
const ASSET_COUNTS: Choices = Array.from({ length: MOST_ENTRIES }, (_, i) => [i + 1, String(i + 1)]);
const VOLATILITY: Range = { min: 0, max: 1, step: 0.005 };
const VARIANCE: Range = { min: 0, max: 0.25, step: 0.001 };

function fieldsOf(draft: Draft): Child[] {
  const model = objectOf(draft.get(["model"]));
  const one = (label: string, key: string, range: Range) => slider(label, bind(draft, ["model", key]), range);
  const prices = around(scaleOf(model));
  const spots = { ...prices, min: prices.step };

  switch (model.type) {
    case "black-scholes": {
      const count = assetCount(model);
      const each = (label: string, key: string, range: Range) =>
        count > 1 || Array.isArray(model[key])
          ? listSliders(draft, ["model", key], numbered(label, count), range, range.absent?.at)
          : [one(label, key, range)];
      const set = (assets: unknown) => draft.replace(withAssets(draft.json, Number(assets)));
      return [
        menu("Assets", { field: "assets", value: count, set }, ASSET_COUNTS),
        ...each("Spot", "spot", spots),
        ...each("Volatility", "volatility", VOLATILITY),
        one("Rate", "rate", RATE),
        ...each("Dividend", "dividend", OPTIONAL_RATE),
        count > MOST_ENTRIES && seeJson("the other assets"),
        ...correlationSliders(draft, count),
      ];
    }
    case "heston":
      return [
        one("Spot", "spot", spots),
        one("Rate", "rate", RATE),
        one("Dividend", "dividend", OPTIONAL_RATE),
        one("Variance v₀", "v0", VARIANCE),
        one("Reversion κ", "kappa", { min: 0, max: 10, step: 0.01 }),
        one("Long run θ", "theta", VARIANCE),
        one("Vol of vol σ", "sigma", { ...VOLATILITY, max: 1.5 }),
        one("Correlation ρ", "rho", CORRELATION),
      ];
    case "clark-cameron":
      return listSliders(
        draft,
        ["model", "initial"],
        ["Initial x₁", "Initial x₂"],
        { min: -2, max: 3, step: 0.01 },
        1,
      );
    case "custom":
      return equationFields(draft);
    default:
      return [];
  }
}

export function modelForm(draft: Draft): HTMLElement {
  const set = (type: unknown) => draft.replace(withModelType(draft.json, type));
  return group("Model", menu("Model", { ...bind(draft, ["model", "type"]), set }, TYPES), ...fieldsOf(draft));
}

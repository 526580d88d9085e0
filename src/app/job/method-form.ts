import { listOf, objectOf, textOf } from "../json.ts";
import { h } from "../ui/dom.ts";
import { ESTIMATOR_NAMES, SCHEME_NAMES } from "../ui/format.ts";
import { bind, type Choices, checkbox, field, group, menu, slider } from "./controls.ts";
import type { Draft } from "./draft.ts";
import { optional, whole } from "./ranges.ts";
import { scaleOf } from "./reshape.ts";

/** The first choice is what an absent key means. */
const MENUS: [key: string, label: string, choices: Choices][] = [
  ["scheme", "Scheme", [["auto", "Automatic"], ...Object.entries(SCHEME_NAMES)]],
  ["estimator", "Estimator", Object.entries(ESTIMATOR_NAMES)],
  [
    "antithetic",
    "Antithetic",
    [
      [undefined, "Where it helps"],
      [true, "Yes"],
      [false, "No"],
    ],
  ],
  [
    "levyAreas",
    "Lévy areas",
    [
      ["none", "None"],
      ["subsampled", "Subsampled"],
    ],
  ],
  [
    "bridge",
    "Bridge",
    [
      ["subinterval", "Each subinterval"],
      ["step", "Each step (biased)"],
    ],
  ],
  [
    "allocation",
    "Allocation",
    [
      ["adaptive", "Adaptive"],
      ["pilot", "From a pilot run"],
    ],
  ],
];

export function methodFields(draft: Draft): HTMLElement[] {
  const at = (key: string) => bind(draft, ["method", key]);
  return [
    ...MENUS.map(([key, label, choices]) =>
      menu(label, { ...at(key), value: at(key).value ?? choices[0][0] }, choices),
    ),
    slider("Base steps", at("baseSteps"), optional(whole(1, 64), "automatic")),
    slider("Deepest level", at("maxLevel"), optional(whole(0, 20), "no limit", 20)),
  ];
}

export function epsilonField(draft: Draft, label: string): HTMLElement {
  const decade = 10 ** Math.round(Math.log10(scaleOf(objectOf(draft.get(["model"])))));
  const range = { min: 1e-5 * decade, max: 1e-2 * decade };
  return slider(label, bind(draft, ["epsilon"]), optional(range, "automatic", 1e-4 * decade));
}

/** The usual five, and any others that the job names. */
export function greeksForm(draft: Draft): HTMLElement {
  const chosen = () => listOf(draft.get(["greeks"])).map(textOf);
  const names = [...new Set(["delta", "gamma", "vega", "rho", "theta", ...chosen()])].slice(0, 70);
  const boxes = names.map((name) =>
    checkbox(name, chosen().includes(name), (isOn) => {
      const greeks = names.filter((each) => (each === name ? isOn : chosen().includes(each)));
      draft.set(["greeks"], greeks.length > 0 ? greeks : undefined);
    }),
  );
  return group("Greeks", field("greeks", "checks", h("div", {}, ...boxes)));
}

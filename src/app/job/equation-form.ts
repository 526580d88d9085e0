import { isName } from "../../compiler/formula/syntax.ts";
import { around } from "../../schema/quantities.ts";
import { type Json, objectOf } from "../json.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { bind, menu, removeButton, slider, textBox } from "./controls.ts";
import type { Draft } from "./draft.ts";
import { namesOf, renamed, withKey, withNewParameter, withNewState, withNoiseCount } from "./equation.ts";
import { formula } from "./formula.ts";
import { COUNTS, MOST_ENTRIES, seeJson } from "./lists.ts";
import { noiseCount } from "./market.ts";

const MOST_PARAMETERS = 32;
const HINT =
  "Itô form. Formulas may use the states, the parameters, the time t and the discount rate as “rate”, with " +
  "+ − * / ^, comparisons, and sqrt exp log abs min max sin cos tanh pow.";

const modelOf = (draft: Draft) => objectOf(draft.get(["model"]));

function reshape(draft: Draft, change: (model: Json) => Json): void {
  draft.set(["model"], change(modelOf(draft)), "shape");
}

function nameFault(name: string, model: Json): string | undefined {
  if (!isName(name)) return "A name has letters, digits and _, and starts with a letter.";
  if (name === "t") return "The name t is taken by the time. Choose another.";
  return namesOf(model).includes(name) ? `The name ${name} is in use. Choose another.` : undefined;
}

/** A state's initial value or a parameter, with its name to edit and a button to remove it. */
function namedValue(draft: Draft, key: "state" | "parameters", name: string): HTMLElement {
  const binding = bind(draft, ["model", key, name]);
  const box = textBox(name, { class: "name", "aria-label": `Name of ${name}` });
  box.addEventListener("change", () => {
    const typed = box.value.trim();
    const message = typed === name ? undefined : nameFault(typed, modelOf(draft));
    box.ariaInvalid = message ? "true" : null;
    if (message) draft.refuse({ field: binding.field, message }, "value");
    // The form is built again once the focus has arrived where it was going.
    else setTimeout(() => draft.replace(renamed(draft.json, name, typed)));
  });
  const remove = removeButton(name, () => reshape(draft, (model) => withKey(model, name)));
  remove.disabled = key === "state" && Object.keys(objectOf(modelOf(draft).state)).length === 1;
  const caption = h(
    "span",
    { class: "caption" },
    remove,
    box,
    h("span", { class: "notation" }, key === "state" && "(0)"),
  );
  return slider(
    key === "state" ? `Initial ${name}` : `Value of ${name}`,
    binding,
    around(binding.value),
    caption,
  );
}

function equationOf(draft: Draft, name: string, noises: number): HTMLElement {
  const noiseTerms = Array.from({ length: noises }, (_, j) => {
    const noise = noises > 1 ? `dW${"₁₂₃₄₅₆₇₈"[j]}` : "dW";
    const label = noises > 1 ? `Diffusion ${j + 1} of ${name}` : `Diffusion of ${name}`;
    return formula(label, bind(draft, ["model", "diffusion", name, j]), "+", noise);
  });
  const drift = formula(`Drift of ${name}`, bind(draft, ["model", "drift", name]), `d${name} =`, "dt");
  return h("div", { class: "equation" }, drift, ...noiseTerms, namedValue(draft, "state", name));
}

/** The keys that `equationFields` shows together, as equations. */
export const EQUATION_KEYS = ["state", "parameters", "drift", "diffusion"];

export function equationFields(draft: Draft): Child[] {
  const model = modelOf(draft);
  const [states, parameters] = [model.state, model.parameters].map((named) => Object.keys(objectOf(named)));
  const noises = noiseCount(model);
  if (Math.max(states.length, noises) > MOST_ENTRIES || parameters.length > MOST_PARAMETERS)
    return [seeJson("a model of this size")];

  const setNoises = (count: unknown) => reshape(draft, (now) => withNoiseCount(now, Number(count)));
  return [
    ...states.map((name) => equationOf(draft, name, noises)),
    ...parameters.map((name) => namedValue(draft, "parameters", name)),
    h(
      "div",
      { class: "tools" },
      button("Add a state", () => reshape(draft, withNewState), { disabled: states.length === MOST_ENTRIES }),
      button("Add a parameter", () => reshape(draft, withNewParameter), {
        disabled: parameters.length === MOST_PARAMETERS,
      }),
    ),
    h("p", { class: "hint" }, HINT),
    menu("Noise terms", { field: "noises", value: noises, set: setNoises }, COUNTS),
  ];
}

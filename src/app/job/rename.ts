import { NAME, NUMBER } from "../../compiler/formula/syntax.ts";
import { isObject, type Json, listOf, objectOf } from "../json.ts";

const TOKENS = new RegExp(String.raw`${NUMBER}|${NAME}(?:\s*\()?`, "gu");

/** A formula, or any lists and objects of them, with one name changed. Functions keep their names. */
export function rewritten(formulas: unknown, from: string, to: string): unknown {
  const rewrite = (each: unknown) => rewritten(each, from, to);
  if (Array.isArray(formulas)) return formulas.map(rewrite);
  if (isObject(formulas))
    return Object.fromEntries(Object.entries(formulas).map(([name, each]) => [name, rewrite(each)]));
  return typeof formulas === "string"
    ? formulas.replace(TOKENS, (token) => (token === from ? to : token))
    : formulas;
}

/** Follows a name of the model into a payoff's formulas and lines. */
export function renamedInPayoff(payoff: Json, from: string, to: string): Json {
  if (from === to) return payoff;
  const within = (owner: Json, ...keys: string[]) => ({
    ...owner,
    ...Object.fromEntries(
      keys.filter((key) => key in owner).map((key) => [key, rewritten(owner[key], from, to)]),
    ),
  });
  const events = listOf(payoff.events).map((event) => within(objectOf(event), "do"));
  return { ...within(payoff, "expression", "variables"), ...(events.length > 0 && { events }) };
}

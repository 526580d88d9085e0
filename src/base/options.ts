import { MlmcError } from "./errors.ts";
import { quote, suggest } from "./suggest.ts";

export function invalidOption(field: string, message: string): MlmcError {
  return new MlmcError("invalid-option", message, { field });
}

/** Checks the keys, the signal and the callbacks. */
export function checkKeys(options: unknown, known: string[]): void {
  if (typeof options !== "object" || options === null) {
    throw invalidOption("options", `must be an object; got ${quote(options)}.`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw invalidOption(unknown, `is not an option here. ${suggest(unknown, known)}`);
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (key.startsWith("on") && typeof value !== "function")
      throw invalidOption(key, `must be a function; got ${quote(value)}.`);
    if (key === "signal" && typeof value?.throwIfAborted !== "function") {
      throw invalidOption(key, "must be an AbortSignal, such as the `signal` of an AbortController.");
    }
  }
}

export function checkWhole(field: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw invalidOption(field, `must be a whole number from ${least} to ${most}; got ${quote(value)}.`);
}

export function checkPositive(field: string, value: number | undefined): void {
  if (value === undefined || (Number.isFinite(value) && value > 0)) return;
  throw invalidOption(field, `must be a positive number; got ${quote(value)}.`);
}

export function checkChoice(field: string, value: string, choices: string[]): void {
  if (!choices.includes(value))
    throw invalidOption(field, `cannot be ${quote(value)}. ${suggest(String(value), choices)}`);
}

import type { Convergence, Method, Result } from "../../index.ts";
import { methodWords } from "../ui/format.ts";

/** What is known so far of one method. */
export interface Findings {
  label: string;
  convergence: Convergence;
  /** From the loosest ε to the tightest. */
  prices: Result[];
}

/** Names each method by what sets it apart from the other. */
export function labelsOf(methods: Method[]): string[] {
  const words = methods.map(methodWords);
  if (words.length === 1) return [words[0].join(", ")];
  const own = words.map((each, i) => each.filter((word) => !words[1 - i].includes(word)).join(", "));
  if (own.some(Boolean)) return own.map((label, i) => label || `Without ${own[1 - i]}`);
  return ["The job's method", "The second method"];
}

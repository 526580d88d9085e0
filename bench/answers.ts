import type { Greek } from "../src/index.ts";
import type { Case } from "./cases.ts";

/** A time counts only with a right answer, so a wrong one ends its benchmark. */
export function checkNear(what: string, value: number, expected: number, tolerance: number): void {
  if (Math.abs(value - expected) <= tolerance) return;
  throw new Error(`${what} is ${value}, not within ${tolerance.toPrecision(2)} of ${expected}`);
}

interface Answer {
  value: number;
  converged?: boolean;
  greeks?: Record<string, Greek>;
}

/** The rules by which a case of the test suite passes. */
export function checkAnswer(who: string, known: Case, { value, converged = true, greeks }: Answer): void {
  const { job, expected, referenceError = 0, expectedGreeks = {} } = known;
  if (!converged) throw new Error(`${who} did not converge`);
  checkNear(`the value from ${who}`, value, expected, 3.5 * job.epsilon + referenceError);
  for (const name of (job.greeks ?? []).filter((each) => each in expectedGreeks)) {
    const { value = NaN, standardError = 0 } = greeks?.[name] ?? {};
    const exact = expectedGreeks[name];
    checkNear(`the ${name} from ${who}`, value, exact, 4 * standardError + 0.015 * Math.abs(exact));
    checkNear(
      `the standard error of the ${name} from ${who}`,
      standardError,
      0,
      0.1 * Math.abs(exact) + 0.02,
    );
  }
}

/** Among thousands of sound prices a few miss by 3.5 epsilon, so a book is judged by its root-mean-square error. */
export function checkBook(who: string, book: Case[], values: number[]): void {
  const squares = book.map(
    ({ job, expected, referenceError = 0 }, i) =>
      (Math.max(Math.abs(values[i] - expected) - referenceError, 0) / job.epsilon) ** 2,
  );
  const error = Math.sqrt(squares.reduce((a, b) => a + b) / book.length);
  const fourStandardErrors = 4 / Math.sqrt(2 * book.length);
  checkNear(`the root-mean-square error from ${who}, in epsilons,`, error, 0, 1 + fourStandardErrors);
}

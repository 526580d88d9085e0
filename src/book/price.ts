import type { BookOptions, Failure, Job, Pricer, Result } from "../public.ts";
import { errorOnLine } from "./book.ts";
import type { Book, BookRow } from "./types.ts";

/** `position` is the row's quantity times `value`, which is the price of one unit. */
export type RowOutcome = (Result & { position?: number }) | Failure;

function withWarnings<Outcome extends Result>(result: Outcome, { warnings }: BookRow): Outcome {
  return warnings.length > 0 ? { ...result, warnings: [...warnings, ...result.warnings] } : result;
}

function outcomeOf(outcome: Result | Failure, row: BookRow): RowOutcome {
  if ("error" in outcome) return { ...outcome, error: errorOnLine(row.line, outcome.error) };
  const result = withWarnings(outcome, row);
  return row.quantity === undefined ? result : { ...result, position: row.quantity * result.value };
}

/** One outcome a row, in order. The callbacks' indices are those of `book.rows`. */
export async function priceBook(
  pricer: Pricer,
  { rows }: Book,
  { onProgress, onResult, ...options }: BookOptions = {},
): Promise<RowOutcome[]> {
  const outcomes = new Array<RowOutcome>(rows.length);
  const settle = (outcome: RowOutcome, index: number) => {
    outcomes[index] = outcome;
    onResult?.(outcome, index);
  };
  const jobs: Job[] = [];
  const indices: number[] = [];
  for (const [index, { id, job, error }] of rows.entries()) {
    if (error) {
      settle({ ...(id !== undefined && { id }), error }, index);
    } else {
      jobs.push(job as Job);
      indices.push(index);
    }
  }
  await pricer.priceAll(jobs, {
    ...options,
    onProgress:
      onProgress && ((progress, i) => onProgress(withWarnings(progress, rows[indices[i]]), indices[i])),
    onResult: (outcome, i) => settle(outcomeOf(outcome, rows[indices[i]]), indices[i]),
  });
  return outcomes;
}

import { count } from "../base/number-format.ts";
import { type Book, type ReadOptions, writeBook, writeResults } from "../book/index.ts";
import { type EngineOptions, validateJob } from "../node.ts";
import { notifyReading, notifyTotals, notifyUndated } from "./book.ts";
import { type Input, type Overrides, readInput } from "./input.ts";
import { outputOf } from "./output.ts";
import { listReport, resultReport } from "./reports.ts";
import { runJobs } from "./run-jobs.ts";
import { type Outcome, statusOf } from "./status.ts";
import { notify, printJson, printJsonList } from "./streams.ts";
import { type Sweep, varied } from "./vary.ts";

const MOST_WARNINGS = 20;

interface Flags extends Overrides, Pick<EngineOptions, "backend"> {
  json?: boolean;
  csv?: boolean;
  column?: ReadOptions["columns"];
  sheet?: string;
  vary?: Sweep;
  output?: string;
  queue?: string;
}

/** Names each job that failed, and each distinct warning with the first job that has it. */
function notifyProblems(outcomes: Outcome[], { book, isSingle }: Input): void {
  const placeOf = (index: number) =>
    isSingle ? "" : book ? `Line ${book.rows[index].line}: ` : `Job ${index + 1}: `;
  const warned = new Map<string, { first: number; jobs: number }>();
  let unpriced = 0;
  for (const [index, outcome] of outcomes.entries()) {
    if (!("error" in outcome)) {
      for (const { message } of outcome.warnings) {
        const { first = index, jobs = 0 } = warned.get(message) ?? {};
        warned.set(message, { first, jobs: jobs + 1 });
      }
    } else if (outcome.error.code === "interrupted") unpriced++;
    else notify(`error: ${book ? "" : placeOf(index)}${outcome.error.message}`);
  }
  for (const { message } of book?.warnings ?? []) warned.delete(message);
  for (const [message, { first, jobs }] of [...warned].slice(0, MOST_WARNINGS)) {
    notify(
      `warning: ${placeOf(first)}${message}${jobs > 1 ? ` (And ${count(jobs - 1)} more like it.)` : ""}`,
    );
  }
  if (warned.size > MOST_WARNINGS) {
    notify(
      `warning: there are ${count(warned.size - MOST_WARNINGS)} more warnings; --json and --csv have them all.`,
    );
  }
  if (unpriced > 0)
    notify(`note: interrupted, with no estimate yet for ${count(unpriced)} of ${count(outcomes.length)}.`);
}

function withOwnColumns(outcomes: Outcome[], book?: Book): object[] {
  return book?.ownColumns.length
    ? outcomes.map((outcome, i) => ({ ...outcome, own: book.rows[i].own }))
    : outcomes;
}

export async function priceCommand(
  file: string,
  { json, csv, backend, queue, column, sheet, vary, output, ...overrides }: Flags,
): Promise<number> {
  const { valuationDate } = overrides;
  const read = await readInput(file, overrides, { columns: column, sheet, valuationDate });
  const input = vary ? varied(read, vary) : read;
  const { jobs, book, isSingle } = input;
  if (isSingle) validateJob(jobs[0]);
  const { format, write } = await outputOf({ json, csv, output }, { file, isBook: !!book });
  if (read.book) notifyReading(read.book);
  for (const { message } of book?.warnings ?? input.warnings ?? []) notify(`warning: ${message}`);

  const started = performance.now();
  const outcomes = await runJobs(input, backend, queue);
  const [first] = outcomes;
  if (isSingle && "error" in first) {
    notifyProblems(outcomes, input);
  } else if (isSingle && format === "text" && !("error" in first)) {
    await write(resultReport(first));
  } else {
    if (format === "csv") await write(book ? writeBook(book, outcomes) : writeResults(outcomes));
    else if (format === "json")
      await (isSingle ? printJson(first, write) : printJsonList(withOwnColumns(outcomes, book), write));
    else await write(listReport(outcomes, book, (performance.now() - started) / 1000));
    notifyProblems(outcomes, input);
    if (book) notifyUndated(outcomes);
    if (book && format !== "text") notifyTotals(book, outcomes);
  }
  return statusOf(outcomes);
}

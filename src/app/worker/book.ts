import { HeaderError } from "../../book/find-header.ts";
import { mappableKeys } from "../../book/headers.ts";
import { type Book, openBook, priceBook, totalsOf, writeBook } from "../../book/index.ts";
import type { BookRow, Reading, ReadOptions } from "../../book/types.ts";
import type { Failure, Job, Result } from "../../index.ts";
import { jsonFile } from "../json.ts";
import type { Engines, Run } from "./engines.ts";
import type { BookUpdate, Trade, TradeOutcome } from "./protocol.ts";
import { throttled } from "./throttle.ts";

export type BookFile = { bytes: Uint8Array; options: ReadOptions };

/** The table shows no more of the user's own columns than this. The saved file has them all. */
const MOST_OWN_COLUMNS = 12;

/** Kept for the downloads, which may follow a run that was stopped. */
let latest: { book: Book; outcomes: (Result | Failure | undefined)[] } | undefined;

function tradeOf({ id, line, job, quantity, own }: BookRow, ownHeaders: string[]): Trade {
  const payoff: Record<string, unknown> = job?.payoff ?? {};
  const words = [job?.model?.type, payoff.kind ?? payoff.type, payoff.option, payoff.strike];
  return {
    name: id ?? `Line ${line}`,
    description: words.filter((word) => word !== undefined).join(" "),
    quantity,
    own: ownHeaders.map((header) => own[header]),
    hasJob: job !== undefined,
  };
}

function summaryOf(outcome: Result | Failure): TradeOutcome {
  if ("error" in outcome) return outcome;
  const { value, rmse, converged, warnings, greeks } = outcome;
  return { value, rmse, converged, warnings, greeks };
}

export async function priceFile(
  engines: Engines,
  { bytes, options }: BookFile,
  run: Run,
  update: (update: BookUpdate) => void,
) {
  latest = undefined;
  const showColumns = (reading: Reading) => update({ type: "columns", reading, keys: mappableKeys() });
  const book = await openBook(bytes, options).catch((error) => {
    // A book whose maturity is under an unknown header can be priced once the user has mapped it.
    if (error instanceof HeaderError) showColumns({ columns: error.columns, assumed: {}, totalLines: [] });
    throw error;
  });
  showColumns(book.reading);
  const { rows } = book;
  const outcomes: (Result | Failure | undefined)[] = rows.map(() => undefined);
  latest = { book, outcomes };
  // A quantity's column gives the jobs nothing either, but the table shows it already.
  const unused = book.reading.columns.filter(({ key }) => !key).map(({ header }) => header);
  const ownHeaders = book.ownColumns.filter((header) => unused.includes(header)).slice(0, MOST_OWN_COLUMNS);
  update({
    type: "read",
    trades: rows.map((row) => tradeOf(row, ownHeaders)),
    ownHeaders,
    warnings: book.warnings,
  });

  const unsent: [number, TradeOutcome][] = [];
  const shares = rows.map(() => 0);
  let done = 0;
  const send = () => update({ type: "priced", outcomes: unsent.splice(0), fraction: done / rows.length });
  const sendSoon = throttled<void>(send);

  await engines.run(run, (engine, signal, report) => {
    const pending = [...rows.keys()].filter((index) => !outcomes[index]);
    const advance = (index: number, share: number) => {
      done += share - shares[index];
      shares[index] = share;
      sendSoon();
      report(done / rows.length);
    };
    return priceBook(
      engine,
      { ...book, rows: pending.map((index) => rows[index]) },
      {
        signal,
        onProgress: ({ fraction }, i) => advance(pending[i], fraction),
        onResult(outcome, i) {
          outcomes[pending[i]] = outcome;
          unsent.push([pending[i], summaryOf(outcome)]);
          advance(pending[i], 1);
        },
      },
    );
  });
  send();
  return totalsOf(book, outcomes as (Result | Failure)[]);
}

export function bookJob(index: number): Job {
  const job = latest?.book.rows[index]?.job;
  if (!job) throw new Error("the book has no such trade");
  return job;
}

export function bookResults(format: "csv" | "json"): string {
  if (!latest) throw new Error("no book has been read");
  const { book, outcomes } = latest;
  const error = { code: "stopped", message: "The run was stopped before this trade was priced." };
  const all = book.rows.map(({ id }, index) => outcomes[index] ?? { id, error });
  return format === "csv" ? writeBook(book, all) : jsonFile(all);
}

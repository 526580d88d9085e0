import { createReadStream } from "node:fs";
import { foreseen } from "../base/errors.ts";
import { parseJson } from "../base/json.ts";
import { invalidOption } from "../base/options.ts";
import { decode, invalidFile, isArchive } from "../book/decode.ts";
import { type OpenedBook, openBook, type ReadOptions } from "../book/index.ts";
import { type Job, MlmcError, type Warning } from "../node.ts";
import { withAllExpanded } from "./all-greeks.ts";
import { notify } from "./streams.ts";

/** Under the longest string that Node can hold. */
const MOST_BYTES = 500e6;

const READ_PROBLEMS: Record<string, string> = {
  ENOENT: "There is no such file.",
  EISDIR: "This is a folder. Name a JSON, CSV or .xlsx file.",
  EACCES: "You have no permission to read this file.",
};

const NOT_UNICODE: Warning = {
  code: "unknown-encoding",
  message: "The file is not in UTF-8 or UTF-16, so an id or a seed may come out garbled. Save it as UTF-8.",
};

/** The jobs are as the file has them, not yet validated. */
export interface Input {
  /** Without the rows of a book that make no job. */
  jobs: Job[];
  /** True for a JSON job that is not in a list. */
  isSingle: boolean;
  book?: OpenedBook;
  /** About a file that is no book. */
  warnings?: Warning[];
}

/** The keys of a job that flags replace. */
export type Overrides = Pick<Job, "epsilon" | "seed" | "greeks" | "maxSeconds" | "valuationDate">;

async function readBytes(file: string): Promise<Uint8Array> {
  if (file === "-" && process.stdin.isTTY) notify("Reading standard input; end it with Ctrl-D.");
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === "-" ? process.stdin : createReadStream(file)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > MOST_BYTES) throw new Error(`The file is larger than ${MOST_BYTES / 1e6} MB. Split it.`);
    }
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw invalidFile(READ_PROBLEMS[code] ?? message);
  }
  return Buffer.concat(chunks);
}

/** In some encodings a letter's second byte is a backslash, so a fault of syntax may be one of encoding. */
function jobsIn(text: string, doubts: Warning[]): Job | Job[] {
  try {
    return parseJson(text, "file") as Job | Job[];
  } catch (error) {
    const { code, message } = foreseen(error);
    throw new MlmcError(code, [message, ...doubts.map((doubt) => doubt.message)].join(" "));
  }
}

async function parse(file: string, bytes: Uint8Array, options: ReadOptions): Promise<Input> {
  const decoded = isArchive(bytes) ? undefined : decode(bytes);
  const text = decoded?.text ?? "";
  // A book's title may start with a bracket too.
  if (/\.json$/i.test(file) || /^\s*(\{|\[\s*([{["\]\d]|null|$)|\/[/*])/.test(text)) {
    if (options.columns) throw invalidOption("columns", "is for books, and this file is JSON.");
    const warnings = decoded?.isLegacy || decoded?.looksGarbled ? [NOT_UNICODE] : [];
    const value = jobsIn(text, warnings);
    return { jobs: Array.isArray(value) ? value : [value], isSingle: !Array.isArray(value), warnings };
  }
  const book = await openBook(bytes, options);
  return { jobs: book.rows.flatMap(({ job }) => job ?? []), isSingle: false, book };
}

export async function readInput(
  file: string,
  overrides: Overrides,
  options: ReadOptions = {},
): Promise<Input> {
  try {
    const input = await parse(file, await readBytes(file), options);
    const given = Object.fromEntries(Object.entries(overrides).filter(([, value]) => value !== undefined));
    for (const job of input.jobs) if (job && typeof job === "object") Object.assign(job, given);
    for (const job of overrides.greeks?.includes("all") ? input.jobs : []) {
      if (job?.greeks) job.greeks = withAllExpanded(job.greeks, job);
    }
    return input;
  } catch (error) {
    const { code, message } = foreseen(error);
    // The option `columns` comes from the flag `--column`.
    if (code === "invalid-option") throw new MlmcError(code, message.replace(/^columns/, "column"));
    throw new MlmcError(code, `${file === "-" ? "standard input" : file}: ${message}`);
  }
}

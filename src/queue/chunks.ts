// Trades travel in chunks. A list is always cut the same way, and a chunk is named by its content, so a client
// that starts again asks for the very chunks that it asked for before, and finds their answers.

import { createHash } from "node:crypto";
import { version } from "../../package.json";
import { foreseen, invalidJob } from "../base/errors.ts";
import { failureOf } from "../engine/price-all.ts";
import type { Failure } from "../engine/types.ts";
import { parseJob } from "../job/parse.ts";
import { decodeList, encode } from "./wire.ts";

export const MOST_TRADES = 256;
/** Trades with large tables fill a chunk early. */
const FULL_LENGTH = 2 ** 20;

/** A key whose value changes no kernel, a number, a tenor or a date; in JSON. */
const FIGURES =
  /"(?:id|seed)":(?:"(?:[^"\\]|\\.)*"|[^,}]*)|(?<=[:,[])(?:-?\d[\d.e+-]*|"\d[\d.-]*[DWMY]?")(?=[,\]}])/gi;

export interface Chunk {
  id: string;
  /** The list of its jobs. */
  text: string;
  /** Where they stand in the caller's list. */
  indices: number[];
}

/** BullMQ refuses an id that is all digits or holds a colon. */
export function idOf(text: string): string {
  return `chunk-${createHash("sha256").update(`${version}\n${text}`).digest("hex")}`;
}

/**
 * Jobs that differ in their figures alone nearly always share kernels. The exact test would build each job's
 * program here, which is work for the workers; a wrong guess costs a compilation and changes no value.
 */
function structureOf(text: string): string {
  return text.replace(FIGURES, "").replace(/,+/g, ",");
}

/** More chunks keep more workers busy, and larger ones fill a GPU and save round trips. Both grow with the list. */
function sizeFor(jobs: number): number {
  return Math.min(Math.ceil(Math.sqrt(jobs) / 3), MOST_TRADES);
}

/** For a job that cannot travel: the error that an engine would give, if it would give one. */
function refusalOf(job: unknown): Failure {
  try {
    parseJob(job);
  } catch (error) {
    return failureOf(job, foreseen(error));
  }
  return failureOf(
    job,
    invalidJob("job", "must be plain objects, lists, text and numbers to go on a queue."),
  );
}

function textOf(job: unknown): string | undefined {
  try {
    return encode(job);
  } catch {
    return undefined;
  }
}

export function cut(jobs: readonly unknown[]): { chunks: Chunk[]; refused: Map<number, Failure> } {
  const size = sizeFor(jobs.length);
  const refused = new Map<number, Failure>();
  const parts: { texts: string[]; indices: number[]; length: number }[] = [];
  const open = new Map<string, (typeof parts)[number]>();
  for (const [index, job] of jobs.entries()) {
    const text = textOf(job);
    if (text === undefined) {
      refused.set(index, refusalOf(job));
      continue;
    }
    const structure = structureOf(text);
    let part = open.get(structure);
    if (!part || part.texts.length === size || part.length >= FULL_LENGTH) {
      part = { texts: [], indices: [], length: 0 };
      parts.push(part);
      open.set(structure, part);
    }
    part.texts.push(text);
    part.indices.push(index);
    part.length += text.length;
  }
  const chunks = parts.map(({ texts, indices }) => {
    const text = `[${texts.join()}]`;
    return { id: idOf(text), text, indices };
  });
  return { chunks, refused };
}

/** The jobs in what a worker received, each still to be validated; undefined if no client of this version made it. */
export function unpack(id: string, data: unknown): unknown[] | undefined {
  const jobs = typeof data === "string" && idOf(data) === id ? decodeList(data) : undefined;
  return jobs && jobs.length <= MOST_TRADES ? jobs : undefined;
}

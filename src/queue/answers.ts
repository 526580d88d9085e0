// A chunk's answer is the list of its outcomes, under a key of its own. BullMQ's return values would not do: it
// drops old ones only when a later job ends, and copies them into a stream of events that never expires.

import { MlmcError } from "../base/errors.ts";
import type { Failure } from "../engine/types.ts";
import type { Result } from "../estimate/result.ts";
import type { Connection } from "./connection.ts";
import { decodeList, encode } from "./wire.ts";

export type Answer = (Result | Failure)[];

export function answerKey({ prefix }: Connection, chunkId: string): string {
  return `${prefix}answer:${chunkId}`;
}

/** A chunk may be delivered twice. The first answer stands. */
export async function storeAnswer(to: Connection, chunkId: string, answer: Answer, keepSeconds: number) {
  await to.redis.set(answerKey(to, chunkId), encode(answer), "EX", keepSeconds, "NX");
}

function isOutcome(entry: unknown): boolean {
  const { error, value, warnings } = (entry ?? {}) as Partial<Result & Failure>;
  return error ? typeof error.message === "string" : typeof value === "number" && Array.isArray(warnings);
}

/** undefined unless `text` has an outcome for each trade. */
export function readAnswer(text: string, trades: number): Answer | undefined {
  const list = decodeList(text);
  return list?.length === trades && list.every(isOutcome) ? (list as Answer) : undefined;
}

/** False if a machine was to blame for an error, so that another try may end otherwise. */
export function isFinal(answer: Answer): boolean {
  return answer.every((outcome) => {
    if (!("error" in outcome)) return true;
    const { code } = outcome.error;
    return code === "invalid-operation" || new MlmcError(code, "").isBadInput;
  });
}

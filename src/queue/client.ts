import { onAbort } from "../base/abort.ts";
import { MlmcError } from "../base/errors.ts";
import { checkKeys, checkWhole } from "../base/options.ts";
import { checkList } from "../engine/price-all.ts";
import type { Failure, Pricer } from "../engine/types.ts";
import type { Result } from "../estimate/result.ts";
import { connect, QUEUE_NAME } from "./connection.ts";
import { Submission } from "./submission.ts";

export interface QueueOptions {
  /** How long a call waits for a Redis that has gone away. Default 60. */
  outageSeconds?: number;
  /** Told that no worker is listening, that results were found stored, and that Redis has gone or come back. */
  onNotice?: (message: string) => void;
}

/** Its `priceAll` calls `onResult` as chunks end. It never calls `onProgress`: estimates stay with the workers. */
export interface Queue extends Pricer {
  /** Lets the process end. Calls in progress reject. */
  close(): Promise<void>;
}

/** Connects to the Redis at `url`, where `runWorker` or `mlmc worker` does the pricing. */
export async function connectQueue(url: string, options: QueueOptions = {}): Promise<Queue> {
  checkKeys(options, ["outageSeconds", "onNotice"]);
  const { outageSeconds = 60, onNotice: notify = () => {} } = options;
  checkWhole("outageSeconds", outageSeconds, 1, 86_400);
  const connection = await connect(url, notify);
  const queue = new connection.bullmq.Queue(QUEUE_NAME, { connection: connection.redis });
  // These repeat the connection's errors, which the calls report.
  queue.on("error", () => {});
  const context = { connection, queue, outageSeconds, notify };
  const calls = new Map<AbortController, Promise<void>>();
  let closed: MlmcError | undefined;

  return {
    async priceAll(jobs, options = {}) {
      checkKeys(options, ["signal", "onProgress", "onResult"]);
      checkList(jobs);
      const { signal, onResult } = options;
      if (closed) throw closed;
      signal?.throwIfAborted();
      const outcomes = new Array<Result | Failure>(jobs.length);
      const settle = (outcome: Result | Failure, index: number) => {
        outcomes[index] = outcome;
        onResult?.(outcome, index);
      };
      const call = new AbortController();
      const stopListening = onAbort(signal, () => call.abort(signal?.reason));
      try {
        calls.set(call, new Submission(context, jobs, settle, call.signal).run());
        await calls.get(call);
        return outcomes;
      } finally {
        calls.delete(call);
        stopListening();
      }
    },

    async close() {
      closed ??= new MlmcError("queue-failed", "This queue has been closed. Connect again.");
      for (const call of calls.keys()) call.abort(closed);
      await Promise.allSettled(calls.values());
      await queue.close();
      connection.redis.disconnect();
    },
  };
}

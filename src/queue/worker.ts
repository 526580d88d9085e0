import type { Job as Delivery } from "bullmq";
import { type ErrorCode, MlmcError, messageOf } from "../base/errors.ts";
import { checkKeys, checkWhole, invalidOption } from "../base/options.ts";
import { failureOf } from "../engine/price-all.ts";
import type { Pricer } from "../engine/types.ts";
import type { Job } from "../job/schema.ts";
import { type Answer, answerKey, storeAnswer } from "./answers.ts";
import { unpack } from "./chunks.ts";
import { connect, QUEUE_NAME, queueFailure, within } from "./connection.ts";

/** A chunk is given up once this many workers have died on it. */
const MOST_DEATHS = 3;
const HAND_BACK_SECONDS = 5;
/** A worker that went on after one of these would turn the rest of the book into errors. */
const ENDS_THE_WORKER: ErrorCode[] = ["device-lost", "self-test-failed", "no-gpu", "engine-destroyed"];

export interface WorkerOptions {
  /** On abort the worker hands back its chunk, and the call resolves. */
  signal?: AbortSignal;
  /** How long after a worker dies its chunk goes to another. Default 30. */
  lockSeconds?: number;
  /** How long results stay on the queue. Default 86,400: a day. */
  keepSeconds?: number;
  /** Told that the worker is listening, and of errors that do not stop it. */
  onNotice?: (message: string) => void;
}

function failAll(jobs: unknown[], message: string): Answer {
  return jobs.map((job) => failureOf(job, new MlmcError("worker-failed", message)));
}

/** Throws only on abort, or if the engine is of no more use. The engine validates each job. */
async function answerTo(
  jobs: unknown[],
  deaths: number,
  engine: Pricer,
  signal: AbortSignal,
): Promise<Answer> {
  if (deaths >= MOST_DEATHS) {
    const remedy = "See the workers' logs, and price these trades apart to find the cause.";
    return failAll(jobs, `${deaths} workers died on the chunk that holds this trade. ${remedy}`);
  }
  const answer = await engine.priceAll(jobs as Job[], { signal }).catch((error) => {
    if (signal.aborted || ENDS_THE_WORKER.includes(error?.code)) throw error;
    return failAll(jobs, `The worker failed on the chunk that holds this trade (${messageOf(error)}).`);
  });
  for (const outcome of answer) {
    if ("error" in outcome && ENDS_THE_WORKER.includes(outcome.error.code))
      throw new MlmcError(outcome.error.code, outcome.error.message);
  }
  return answer;
}

/** Prices chunks from the queue at `url` on `engine`, until the signal aborts. Rejects if the engine breaks down. */
export async function runWorker(url: string, engine: Pricer, options: WorkerOptions = {}): Promise<void> {
  checkKeys(options, ["signal", "lockSeconds", "keepSeconds", "onNotice"]);
  const { signal = new AbortController().signal, onNotice: notify = () => {} } = options;
  const { lockSeconds = 30, keepSeconds = 86_400 } = options;
  checkWhole("lockSeconds", lockSeconds, 1, 86_400);
  checkWhole("keepSeconds", keepSeconds, 1, 365 * 86_400);
  if (typeof engine?.priceAll !== "function")
    throw invalidOption("engine", "must be an engine, as from `await createEngine()`.");
  const connection = await connect(url, notify);
  const { bullmq, redis, shown } = connection;
  let breakDown: (error: unknown) => void;

  async function serve(delivery: Delivery): Promise<void> {
    const { id = "", data, token, stalledCounter } = delivery;
    const jobs = unpack(id, data);
    if (!jobs) return notify("Dropped a message on the queue that is not a chunk of trades.");
    if (await redis.exists(answerKey(connection, id))) return;
    const answer = await answerTo(jobs, stalledCounter, engine, signal).catch(async (error) => {
      // After a breakdown the lock is left to run out, which counts as a death: the chunk may be the cause.
      if (signal.aborted) await delivery.moveToWait(token);
      else breakDown(error);
      throw new bullmq.WaitingError();
    });
    await storeAnswer(connection, id, answer, keepSeconds);
  }

  let current: Promise<void> | undefined;
  const worker = new bullmq.Worker(QUEUE_NAME, (delivery) => (current = serve(delivery)), {
    connection: redis,
    autorun: false,
    // One chunk at a time, so that a death is blamed on no other.
    concurrency: 1,
    // The lock is renewed on the event loop, which the engine lets turn while it samples.
    lockDuration: 1000 * lockSeconds,
    lockRenewTime: Math.round((1000 * lockSeconds) / 5),
    stalledInterval: Math.round((1000 * lockSeconds) / 5),
    // `answerTo` gives a chunk up, with errors that the client can read; BullMQ must not do so first.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
    runRetryDelay: 1000,
  });
  let lastTrouble = "";
  const report = (error: Error) => {
    // The connection tells of an outage itself, and once.
    if (redis.status !== "ready" || "syscall" in error || error.message === lastTrouble) return;
    lastTrouble = error.message;
    notify(`Trouble with the queue at ${shown}: ${error.message}`);
  };
  worker.on("error", report).on("failed", (_, error) => report(error));
  worker.once("ready", () => notify(`Listening at ${shown}.`));

  /** Redis answers in order, so after a ping no chunk is still on its way here, and no acknowledgement on its way there. */
  async function drain(): Promise<void> {
    await redis.ping();
    await current?.catch(() => {});
    await redis.ping();
  }

  try {
    await new Promise<void>((stop, fail) => {
      breakDown = (error) => {
        void worker.pause(true);
        fail(error);
      };
      if (signal.aborted) return stop();
      signal.addEventListener("abort", () => stop(worker.pause(true)), { once: true });
      worker.run().catch((error) => fail(queueFailure(shown, error)));
    });
  } finally {
    // BullMQ's own graceful close would wait for ever on a Redis that is away.
    if (redis.status === "ready") await within(HAND_BACK_SECONDS, drain()).catch(() => {});
    await worker.close(true);
    redis.disconnect();
  }
}

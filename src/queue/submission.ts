// One list of jobs on its way through the queue. It listens to no event, as events go missing: it reads what is
// stored, and puts on the queue whatever is neither answered nor there. The first sending, a client's restart and
// a Redis that has lost its data are therefore one and the same case.

import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { version } from "../../package.json";
import { MlmcError } from "../base/errors.ts";
import { count } from "../base/number-format.ts";
import { failureOf } from "../engine/price-all.ts";
import type { Failure } from "../engine/types.ts";
import type { Result } from "../estimate/result.ts";
import { type Answer, answerKey, isFinal, readAnswer } from "./answers.ts";
import { type Chunk, cut } from "./chunks.ts";
import { type Connection, queueFailure, within } from "./connection.ts";

/** Chunks in one request. */
const BATCH = 128;
const POLL_MS = 20;
const RESEND_MS = 2000;
const WITHDRAW_SECONDS = 2;

export interface QueueContext {
  connection: Connection;
  queue: Queue;
  outageSeconds: number;
  notify(message: string): void;
}

export class Submission {
  /** In the order of the queue. */
  private readonly pending = new Set<Chunk>();
  private hasNoWorker = false;

  constructor(
    private readonly context: QueueContext,
    private readonly jobs: readonly unknown[],
    private readonly settle: (outcome: Result | Failure, index: number) => void,
    private readonly signal: AbortSignal,
  ) {}

  async run(): Promise<void> {
    const { chunks, refused } = cut(this.jobs);
    for (const [index, failure] of refused) this.settle(failure, index);
    for (const chunk of chunks) this.pending.add(chunk);
    try {
      await this.resume();
      while (this.pending.size > 0) {
        await this.sendMissing();
        await this.pollUntil(performance.now() + RESEND_MS);
        if (this.pending.size > 0) await this.checkForWorkers();
      }
    } catch (error) {
      await this.withdraw();
      throw error;
    }
  }

  /** Takes the answers of an earlier run, and drops those that deserve another try. */
  private async resume(): Promise<void> {
    const { connection, notify } = this.context;
    let found = 0;
    for (const batch of this.batches()) {
      for (const [chunk, answer] of await this.answersTo(batch)) {
        if (isFinal(answer)) {
          this.accept(chunk, answer);
          found += answer.length;
        } else await this.ask(() => connection.redis.del(answerKey(connection, chunk.id)));
      }
    }
    if (found > 0)
      notify(`The queue still had the results for ${count(found)} of ${count(this.jobs.length)}.`);
  }

  /** Sends each chunk that is neither answered nor queued. One that ends between the two checks is sent twice, harmlessly. */
  private async sendMissing(): Promise<void> {
    const { connection, queue } = this.context;
    for (const batch of this.batches()) {
      await this.collect(batch);
      const unanswered = batch.filter((chunk) => this.pending.has(chunk));
      const areQueued = await this.ask(() =>
        Promise.all(unanswered.map(({ id }) => connection.redis.exists(queue.toKey(id)))),
      );
      const missing = unanswered
        .filter((_, i) => !areQueued[i])
        .map(({ id, text }) => ({
          name: "chunk",
          data: text,
          opts: { jobId: id, removeOnComplete: true, removeOnFail: true },
        }));
      if (missing.length > 0) await this.ask(() => queue.addBulk(missing));
    }
  }

  /** Workers take chunks in order, so new answers are nearly always among the first. */
  private async pollUntil(time: number): Promise<void> {
    while (this.pending.size > 0 && performance.now() < time) {
      const [first] = this.batches();
      if ((await this.collect(first)) < first.length / 2) await sleep(POLL_MS);
    }
  }

  private async checkForWorkers(): Promise<void> {
    const { connection, queue, notify } = this.context;
    const database = String(connection.redis.options.db);
    // A server may forbid the list of its clients, and then nothing is known.
    const workers = await this.ask(() => queue.getWorkers().catch(() => undefined));
    const hasNoWorker = workers?.every(({ db = database }) => db !== database) ?? false;
    if (hasNoWorker && !this.hasNoWorker) {
      const remedy = `Waiting for one: run "mlmc worker" of version ${version} with the same --queue.`;
      notify(`No worker is listening at ${connection.shown}. ${remedy}`);
    }
    this.hasNoWorker = hasNoWorker;
  }

  /** Takes the waiting chunks off the queue, as nobody will read their results. One that a worker has begun stays. */
  private async withdraw(): Promise<void> {
    const { connection, queue } = this.context;
    if (connection.redis.status !== "ready") return;
    const removals = Promise.all([...this.pending].map(({ id }) => queue.remove(id)));
    await within(WITHDRAW_SECONDS, removals).catch(() => {});
  }

  private *batches(): Generator<Chunk[]> {
    let batch: Chunk[] = [];
    for (const chunk of this.pending) {
      if (batch.push(chunk) < BATCH) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }

  private async collect(batch: Chunk[]): Promise<number> {
    const answers = await this.answersTo(batch);
    for (const [chunk, answer] of answers) this.accept(chunk, answer);
    return answers.length;
  }

  private async answersTo(batch: Chunk[]): Promise<[Chunk, Answer][]> {
    const { connection } = this.context;
    const texts = await this.ask(() =>
      connection.redis.mget(batch.map(({ id }) => answerKey(connection, id))),
    );
    return batch.flatMap((chunk, i): [Chunk, Answer][] => {
      const text = texts[i];
      return text === null ? [] : [[chunk, readAnswer(text, chunk.indices.length) ?? this.unreadable(chunk)]];
    });
  }

  private unreadable({ indices }: Chunk): Answer {
    const error = new MlmcError("worker-failed", "The result on the queue cannot be read. Price it again.");
    return indices.map((index) => failureOf(this.jobs[index], error));
  }

  private accept(chunk: Chunk, answer: Answer): void {
    this.pending.delete(chunk);
    for (const [i, index] of chunk.indices.entries()) this.settle(answer[i], index);
  }

  /** Every request here can safely be repeated, and is if the connection broke under it. */
  private async ask<T>(request: () => Promise<T>): Promise<T> {
    const { connection, outageSeconds } = this.context;
    async function persist(): Promise<T> {
      const { losses } = connection;
      return request().catch((error) => (connection.losses > losses ? persist() : Promise.reject(error)));
    }
    this.signal.throwIfAborted();
    try {
      return await within(outageSeconds, persist(), this.signal);
    } catch (error) {
      this.signal.throwIfAborted();
      throw queueFailure(connection.shown, error);
    }
  }
}

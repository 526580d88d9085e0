import { onAbort } from "../base/abort.ts";
import { type Backend, BatchLost, type Source, type Task, type TaskResult } from "./backend.ts";
import type { Batch } from "./batch.ts";
import { BatchSizer } from "./batch-sizer.ts";
import { partition } from "./partition.ts";

/** The device runs one while the host reads back the other. */
const BATCHES_IN_FLIGHT = 2;

/** A request for a range of a source's samples. */
export interface Order {
  source: Source;
  first: number;
  count: number;
  /** Gets each task's result, in the order of the samples. */
  receive(result: TaskResult): void;
}

/** An order's tasks that are still to be sent. */
class Queue {
  /** A stack, with the next task on top. */
  private readonly ahead: Task[] = [];

  constructor(
    readonly run: Run,
    readonly order: Order,
    private readonly tasks: Iterator<Task, void>,
  ) {}

  get next(): Task | undefined {
    if (this.ahead.length === 0) {
      const { value } = this.tasks.next();
      if (value) this.ahead.push(value);
    }
    return this.ahead.at(-1);
  }

  advance(): void {
    this.ahead.pop();
    this.run.tasksInFlight++;
  }

  putBack(task: Task): void {
    this.ahead.push(task);
    this.run.tasksInFlight--;
  }
}

/** One call of `Scheduler.run`. */
interface Run {
  shouldStop?(): boolean;
  /** The one that has waited longest is the first. */
  queues: Set<Queue>;
  tasksInFlight: number;
  settled: boolean;
  resolve(): void;
  reject(reason: unknown): void;
}

interface Submission {
  entries: { queue: Queue; task: Task }[];
  batch: Batch;
  /** Its tasks are back in their queues, and its outcome does not count. */
  isRequeued?: boolean;
}

/** Shares a back end among all callers: their tasks go together, in batches sized to its speed. */
export class Scheduler {
  readBacks = 0;
  busySeconds = 0;
  private readonly runs = new Set<Run>();
  private closedBy?: Error;
  private readonly sizer: BatchSizer;
  private readonly inFlight: Submission[] = [];
  private isSubmitQueued = false;
  private delivered: Promise<void> = Promise.resolve();
  private lastReturn = 0;

  constructor(private readonly backend: Backend) {
    this.sizer = new BatchSizer(backend.granularity);
  }

  /** `shouldStop` is asked after each batch that leaves the orders unfinished; true ends them there. */
  run(orders: Order[], shouldStop?: () => boolean, signal?: AbortSignal): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      this.throwIfClosed();
      signal?.throwIfAborted();
      const settle = () => {
        run.settled = true;
        this.runs.delete(run);
        stopListening();
      };
      const run: Run = {
        shouldStop,
        queues: new Set(),
        tasksInFlight: 0,
        settled: false,
        resolve: () => resolve(settle()),
        reject: (reason) => {
          settle();
          reject(reason);
        },
      };
      for (const order of orders) {
        const queue = new Queue(
          run,
          order,
          partition(order.source, order.first, order.count, this.backend.granularity),
        );
        if (queue.next) run.queues.add(queue);
      }
      if (run.queues.size === 0) return resolve();
      const stopListening = onAbort(signal, () => run.reject(signal?.reason));
      this.runs.add(run);
      this.submitSoon();
    });
  }

  throwIfClosed(): void {
    if (this.closedBy) throw this.closedBy;
  }

  /** Rejects every run, under way or to come. */
  close(reason: Error): void {
    this.closedBy = reason;
    for (const run of this.runs) run.reject(reason);
  }

  /** Waits for a microtask, so that jobs that were resumed together share a batch. */
  private submitSoon(): void {
    if (this.isSubmitQueued) return;
    this.isSubmitQueued = true;
    queueMicrotask(() => {
      this.isSubmitQueued = false;
      for (let submission = this.nextSubmission(); submission; submission = this.nextSubmission())
        this.send(submission);
    });
  }

  /** The queue that has waited longest chooses the kind of batch. Then each that fits gives a task in turn. */
  private nextSubmission(): Submission | undefined {
    const { inFlight } = this;
    if (inFlight.length >= BATCHES_IN_FLIGHT || inFlight[0]?.batch.rule.isLong) return undefined;
    let waiting = [...this.runs].flatMap(({ queues }) => [...queues].filter(({ next }) => next));
    const first = waiting[0]?.next;
    const batch = first && this.sizer.batchFor(first);
    if (!batch || (batch.rule.isLong && inFlight.length > 0)) return undefined;

    const entries: Submission["entries"] = [];
    while (waiting.length > 0) {
      waiting = waiting.filter((queue) => {
        const task = queue.next;
        if (!task || !batch.tryAdd(task)) return false;
        queue.advance();
        entries.push({ queue, task });
        return true;
      });
    }
    for (const queue of new Set(entries.map(({ queue }) => queue))) {
      moveToEnd(queue.run.queues, queue);
      moveToEnd(this.runs, queue.run);
    }
    return { entries, batch };
  }

  private send(submission: Submission): void {
    this.inFlight.push(submission);
    const sent = performance.now();
    const outcome = this.backend.run(submission.entries.map(({ task }) => task)).then(
      (results) => () => {
        this.sizer.learn(submission.batch, performance.now() - sent);
        this.deliver(submission, results);
      },
      (error) => () => {
        if (error instanceof BatchLost) this.requeue(submission, error);
        else for (const { queue } of submission.entries) queue.run.reject(error);
      },
    );
    this.delivered = this.delivered.then(async () => {
      const conclude = await outcome;
      this.count(sent);
      if (!submission.isRequeued) conclude();
      this.inFlight.shift();
      this.submitSoon();
    });
  }

  private count(sent: number): void {
    const now = performance.now();
    this.busySeconds += (now - Math.max(sent, this.lastReturn)) / 1000;
    this.lastReturn = now;
    this.readBacks++;
  }

  /** The batches behind a lost one go back too, as results are delivered in order. */
  private requeue(lost: Submission, { hasHung }: BatchLost): void {
    this.sizer.learnFromLoss(lost.batch, hasHung);
    for (const submission of this.inFlight.toReversed()) {
      submission.isRequeued = true;
      for (const { queue, task } of submission.entries.toReversed()) queue.putBack(task);
    }
  }

  private deliver({ entries }: Submission, results: TaskResult[]): void {
    const touched = new Set<Run>();
    for (const [i, { queue }] of entries.entries()) {
      const { run, order } = queue;
      if (run.settled) continue;
      order.receive(results[i]);
      run.tasksInFlight--;
      touched.add(run);
    }
    for (const run of touched) {
      const isComplete = run.tasksInFlight === 0 && [...run.queues].every(({ next }) => !next);
      try {
        if (isComplete || run.shouldStop?.()) run.resolve();
      } catch (error) {
        run.reject(error);
      }
    }
  }
}

function moveToEnd<T>(set: Set<T>, member: T): void {
  set.delete(member);
  set.add(member);
}

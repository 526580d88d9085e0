import type { Backend, Source, Task, TaskResult } from "./backend.ts";
import { Pace } from "./pace.ts";
import { partition, workOf } from "./partition.ts";

const BATCHES_IN_FLIGHT = 2;
/** A GPU keeps 64 partial results for each output of each task: this many take 28 MiB. */
const OUTPUTS_PER_BATCH = 16_000;

export interface Order {
  source: Source;
  first: number;
  count: number;
  /** Gets each task's result, in the order of the samples. */
  receive(result: TaskResult): void;
}

interface Ticket {
  shouldStop?(): boolean;
  queues: { order: Order; tasks: Iterator<Task, void>; next: Task | undefined }[];
  awaited: number;
  settled: boolean;
  resolve(): void;
  reject(reason: unknown): void;
}

interface Batch {
  entries: { ticket: Ticket; order: Order; task: Task }[];
  work: number;
}

/** Shares a back end among all callers: their tasks travel together, in batches sized to its speed. */
export class Scheduler {
  readBacks = 0;
  busySeconds = 0;
  private readonly tickets = new Set<Ticket>();
  private closedBy?: Error;
  private readonly pace: Pace;
  private inFlight = 0;
  private pumpIsDue = false;
  private delivered: Promise<void> = Promise.resolve();
  private lastReturn = 0;

  constructor(private readonly backend: Backend) {
    this.pace = new Pace(backend.grain);
  }

  /** `shouldStop` is asked after each batch that leaves the orders unfinished; true ends them there. */
  run(orders: Order[], shouldStop?: () => boolean, signal?: AbortSignal): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      if (this.closedBy) throw this.closedBy;
      signal?.throwIfAborted();
      const queues = orders.map((order) => {
        const tasks = partition(order.source, order.first, order.count, this.backend.grain);
        return { order, tasks, next: tasks.next().value ?? undefined };
      });
      const abort = () => ticket.reject(signal?.reason);
      const settle = () => {
        ticket.settled = true;
        this.tickets.delete(ticket);
        signal?.removeEventListener("abort", abort);
      };
      const ticket: Ticket = {
        shouldStop,
        queues: queues.filter(({ next }) => next),
        awaited: 0,
        settled: false,
        resolve: () => resolve(settle()),
        reject: (reason) => {
          settle();
          reject(reason);
        },
      };
      if (ticket.queues.length === 0) return resolve();
      signal?.addEventListener("abort", abort);
      this.tickets.add(ticket);
      this.pumpSoon();
    });
  }

  /** Rejects every run, under way or to come. */
  close(reason: Error): void {
    this.closedBy = reason;
    for (const ticket of this.tickets) ticket.reject(reason);
  }

  /** Waits a moment, so that jobs that were woken together also leave together. */
  private pumpSoon(): void {
    if (this.pumpIsDue) return;
    this.pumpIsDue = true;
    queueMicrotask(() => {
      this.pumpIsDue = false;
      while (this.inFlight < BATCHES_IN_FLIGHT && this.send(this.nextBatch()));
    });
  }

  /** Takes a task from each queue in turn. */
  private nextBatch(): Batch {
    const batch: Batch = { entries: [], work: 0 };
    let outputs = 0;
    const isFull = () =>
      (batch.work >= this.pace.budget && batch.entries.length >= this.backend.grain.fewestTasks) ||
      outputs >= OUTPUTS_PER_BATCH;
    for (let taken = -1; batch.entries.length > taken; ) {
      taken = batch.entries.length;
      for (const ticket of [...this.tickets]) {
        if (isFull()) return batch;
        for (const queue of ticket.queues) {
          const { order, next: task } = queue;
          if (!task) continue;
          batch.entries.push({ ticket, order, task });
          batch.work += workOf(task);
          outputs += order.source.kernel.outputs.length;
          ticket.awaited++;
          queue.next = queue.tasks.next().value ?? undefined;
        }
        this.tickets.delete(ticket);
        this.tickets.add(ticket);
      }
    }
    return batch;
  }

  private send(batch: Batch): boolean {
    if (batch.entries.length === 0) return false;
    this.inFlight++;
    const sent = performance.now();
    const outcome = this.backend.run(batch.entries.map(({ task }) => task)).then(
      (results) => () => this.deliver(batch, results),
      (error) => () => {
        for (const { ticket } of batch.entries) ticket.reject(error);
      },
    );
    this.delivered = this.delivered.then(async () => {
      const conclude = await outcome;
      this.inFlight--;
      this.measure(batch, sent);
      conclude();
      this.pumpSoon();
    });
    return true;
  }

  private measure({ work }: Batch, sent: number): void {
    const now = performance.now();
    this.busySeconds += (now - Math.max(sent, this.lastReturn)) / 1000;
    this.lastReturn = now;
    this.readBacks++;
    this.pace.learn(work, now - sent);
  }

  private deliver({ entries }: Batch, results: TaskResult[]): void {
    const touched = new Set<Ticket>();
    for (const [i, { ticket, order }] of entries.entries()) {
      if (ticket.settled) continue;
      order.receive(results[i]);
      ticket.awaited--;
      touched.add(ticket);
    }
    for (const ticket of touched) {
      const isComplete = ticket.awaited === 0 && ticket.queues.every(({ next }) => !next);
      try {
        if (isComplete || ticket.shouldStop?.()) ticket.resolve();
      } catch (error) {
        ticket.reject(error);
      }
    }
  }
}

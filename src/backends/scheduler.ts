import { onAbort } from "../base/abort.ts";
import { type Backend, BatchLost, type Source, type Task, type TaskResult } from "./backend.ts";
import type { Load } from "./load.ts";
import { Pace } from "./pace.ts";
import { partition } from "./partition.ts";

const BATCHES_IN_FLIGHT = 2;

export interface Order {
  source: Source;
  first: number;
  count: number;
  /** Gets each task's result, in the order of the samples. */
  receive(result: TaskResult): void;
}

/** An order's tasks that are still to be sent. */
class Queue {
  /** The next task is the last. */
  private readonly ahead: Task[] = [];

  constructor(
    readonly ticket: Ticket,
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
    this.ticket.awaited++;
  }

  putBack(task: Task): void {
    this.ahead.push(task);
    this.ticket.awaited--;
  }
}

interface Ticket {
  shouldStop?(): boolean;
  /** The one that has waited longest is the first. */
  queues: Set<Queue>;
  awaited: number;
  settled: boolean;
  resolve(): void;
  reject(reason: unknown): void;
}

interface Batch {
  entries: { queue: Queue; task: Task }[];
  load: Load;
  /** Its tasks are back in their queues, and its outcome does not count. */
  isRecalled?: boolean;
}

/** Shares a back end among all callers: their tasks travel together, in batches sized to its speed. */
export class Scheduler {
  readBacks = 0;
  busySeconds = 0;
  private readonly tickets = new Set<Ticket>();
  private closedBy?: Error;
  private readonly pace: Pace;
  private readonly inFlight: Batch[] = [];
  private pumpIsDue = false;
  private delivered: Promise<void> = Promise.resolve();
  private lastReturn = 0;

  constructor(private readonly backend: Backend) {
    this.pace = new Pace(backend.grain);
  }

  /** `shouldStop` is asked after each batch that leaves the orders unfinished; true ends them there. */
  run(orders: Order[], shouldStop?: () => boolean, signal?: AbortSignal): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      this.throwIfClosed();
      signal?.throwIfAborted();
      const settle = () => {
        ticket.settled = true;
        this.tickets.delete(ticket);
        stopListening();
      };
      const ticket: Ticket = {
        shouldStop,
        queues: new Set(),
        awaited: 0,
        settled: false,
        resolve: () => resolve(settle()),
        reject: (reason) => {
          settle();
          reject(reason);
        },
      };
      for (const order of orders) {
        const queue = new Queue(
          ticket,
          order,
          partition(order.source, order.first, order.count, this.backend.grain),
        );
        if (queue.next) ticket.queues.add(queue);
      }
      if (ticket.queues.size === 0) return resolve();
      const stopListening = onAbort(signal, () => ticket.reject(signal?.reason));
      this.tickets.add(ticket);
      this.pumpSoon();
    });
  }

  /** Rejects every run, under way or to come. */
  throwIfClosed(): void {
    if (this.closedBy) throw this.closedBy;
  }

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
      for (let batch = this.nextBatch(); batch; batch = this.nextBatch()) this.send(batch);
    });
  }

  /** The queue that has waited longest chooses the kind of batch. Then each that fits gives a task in turn. */
  private nextBatch(): Batch | undefined {
    const { inFlight } = this;
    if (inFlight.length >= BATCHES_IN_FLIGHT || inFlight[0]?.load.travelsAlone) return undefined;
    let waiting = [...this.tickets].flatMap(({ queues }) => [...queues].filter(({ next }) => next));
    const first = waiting[0]?.next;
    const load = first && this.pace.loadFor(first);
    if (!load || (load.travelsAlone && inFlight.length > 0)) return undefined;

    const entries: Batch["entries"] = [];
    while (waiting.length > 0) {
      waiting = waiting.filter((queue) => {
        const task = queue.next;
        if (!task || load.isFull || !load.take(task)) return false;
        queue.advance();
        entries.push({ queue, task });
        return true;
      });
    }
    for (const queue of new Set(entries.map(({ queue }) => queue))) {
      moveToEnd(queue.ticket.queues, queue);
      moveToEnd(this.tickets, queue.ticket);
    }
    return { entries, load };
  }

  private send(batch: Batch): void {
    this.inFlight.push(batch);
    const sent = performance.now();
    const outcome = this.backend.run(batch.entries.map(({ task }) => task)).then(
      (results) => () => {
        this.pace.learn(batch.load, performance.now() - sent);
        this.deliver(batch, results);
      },
      (error) => () => {
        if (error instanceof BatchLost) this.recall(batch, error);
        else for (const { queue } of batch.entries) queue.ticket.reject(error);
      },
    );
    this.delivered = this.delivered.then(async () => {
      const conclude = await outcome;
      this.count(sent);
      if (!batch.isRecalled) conclude();
      this.inFlight.shift();
      this.pumpSoon();
    });
  }

  private count(sent: number): void {
    const now = performance.now();
    this.busySeconds += (now - Math.max(sent, this.lastReturn)) / 1000;
    this.lastReturn = now;
    this.readBacks++;
  }

  /** The batches behind a lost one go back too, as results are delivered in order. */
  private recall(lost: Batch, { hasHung }: BatchLost): void {
    this.pace.learnFromLoss(lost.load, hasHung);
    for (const batch of this.inFlight.toReversed()) {
      batch.isRecalled = true;
      for (const { queue, task } of batch.entries.toReversed()) queue.putBack(task);
    }
  }

  private deliver({ entries }: Batch, results: TaskResult[]): void {
    const touched = new Set<Ticket>();
    for (const [i, { queue }] of entries.entries()) {
      const { ticket, order } = queue;
      if (ticket.settled) continue;
      order.receive(results[i]);
      ticket.awaited--;
      touched.add(ticket);
    }
    for (const ticket of touched) {
      const isComplete = ticket.awaited === 0 && [...ticket.queues].every(({ next }) => !next);
      try {
        if (isComplete || ticket.shouldStop?.()) ticket.resolve();
      } catch (error) {
        ticket.reject(error);
      }
    }
  }
}

function moveToEnd<T>(set: Set<T>, member: T): void {
  set.delete(member);
  set.add(member);
}

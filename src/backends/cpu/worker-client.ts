import { MlmcError, messageOf } from "../../base/errors.ts";
import type { Task, TaskResult } from "../backend.ts";
import { flatten } from "./runtime.ts";
import type { Assignment } from "./worker.ts";
import workerScript from "./worker.ts?script";

export interface Thread {
  post(message: unknown): void;
  /** While it is not busy, a thread must not keep the process alive. */
  setBusy(busy: boolean): void;
  terminate(): void;
}

/** Runs `script` on a new thread, with a message port in the variable `port`. */
export type ThreadStarter = (
  script: string,
  onMessage: (data: unknown) => void,
  onError: (error: unknown) => void,
) => Thread;

export interface Code {
  id: number;
  text: string;
}

/** The caller's side of a worker thread. The worker keeps a kernel's code for as long as the caller does. */
export class WorkerClient {
  hasFailed = false;
  private readonly thread: Thread;
  private readonly sent = new WeakSet<Code>();
  private readonly collected: number[] = [];
  private readonly registry = new FinalizationRegistry<number>((id) => this.collected.push(id));
  private readonly waiting: { resolve(results: TaskResult[]): void; reject(error: unknown): void }[] = [];

  constructor(startThread: ThreadStarter) {
    this.thread = startThread(
      workerScript,
      (results) => {
        this.waiting.shift()?.resolve(results as TaskResult[]);
        this.thread.setBusy(this.waiting.length > 0);
      },
      (cause) => this.stop(cause),
    );
    this.thread.setBusy(false);
  }

  get backlog(): number {
    return this.waiting.length;
  }

  run(tasks: Task[], codeOf: (task: Task) => Code): Promise<TaskResult[]> {
    const flat = tasks.map((task) => {
      const code = codeOf(task);
      const isNew = !this.sent.has(code);
      if (isNew) this.registry.register(code, code.id);
      this.sent.add(code);
      return { ...flatten(task), kernel: code.id, code: isNew ? code.text : undefined };
    });
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.thread.setBusy(true);
      this.thread.post({ tasks: flat, forget: this.collected.splice(0) } satisfies Assignment);
    });
  }

  stop(cause: unknown): void {
    this.hasFailed = true;
    this.thread.terminate();
    const error = new MlmcError("worker-failed", `A worker thread ended: ${messageOf(cause)}`, { cause });
    for (const { reject } of this.waiting.splice(0)) reject(error);
  }
}

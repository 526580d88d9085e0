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

const KERNELS_KEPT = 512;

/** A worker thread, and the tasks that it has in hand. */
export class Helper {
  hasFailed = false;
  private readonly thread: Thread;
  private readonly known = new Set<number>();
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
    const forget = this.known.size > KERNELS_KEPT ? [...this.known] : [];
    for (const id of forget) this.known.delete(id);
    const flat = tasks.map((task) => {
      const { id, text } = codeOf(task);
      const code = this.known.has(id) ? undefined : text;
      this.known.add(id);
      return { ...flatten(task), kernel: id, code };
    });
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.thread.setBusy(true);
      this.thread.post({ tasks: flat, forget } satisfies Assignment);
    });
  }

  stop(cause: unknown): void {
    this.hasFailed = true;
    this.thread.terminate();
    const error = new MlmcError("worker-failed", `A worker thread ended: ${messageOf(cause)}`, { cause });
    for (const { reject } of this.waiting.splice(0)) reject(error);
  }
}

import type { Tasks } from "./main.ts";
import {
  type Device,
  type Preference,
  type Problem,
  type Reply,
  type Request,
  TaskFailure,
} from "./protocol.ts";

type UpdateOf<Task> = Task extends (input: never, run: never, send: (update: infer Update) => void) => unknown
  ? Update
  : never;

interface Options<Update> {
  /** From the abort on, nothing more is delivered. The call rejects once the worker has stopped. */
  signal?: AbortSignal;
  onUpdate?(update: Update): void;
}

/** The page's side of the worker, in which all use of the library happens. */
class Client {
  preference: Preference = "auto";
  onDevice?: (device: Device) => void;
  private readonly worker = new Worker(new URL("./main.ts", import.meta.url), { type: "module" });
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private lastId = 0;
  private breakdown?: Problem;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (data.type === "device") this.onDevice?.(data.device);
      else this.waiting.get(data.id)?.(data);
    };
    this.worker.onerror = ({ message }) => {
      const problem = {
        message: `The app's worker failed (${message ?? "it did not load"}). Reload the page.`,
      };
      // Only a worker that never loaded gives no message, and that one will answer nothing.
      if (message === undefined) this.breakdown = problem;
      for (const [id, receive] of this.waiting) receive({ type: "failed", id, problem });
    };
  }

  ask<Name extends keyof Tasks>(
    task: Name,
    input: Parameters<Tasks[Name]>[0],
    { signal, onUpdate }: Options<UpdateOf<Tasks[Name]>> = {},
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      if (this.breakdown) throw new TaskFailure(this.breakdown);
      const id = ++this.lastId;
      const cancel = () => this.send({ type: "cancel", id });
      signal?.addEventListener("abort", cancel);
      this.waiting.set(id, (reply) => {
        if (reply.type === "update") return signal?.aborted || onUpdate?.(reply.update as never);
        this.waiting.delete(id);
        signal?.removeEventListener("abort", cancel);
        if (signal?.aborted) reject(signal.reason);
        else if (reply.type === "done") resolve(reply.output as never);
        else if (reply.type === "failed") reject(new TaskFailure(reply.problem));
      });
      this.send({ type: "start", id, task, input, preference: this.preference });
    });
  }

  private send(request: Request<keyof Tasks>): void {
    this.worker.postMessage(request);
  }
}

export const client = new Client();

export function problemOf(error: unknown): Problem {
  return error instanceof TaskFailure ? error.problem : { message: `The page ran into a fault (${error}).` };
}

import type { TaskResult } from "../backend.ts";
import { type FlatTask, instantiate, type KernelFunction, runTask } from "./runtime.ts";

// Bundled into a script of its own. The platform defines `port` before it.

/** A kernel's code comes with its first task only. */
export interface Assignment {
  tasks: (FlatTask & { kernel: number; code?: string })[];
  forget: number[];
}

declare const port: {
  onmessage: (event: { data: Assignment }) => void;
  postMessage(results: TaskResult[]): void;
};

const samplers = new Map<number, KernelFunction>();

port.onmessage = ({ data: { tasks, forget } }) => {
  for (const kernel of forget) samplers.delete(kernel);
  const results = tasks.map((task) => {
    if (task.code) samplers.set(task.kernel, instantiate(task.code));
    return runTask(samplers.get(task.kernel) as KernelFunction, task);
  });
  port.postMessage(results);
};

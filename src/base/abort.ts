import { getOrCreate } from "./memoised.ts";

/** A signal's own listeners are slow to add and remove, and Node warns of many. So all that wait share one. */
const waiting = new WeakMap<AbortSignal, Set<() => void>>();

function tellAll(this: AbortSignal): void {
  for (const listener of waiting.get(this) ?? []) listener();
}

/** Calls `listener` if the signal aborts from now on. Gives the way to stop listening. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal) return () => {};
  const listeners = getOrCreate(waiting, signal, () => new Set<() => void>());
  if (listeners.size === 0) signal.addEventListener("abort", tellAll);
  listeners.add(listener);
  return () => {
    if (listeners.delete(listener) && listeners.size === 0) signal.removeEventListener("abort", tellAll);
  };
}

/** Rejects as soon as the signal aborts. The work itself goes on. */
export function untilAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    const stopListening = onAbort(signal, abort);
    promise.then(resolve, reject).then(stopListening);
  });
}

// Long work on the caller's thread: it pauses now and then, and its pieces wait for each other.

const LONGEST_BLOCK_MILLISECONDS = 10;

/** A turn of the event loop with none of the delay that browsers add to timers. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** Gives a pause to await often. Now and then it lets timers, signals and the page have their turn. */
export function pausing(signal?: AbortSignal, onPause?: () => void): () => Promise<void> {
  let lastPause = performance.now();
  return async () => {
    if (performance.now() - lastPause < LONGEST_BLOCK_MILLISECONDS) return;
    onPause?.();
    await nextTurn();
    signal?.throwIfAborted();
    lastPause = performance.now();
  };
}

/** Gives a function that starts each piece of work once the one before has ended or failed. */
export function takingTurns(): <T>(work: () => Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  const forget = () => undefined;
  return (work) => {
    const result = last.then(work);
    last = result.then(forget, forget);
    return result;
  };
}

export const UPDATE_MILLISECONDS = 100;

/** Drops the calls that follow another too closely. */
export function throttled<Value>(send: (value: Value) => void): (value: Value) => void {
  let last = -Infinity;
  return (value) => {
    if (performance.now() < last + UPDATE_MILLISECONDS) return;
    last = performance.now();
    send(value);
  };
}

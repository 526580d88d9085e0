// While anything is awaited, Dawn polls for it through setImmediate. That keeps a core busy for as long as the GPU is,
// and takes the core from a software adapter. Delete this file when Dawn waits without spinning.

/** A timer takes a millisecond or more, so an answer that may come sooner is still polled for at once. */
const SPIN_MILLISECONDS = 2;

let lastCall = 0;

/** Dawn looks setImmediate up for each poll, so a stand-in is needed only for the length of a call into Dawn. */
function withThrottledPolls<T>(callDawn: () => T): T {
  const { setImmediate } = globalThis;
  function schedule(poll: () => void): void {
    const next = () => withThrottledPolls(poll);
    if (performance.now() - lastCall < SPIN_MILLISECONDS) setImmediate(next);
    else setTimeout(next, 1);
  }
  Object.assign(globalThis, { setImmediate: schedule });
  try {
    return callDawn();
  } finally {
    Object.assign(globalThis, { setImmediate });
  }
}

/** Only this object changes: the program's other uses of Dawn keep their own methods. */
function throttlePolls<Name extends string, T extends Record<Name, (...args: never[]) => unknown>>(
  object: T,
  ...names: Name[]
): T {
  for (const name of names) {
    const method = object[name].bind(object);
    Object.assign(object, {
      [name](...args: never[]) {
        lastCall = performance.now();
        return withThrottledPolls(() => method(...args));
      },
    });
  }
  return object;
}

function throttledDevice(device: GPUDevice): GPUDevice {
  const createBuffer = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => throttlePolls(createBuffer(descriptor), "mapAsync");
  return throttlePolls(device, "popErrorScope", "createComputePipelineAsync");
}

function throttledAdapter(adapter: GPUAdapter): GPUAdapter {
  const requestDevice = adapter.requestDevice.bind(adapter);
  adapter.requestDevice = (descriptor) => requestDevice(descriptor).then(throttledDevice);
  return throttlePolls(adapter, "requestDevice");
}

/** An instance of Dawn that sleeps between its polls, in each call that the engine awaits. */
export function throttled(gpu: GPU): GPU {
  const requestAdapter = gpu.requestAdapter.bind(gpu);
  gpu.requestAdapter = (options) => requestAdapter(options).then((found) => found && throttledAdapter(found));
  return throttlePolls(gpu, "requestAdapter");
}

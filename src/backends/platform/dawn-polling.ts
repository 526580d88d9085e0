// While anything is awaited, Dawn polls for it through setImmediate. That keeps a core busy for as long as the GPU is,
// and takes the core from a software adapter. Delete this file when Dawn waits without spinning.

/** A timer takes a millisecond or more, so an answer that may come sooner is still polled for at once. */
const EAGER_MILLISECONDS = 2;

let lastAsked = 0;

/** Dawn looks setImmediate up for each poll, so a stand-in is needed only for the length of a call into Dawn. */
function withRests<T>(callDawn: () => T): T {
  const { setImmediate } = globalThis;
  function schedule(poll: () => void): void {
    const next = () => withRests(poll);
    if (performance.now() - lastAsked < EAGER_MILLISECONDS) setImmediate(next);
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
function restWhileAwaiting<Name extends string, T extends Record<Name, (...args: never[]) => unknown>>(
  object: T,
  ...names: Name[]
): T {
  for (const name of names) {
    const ask = object[name].bind(object);
    Object.assign(object, {
      [name](...args: never[]) {
        lastAsked = performance.now();
        return withRests(() => ask(...args));
      },
    });
  }
  return object;
}

function restingDevice(device: GPUDevice): GPUDevice {
  const createBuffer = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => restWhileAwaiting(createBuffer(descriptor), "mapAsync");
  return restWhileAwaiting(device, "popErrorScope", "createComputePipelineAsync");
}

function restingAdapter(adapter: GPUAdapter): GPUAdapter {
  const requestDevice = adapter.requestDevice.bind(adapter);
  adapter.requestDevice = (descriptor) => requestDevice(descriptor).then(restingDevice);
  return restWhileAwaiting(adapter, "requestDevice");
}

/** An instance of Dawn that rests between its polls, in each call that the engine awaits. */
export function resting(gpu: GPU): GPU {
  const requestAdapter = gpu.requestAdapter.bind(gpu);
  gpu.requestAdapter = (options) => requestAdapter(options).then((found) => found && restingAdapter(found));
  return restWhileAwaiting(gpu, "requestAdapter");
}

import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { node } from "../../src/backends/platform/node.ts";
import { openEngine } from "../../src/engine/engine.ts";
import { codesOf, expectValue } from "../support/cases.ts";
import { blackScholesCall } from "../support/closed-forms.ts";
import { BLACK_SCHOLES, CALL, jobOf } from "../support/jobs.ts";

const JOB = jobOf(BLACK_SCHOLES, CALL, {
  epsilon: 0.004,
  method: { scheme: "milstein", sampling: "random" },
});
/** Level 0 takes Sobol points, and the corrections random numbers. */
const MIXED = { ...JOB, epsilon: 4e-4, method: { scheme: "milstein", sampling: "sobol" } };
const SMALL = jobOf(BLACK_SCHOLES, CALL, { epsilon: 0.1 });
const timeless = ({ seconds: _, ...result }) => result;

/** Replaces a method of an object by `wrapper(original, ...args)`. */
function wrap(object, method, wrapper) {
  const original = object[method].bind(object);
  Object.defineProperty(object, method, {
    value: (...args) => wrapper(original, ...args),
    configurable: true,
  });
}

/** An engine on the real adapter, each of whose devices passes through `meddle`. */
async function engineWith(meddle, backend = "gpu") {
  const findAdapter = async () => {
    const adapter = await node.findAdapter(true);
    wrap(adapter, "requestDevice", async (request) => {
      const device = await request();
      meddle(device);
      return device;
    });
    return adapter;
  };
  return openEngine({ ...node, findAdapter }, { backend });
}

const rewriteShaders = (from, to) => (device) =>
  wrap(device, "createShaderModule", (create, { code }) => create({ code: code.replace(from, to) }));

describe("a seed repeats bit for bit", () => {
  const random = seedrandom("faults");
  let undisturbed = null;
  async function expectRepeat(engine, run = () => engine.price(MIXED)) {
    if (!undisturbed) {
      const quiet = await engineWith(() => {});
      undisturbed = timeless(await quiet.price(MIXED));
      quiet.destroy();
    }
    expect(timeless(await run())).toEqual(undisturbed);
    engine.destroy();
  }

  test("when read-backs are late and out of order", async () => {
    const late = (device) =>
      wrap(device, "createBuffer", (create, descriptor) => {
        const buffer = create(descriptor);
        wrap(buffer, "mapAsync", (map, ...args) =>
          map(...args).then(() => new Promise((done) => setTimeout(done, 120 * random()))),
        );
        return buffer;
      });
    await expectRepeat(await engineWith(late));
  });

  test("among concurrent calls, one of them cancelled", async () => {
    const engine = await engineWith(() => {});
    await expectRepeat(engine, async () => {
      const cancelled = engine
        .price({ ...JOB, epsilon: 1e-4 }, { signal: AbortSignal.timeout(500) })
        .catch(({ name }) => name);
      const [result] = await Promise.all([
        engine.price(MIXED),
        engine.price(SMALL),
        engine.convergence(JOB, { levels: 3 }),
      ]);
      expect(await cancelled).toBe("TimeoutError");
      return result;
    });
  });

  test.each([1, 2, 3])("when the device is destroyed at random points, try %d", async () => {
    let devices = 0;
    const engine = await engineWith((device) => {
      if (devices++ >= 2) return;
      // The self-test sends two batches; a run sends at least four.
      let submits = 2 + Math.ceil(3 * random()) - (devices === 2 ? 2 : 0);
      const delay = random() < 0.5 ? 0 : 5 * random();
      let isBatch = false;
      wrap(device.queue, "writeBuffer", (write, ...args) => {
        isBatch = true;
        write(...args);
      });
      wrap(device.queue, "submit", (submit, commands) => {
        submit(commands);
        const isLast = isBatch && --submits === 0;
        isBatch = false;
        if (!isLast) return;
        if (delay === 0) device.destroy();
        else setTimeout(() => device.destroy(), delay);
      });
    });
    await expectRepeat(engine);
    expect(devices).toBe(3);
  });

  test("when the device is lost while a policy is trained", async () => {
    const put = { type: "american", option: "put", strike: 100, exercise: 12 };
    const job = jobOf(BLACK_SCHOLES, put, { epsilon: 0.02 });
    const devices = [];
    const engine = await engineWith((device) => devices.push(device));
    const quiet = await engine.price(job);
    const disturbed = engine.price(job);
    // Training has not begun yet, and nothing reaches the device until it ends.
    devices[0].destroy();
    expect(timeless(await disturbed)).toEqual(timeless(quiet));
    expect(devices).toHaveLength(2);
    engine.destroy();
  });

  test("on the CPU with any number of threads", async () => {
    const results = [];
    for (const threads of [1, 3]) {
      const engine = await openEngine(node, { backend: "cpu", threads });
      const { value, levels } = await engine.price({ ...MIXED, epsilon: 0.001 });
      results.push({ value, levels });
      engine.destroy();
    }
    expect(results[0]).toEqual(results[1]);
  });
});

test("the count of live buffers is the same after 1,000 jobs as after 10, and 0 in the end", async () => {
  let live = 0;
  const engine = await engineWith((device) =>
    wrap(device, "createBuffer", (create, descriptor) => {
      const buffer = create(descriptor);
      live++;
      wrap(buffer, "destroy", (destroy) => destroy(live--));
      return buffer;
    }),
  );
  const book = (length) =>
    Array.from({ length }, (_, i) => ({ ...SMALL, epsilon: 0.3, payoff: { ...CALL, strike: 80 + i / 25 } }));
  await engine.price({ ...SMALL, epsilon: 0.005, method: { sampling: "random" } });
  await engine.priceAll(book(10));
  const [after10, { readBacks }] = [live, engine.statistics];
  await engine.priceAll(book(1000));
  expect(live).toBe(after10);
  expect(engine.statistics).toMatchObject({ kernels: 1, pipelines: 1 });
  expect(engine.statistics.readBacks - readBacks).toBeLessThan(200);
  engine.destroy();
  await expect.poll(() => live).toBe(0);
});

test("a lent device is never destroyed, and its loss is survived", async () => {
  const device = await (await node.findAdapter(true)).requestDevice();
  let destroyed = 0;
  const destroy = device.destroy.bind(device);
  wrap(device, "destroy", () => destroyed++);
  const [first, second] = [await openEngine(node, { device }), await openEngine(node, { device })];
  first.destroy();
  const before = await second.price(SMALL);
  destroy();
  expect((await second.price(SMALL)).value).toBe(before.value);
  second.destroy();
  expect([before.backend.kind, destroyed]).toEqual(["gpu", 0]);
});

test("work is cut for a hardware GPU too, and a result names the adapter that took over", async () => {
  const device = await (await node.findAdapter(true)).requestDevice();
  Object.defineProperty(device, "adapterInfo", { value: { description: "Stand-in" } });
  const engine = await openEngine(node, { device });
  const first = await engine.price({ ...JOB, epsilon: 0.02 });
  device.destroy();
  const second = await engine.price(SMALL);
  engine.destroy();
  expectValue(first, blackScholesCall(BLACK_SCHOLES, 100));
  expect(first.backend).toEqual({ kind: "gpu", adapter: "Stand-in", software: false });
  expect(second.backend.adapter).not.toBe("Stand-in");
});

test.each(["gpu", "cpu"])("destroying a %s engine rejects its calls, under way or later", async (backend) => {
  const engine = await openEngine(node, { backend });
  const endless = engine.price({ ...SMALL, epsilon: 1e-4 }, { onProgress: () => engine.destroy() });
  await expect(endless).rejects.toMatchObject({ code: "engine-destroyed" });
  await expect(engine.priceAll([SMALL])).rejects.toMatchObject({ code: "engine-destroyed" });
});

describe("a device that fails the self-test is not trusted", () => {
  test.each([
    ["philox", "0x8FF34781u", "0x8FF34780u"],
    ["normals", "3.14159264", "3.1410"],
    ["functions", "select(value, 1e38, isBlownUp(size))", "value"],
    ["reduction", "a.mean + gap * q", "a.mean"],
  ])("%s", async (name, from, to) => {
    await expect(engineWith(rewriteShaders(from, to))).rejects.toMatchObject({
      code: "self-test-failed",
      message: expect.stringContaining(`${name}:`),
    });
  });

  test("and auto takes the CPU and says so", async () => {
    const engine = await engineWith(rewriteShaders("3.14159264", "3.1"), "auto");
    const result = await engine.price(SMALL);
    engine.destroy();
    expect([result.backend.kind, codesOf(result)]).toEqual(["cpu", ["gpu-not-trusted"]]);
    expectValue(result, blackScholesCall(BLACK_SCHOLES, 100));
  });
});

test("under auto, only a job whose kernel does not compile moves to the CPU, and says so", async () => {
  const devices = [];
  const engine = await engineWith((device) => devices.push(device), "auto");
  await engine.price(SMALL);
  rewriteShaders("fn main", "fn main fn")(devices[0]);
  const euler = { ...SMALL, method: { scheme: "euler" } };
  const results = [...(await engine.priceAll([SMALL, euler])), await engine.price(SMALL)];
  const levels = await engine.convergence(euler, { levels: 2, samples: 100 });
  engine.destroy();
  expect(results.map((result) => [result.backend.kind, codesOf(result)])).toEqual([
    ["gpu", []],
    ["cpu", ["kernel-on-cpu"]],
    ["gpu", []],
  ]);
  expectValue(results[1], blackScholesCall(BLACK_SCHOLES, 100));
  expect([levels.backend.kind, codesOf(levels)[0], engine.backend.kind]).toEqual([
    "cpu",
    "kernel-on-cpu",
    "gpu",
  ]);
});

describe("faults become typed errors", () => {
  async function expectFault(code, meddle, job = SMALL) {
    const devices = [];
    const engine = await engineWith((device) => {
      if (devices.push(device) > 1) meddle(device);
    });
    meddle(devices[0]);
    await expect(engine.price(job)).rejects.toMatchObject({ name: "MlmcError", code });
    engine.destroy();
  }

  test("a shader that does not compile", () =>
    expectFault("shader-error", rewriteShaders("fn main", "fn main fn")));

  test("a loop that a driver cuts short", () =>
    expectFault("lost-samples", rewriteShaders("break if !(step < task.steps)", "break if true"), JOB));

  test("a lack of memory", () =>
    expectFault("out-of-memory", (device) => {
      const scopes = [];
      wrap(device, "pushErrorScope", (push, filter) => push(scopes[scopes.push(filter) - 1]));
      wrap(device, "popErrorScope", (pop) =>
        scopes.pop() === "out-of-memory" ? pop().then(() => ({ message: "full" })) : pop(),
      );
    }));

  test("a device that is lost every time", () =>
    expectFault("device-lost", (device) => wrap(device.queue, "submit", () => device.destroy())));
});

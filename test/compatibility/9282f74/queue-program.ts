// Uses each export of `mlmc-webgpu/queue` in 9282f74, with every option. Its argument is the URL of an empty Redis.
import assert from "node:assert/strict";
import { createEngine, type Failure, type Job, MlmcError, type Pricer, type Result } from "mlmc-webgpu";
import { priceBook, readBook } from "mlmc-webgpu/book";
import {
  connectQueue,
  type Queue,
  type QueueOptions,
  runWorker,
  type WorkerOptions,
} from "mlmc-webgpu/queue";

const url = process.argv[2];
const call: Job = {
  id: "call",
  model: { type: "black-scholes", spot: 100, volatility: 0.2, rate: 0.05 },
  payoff: { type: "european", option: "call", strike: 100 },
  maturity: 1,
  epsilon: 0.1,
};
/** By the Black–Scholes formula. */
const CALL_VALUE = 10.4505836;

function checkCall(outcome: Result | Failure): void {
  assert(!("error" in outcome) && outcome.converged && outcome.id === "call");
  assert(Math.abs(outcome.value - CALL_VALUE) <= 3.5 * outcome.rmse, `${outcome.value} for ${CALL_VALUE}`);
}

const engine = await createEngine({ backend: "cpu", threads: 1 });
const stop = new AbortController();
const workerNotices: string[] = [];
const workerOptions: WorkerOptions = {
  signal: stop.signal,
  lockSeconds: 20,
  keepSeconds: 600,
  onNotice: (message) => workerNotices.push(message),
};
const working: Promise<void> = runWorker(url, engine, workerOptions);

const notices: string[] = [];
const queueOptions: QueueOptions = { outageSeconds: 30, onNotice: (message) => notices.push(message) };
const queue: Queue = await connectQueue(url, queueOptions);

const jobs = [call, { ...call, id: "bad", maturity: -1 }];
const ended: (Result | Failure)[] = [];
const outcomes = await queue.priceAll(jobs, {
  signal: new AbortController().signal,
  onProgress: ({ fraction }, index) => assert(fraction >= 0 && index >= 0),
  onResult(outcome, index) {
    ended[index] = outcome;
  },
});
const [priced, failed] = outcomes;
checkCall(priced);
assert("error" in failed);
assert.deepEqual([failed.id, failed.error.code, failed.error.field], ["bad", "invalid-job", "maturity"]);
assert.deepEqual(ended, outcomes);

const book = readBook("id,option,spot,strike,volatility,rate,maturity,epsilon\ncall,C,100,100,20%,5%,1,0.05");
checkCall((await priceBook(queue satisfies Pricer, book))[0]);

stop.abort();
await working;
engine.destroy();
assert.equal(typeof workerNotices[0], "string");

// With the worker gone, the stored results are all that there is.
notices.length = 0;
assert.deepEqual(await queue.priceAll(jobs), outcomes);
assert.equal(typeof notices[0], "string");

const reason = new Error("enough");
await assert.rejects(
  queue.priceAll(jobs, { signal: AbortSignal.abort(reason) }),
  (error) => error === reason,
);
await (queue.close() satisfies Promise<void>);
await assert.rejects(
  queue.priceAll(jobs),
  (error) => error instanceof MlmcError && error.code === "queue-failed",
);

// Neither call needs its options.
await (await connectQueue(url)).close();
await assert.rejects(
  runWorker("no URL", engine),
  (error) => error instanceof MlmcError && error.code === "invalid-option",
);

console.log("done");

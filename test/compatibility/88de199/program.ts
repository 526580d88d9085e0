// Uses each export of each entry point of 0.1.0, with every option, and reads every field as the type that it had.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import {
  type BackendInfo,
  type BookOptions,
  type Convergence,
  type ConvergenceLevel,
  type ConvergenceOptions,
  createEngine,
  type Engine,
  type EngineOptions,
  type EngineStatistics,
  type ErrorCode,
  type Estimate,
  type Failure,
  type Greek,
  type Job,
  type Level,
  type Method,
  MlmcError,
  type MlmcOptions,
  mlmc,
  type Path,
  type PathOptions,
  type PriceOptions,
  type Progress,
  price,
  type Rates,
  type Result,
  type RunOptions,
  type SamplePaths,
  type Sampler,
  type Samples,
  type SelfTestCheck,
  validateJob,
  type Warning,
} from "mlmc-webgpu";
import { type Book, type BookRow, priceBook, readBook, writeBook, writeResults } from "mlmc-webgpu/book";

const allOfType =
  <T>(type: string) =>
  (...values: T[]) => {
    assert(values.length > 0);
    for (const value of values) assert.equal(typeof value, type);
  };
const numbers = allOfType<number>("number");
const strings = allOfType<string>("string");
const booleans = allOfType<boolean>("boolean");

const checkLevel = (level: Level) =>
  numbers(level.level, level.samples, level.mean, level.variance, level.kurtosis, level.cost);
const checkRates = ({ alpha, beta, gamma }: Rates) =>
  numbers(...[alpha, beta, gamma].map((rate) => (rate === null ? 0 : rate)));
const checkWarning = ({ code, message }: Warning) => strings(code, message);

function checkBackend({ kind, adapter, software }: BackendInfo): void {
  assert.equal(kind satisfies "gpu" | "cpu", "cpu");
  strings(adapter);
  booleans(software);
}

function checkMethod(method: Method): void {
  strings(method.scheme, method.levyAreas, method.bridge, method.estimator, method.allocation);
  numbers(method.baseSteps, method.maxLevel);
  booleans(method.antithetic);
}

function checkEstimate(estimate: Estimate, due: number): void {
  assert(estimate.converged satisfies boolean);
  assert(Math.abs(estimate.value - due) <= 3.5 * estimate.epsilon, `${estimate.value} for ${due}`);
  numbers(estimate.standardError, estimate.bias, estimate.rmse, estimate.cost, estimate.plainCost);
  checkLevel(estimate.levels[0]);
  checkRates(estimate.rates);
  estimate.warnings.forEach(checkWarning);
}

/** By the Black–Scholes formula. */
const CALL_VALUE = 10.4505836;

function checkCall(outcome: Result | Failure): void {
  assert(!("error" in outcome));
  checkEstimate(outcome, CALL_VALUE);
  assert.equal(outcome.id satisfies string | number | undefined, "call");
  checkMethod(outcome.method);
  checkBackend(outcome.backend);
  numbers(outcome.seconds);
}

const call: Job = {
  id: "call",
  model: { type: "black-scholes", spot: 100, volatility: 0.2, rate: 0.05, dividend: 0 },
  payoff: { type: "european", option: "call", strike: 100 },
  maturity: 1,
  epsilon: 0.1,
  seed: 7,
  maxSeconds: 100,
  greeks: ["delta"],
  method: {
    scheme: "milstein",
    antithetic: false,
    levyAreas: "none",
    estimator: "mlmc",
    allocation: "adaptive",
    baseSteps: 1,
    maxLevel: 12,
  },
};
const badJob: Job = { ...call, maturity: -1 };
const { signal } = new AbortController();

// One job.

const progress: Progress[] = [];
const runOptions: RunOptions = { signal, onProgress: (sofar) => progress.push(sofar) };
const priceOptions: PriceOptions = { ...runOptions, backend: "cpu" };
const result: Result = await price(call, priceOptions);
checkCall(result);
numbers(progress[0].value, progress[0].fraction, progress[0].remainingSeconds ?? 0);
assert(result.greeks);
const delta: Greek = result.greeks.delta;
numbers(delta.value, delta.standardError, delta.bias);
assert.equal(delta.method satisfies "pathwise" | "finite-difference", "pathwise");

const validated = validateJob({ ...call, model: { ...call.model, volatility: 20 } });
checkMethod(validated.method);
checkWarning(validated.warnings[0]);

// Every kind of model and payoff, with every key.

const correlation = [
  [1, 0.5],
  [0.5, 1],
];
const models: Job["model"][] = [
  {
    type: "heston",
    spot: 100,
    rate: 0.05,
    dividend: 0.01,
    v0: 0.04,
    kappa: 2,
    theta: 0.04,
    sigma: 0.25,
    rho: -0.5,
  },
  { type: "clark-cameron", initial: [1, 100] },
  {
    type: "custom",
    state: { y: 1, S: 100 },
    parameters: { k: 2 },
    drift: { y: "-k * y", S: "rate * S" },
    diffusion: { y: ["1", "0"], S: ["0", "y"] },
    correlation,
    rate: 0.05,
    underlying: "S",
  },
];
const onOneAsset: Job["payoff"][] = [
  { type: "digital", option: "put", strike: 100, cash: 10 },
  { type: "asian", option: "call", strike: 100, average: "geometric", fixings: 4 },
  { type: "lookback", option: "call", runningMin: 90, fixings: 4 },
  { type: "lookback", option: "call", strike: 100, runningMax: 110 },
  { type: "barrier", option: "put", strike: 100, barrier: 120, kind: "up-and-in", rebate: 1, fixings: 4 },
  { type: "custom", expression: "maximum(S) - average(S)" },
];
const twoAssets: Job["model"] = {
  type: "black-scholes",
  spot: [110, 100],
  volatility: [0.3, 0.2],
  dividend: [0, 0.01],
  rate: 0.05,
  correlation,
};
const onTwoAssets: Job["payoff"][] = [
  { type: "best-of", option: "call", strike: 100 },
  { type: "worst-of", option: "put", strike: 100 },
  { type: "basket", option: "call", strike: 0, weights: [1, -1] },
];
const jobs: Job[] = [
  ...models.map((model) => ({ model, payoff: call.payoff, maturity: 1 })),
  ...onOneAsset.map((payoff) => ({ model: call.model, payoff, maturity: 1 })),
  ...onTwoAssets.map((payoff) => ({ model: twoAssets, payoff, maturity: 1 })),
  { ...call, id: 1, seed: "text", model: models[0], method: { levyAreas: "subsampled", bridge: "step" } },
];
for (const job of jobs) checkMethod(validateJob(job).method);

// Errors.

const codes: ErrorCode[] = [
  "invalid-job",
  "invalid-formula",
  "invalid-method",
  "invalid-option",
  "invalid-file",
  "invalid-operation",
  "no-gpu",
  "self-test-failed",
  "device-lost",
  "out-of-memory",
  "shader-error",
  "lost-samples",
  "worker-failed",
  "engine-destroyed",
];
assert.deepEqual(
  codes.filter((code) => new MlmcError(code, "").isBadInput),
  codes.slice(0, 5),
);
const made = new MlmcError("invalid-formula", "is odd", { field: "f", column: 2, cause: 1 });
assert.deepEqual([made.name, made.message, made.column, made.cause], ["MlmcError", "f: is odd", 2, 1]);
await assert.rejects(
  price(badJob),
  (error) => error instanceof MlmcError && error.code === "invalid-job" && error.field === "maturity",
);

// An engine.

const engineOptions: EngineOptions = { backend: "cpu", threads: 1, device: undefined };
const engine: Engine = await createEngine(engineOptions);
checkBackend(engine.backend);
assert.equal(engine.fallbackReason satisfies string | undefined, undefined);
const check: SelfTestCheck = engine.selfTest[0];
strings(check.name, check.detail);
booleans(check.passed);
checkCall(await engine.price({ ...call, method: result.method }, runOptions));

const ended = new Map<number, Result | Failure>();
const bookOptions: BookOptions = {
  signal,
  onProgress: ({ fraction }, index) => numbers(fraction, index),
  onResult: (outcome, index) => ended.set(index, outcome),
};
const [priced, failed] = await engine.priceAll([call, badJob], bookOptions);
checkCall(priced);
assert("error" in failed);
strings(failed.error.code satisfies ErrorCode, failed.error.message);
assert.equal(failed.error.field, "maturity");
assert.deepEqual([ended.get(0), ended.get(1)], [priced, failed]);

const convergenceOptions: ConvergenceOptions = { levels: 3, samples: 1000, signal, onProgress: numbers };
const report: Convergence = await engine.convergence(call, convergenceOptions);
const deepest: ConvergenceLevel = report.levels[3];
checkLevel(deepest);
numbers(deepest.fineMean, deepest.fineVariance, deepest.consistency, deepest.strongError, report.seconds);
checkRates(report.rates);
assert(report.id === "call" && report.rates.strong !== null && report.rates.strong > 0);
checkMethod(report.method);
checkBackend(report.backend);
report.warnings.forEach(checkWarning);

const lookback: Job = {
  model: { type: "clark-cameron" },
  payoff: { type: "lookback", option: "call" },
  maturity: 1,
};
const pathOptions: PathOptions = { level: 2, samples: 2, first: 5 };
const [, { fine, antithetic, coarse }]: SamplePaths[] = await engine.paths(lookback, pathOptions);
assert(antithetic && coarse);
for (const { times, values, extrema } of [fine, antithetic, coarse] satisfies Path[])
  numbers(times[1], values[1], extrema[0].start, extrema[0].end, extrema[0].value);

const statistics: EngineStatistics = engine.statistics;
numbers(
  statistics.kernels,
  statistics.pipelines,
  statistics.compileSeconds,
  statistics.readBacks,
  statistics.busySeconds,
);

// Books.

const csv = `id,desk,model,payoff,option,spot,strike,volatility,rate,maturity,epsilon
call,Flow,black-scholes,european,call,100,100,20%,5%,1,0.1
bad,Flow,black-scholes,european,call,many,100,20%,5%,1,0.1
`;
const book: Book = readBook(csv);
assert.deepEqual(readBook(new TextEncoder().encode(csv)).rows, book.rows);
strings(...book.columns, ...book.ownColumns, book.dialect.delimiter, book.dialect.decimalMark);
booleans(book.dialect.needsByteOrderMark);
const [good, bad]: BookRow[] = book.rows;
assert(good.job && good.id && bad.error);
checkMethod(validateJob(good.job satisfies Job).method);
numbers(good.line);
strings(good.id, good.own.desk, ...good.cells, bad.error.code, bad.error.message);
[...book.warnings, ...good.warnings].forEach(checkWarning);
const outcomes: (Result | Failure)[] = await priceBook(engine, book, bookOptions);
checkCall(outcomes[0]);
assert.match(writeBook(book, outcomes), /^call,Flow,.*,10\.\d+,/m);
assert.match(writeResults(outcomes), /^call,10\.\d+,/m);
engine.destroy();

// The controller alone, on levels whose means add up to 2.

const sampler: Sampler = async (level, count, first): Promise<Samples> =>
  level === 0
    ? Float64Array.from({ length: count }, (_, i) => 2 * ((first + i) % 2))
    : { mean: 2 ** -level, variance: 4 ** -level, kurtosis: 3 };
const mlmcOptions: MlmcOptions = {
  epsilon: 0.01,
  cost: (level) => 2 ** level,
  alpha: 1,
  estimator: "ml2r",
  allocation: "pilot",
  maxLevel: 20,
  maxSeconds: 100,
  signal,
  onProgress: ({ value }: Estimate) => numbers(value),
};
checkEstimate(await mlmc(sampler, mlmcOptions), 2);

// The entries that are JSON.

const require = createRequire(import.meta.url);
assert.deepEqual(require("mlmc-webgpu/job.schema.json").required, ["model", "payoff", "maturity"]);
assert.equal(require("mlmc-webgpu/package.json").name, "mlmc-webgpu");

console.log("done");

// Uses each export of 9282f74 that needs no Redis, with every option but `device`, and reads every field as the type
// that it had.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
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
  type Pricer,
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
import {
  type Book,
  type BookRow,
  type OpenedBook,
  openBook,
  priceBook,
  type ReadOptions,
  readBook,
  type Totals,
  totalsOf,
  writeBook,
  writeResults,
} from "mlmc-webgpu/book";

function numbers(...values: number[]): void {
  for (const value of values) assert(Number.isFinite(value), `${value} is no number`);
}
function strings(...values: string[]): void {
  for (const value of values) assert.equal(typeof value, "string");
}
function booleans(...values: boolean[]): void {
  for (const value of values) assert.equal(typeof value, "boolean");
}
function near(value: number, due: number, bound: number): void {
  assert(Math.abs(value - due) <= bound, `${value} for ${due}`);
}
const hasCode = (code: ErrorCode) => (error: unknown) => error instanceof MlmcError && error.code === code;

function checkLevel({ level, samples, mean, variance, kurtosis, gain, cost }: Level): void {
  numbers(level, samples, mean, variance, kurtosis, gain, cost);
}
function checkRates({ alpha, beta, gamma }: Rates): void {
  numbers(...[alpha, beta, gamma].filter((rate) => rate !== null));
}
function checkBackend({ kind, adapter, software }: BackendInfo): void {
  assert(["gpu", "cpu"].includes(kind satisfies "gpu" | "cpu"));
  strings(adapter);
  booleans(software);
}
function checkMethod(method: Method): void {
  strings(
    method.scheme,
    method.sampling,
    method.estimator,
    method.levyAreas,
    method.bridge,
    method.allocation,
  );
  numbers(method.baseSteps, method.maxLevel);
  booleans(method.antithetic, method.upperBound ?? false);
}
function checkWarnings(warnings: Warning[], ...codes: Warning["code"][]): void {
  assert.deepEqual(
    warnings.map(({ code }) => code),
    codes,
  );
  strings(...warnings.map(({ message }) => message));
}
function checkEstimate(estimate: Estimate, due: number): void {
  assert(estimate.converged satisfies boolean);
  assert(estimate.rmse <= estimate.epsilon);
  near(estimate.value, due, 3.5 * estimate.epsilon);
  numbers(estimate.standardError, estimate.bias, estimate.cost, estimate.plainCost);
  checkLevel(estimate.levels[0]);
  checkRates(estimate.rates);
  strings(...estimate.warnings.map(({ message }) => message));
}

/** By the Black–Scholes formula. `inTheMoney` is the chance that the call pays. */
const CALL = { value: 10.4505836, delta: 0.6368307, vega: 37.524, inTheMoney: 0.5596177 };

function checkCall(outcome: Result | Failure): void {
  assert(!("error" in outcome));
  checkEstimate(outcome, CALL.value);
  assert.equal(outcome.id satisfies string | number | undefined, "call");
  near(outcome.impliedVolatility ?? Number.NaN, 0.2, (3.5 * outcome.epsilon) / CALL.vega);
  checkMethod(outcome.method);
  checkBackend(outcome.backend);
  numbers(outcome.seconds);
}

const model = { type: "black-scholes", spot: 100, volatility: 0.2, rate: 0.05 } as const;
const call: Job = {
  $schema: "./node_modules/mlmc-webgpu/dist/job.schema.json",
  id: "call",
  model,
  payoff: { type: "european", option: "call", strike: 100 },
  valuationDate: "2026-12-18",
  maturity: "2027-12-18",
  epsilon: 0.1,
  seed: 7,
  maxSeconds: 100,
  greeks: ["delta"],
  method: {
    scheme: "milstein",
    sampling: "random",
    estimator: "mlmc",
    antithetic: false,
    levyAreas: "none",
    bridge: "subinterval",
    allocation: "adaptive",
    upperBound: false,
    baseSteps: 1,
    maxLevel: 12,
  },
};
const badJob: Job = { ...call, id: 2, maturity: -1 };
const { signal } = new AbortController();
const reason = new Error("enough");
const aborted = { signal: AbortSignal.abort(reason) };
const isReason = (error: unknown) => error === reason;

// One job.

const progress: Progress[] = [];
const runOptions: RunOptions = { signal, onProgress: (sofar) => progress.push(sofar) };
const priceOptions: PriceOptions = { ...runOptions, backend: "cpu" };
const result: Result = await price(call, priceOptions);
checkCall(result);
assert.equal(result.backend.kind, "cpu");
numbers(progress[0].value, progress[0].fraction, progress[0].remainingSeconds ?? 0);
await assert.rejects(price(call, aborted), isReason);

// A job may be `as const`, and one that asks for Greeks has them with no check.
const frozen = {
  id: "call",
  model,
  payoff: { type: "european", option: "call", strike: 100 },
  maturity: "1Y",
  epsilon: 0.1,
  greeks: ["delta", "gamma"],
} as const;
const delta: Greek = (await price(frozen)).greeks.delta;
near(delta.value, CALL.delta, 4 * delta.standardError + delta.bias);
assert.equal(delta.method satisfies "pathwise" | "finite-difference", "pathwise");

const validated: { method: Method; warnings: Warning[] } = validateJob({
  ...frozen,
  model: { ...model, rate: 5 },
} as unknown);
checkMethod(validated.method);
checkWarnings(validated.warnings, "looks-like-percent");

// Every kind of model and payoff, with every key, and every choice of method.

const curve = { times: [0.5, "9M", "2028-06-19"], values: [0.04, 0.05, 0.05] };
const market = {
  rate: curve,
  dividend: curve,
  cashDividends: [
    { time: 0.25, amount: 1 },
    { time: "6M", amount: 1 },
  ],
  jumps: { intensity: 1, mean: -0.1, volatility: 0.15 },
};
const correlation = [
  [1, 0.5],
  [0.5, 1],
];
const variance = { v0: 0.04, kappa: 2, theta: 0.04, sigma: 0.25, rho: -0.5 };
const heston: Job["model"] = { type: "heston", spot: 100, rate: 0.05, dividend: 0.01, ...variance };
const models: Job["model"][] = [
  { type: "black-scholes", spot: 100, volatility: curve, ...market },
  { type: "heston", spot: 100, ...variance, ...market },
  { type: "clark-cameron", initial: [1, 100] },
  {
    type: "custom",
    state: { y: 1, S: 100 },
    parameters: { k: 2 },
    tables: { line: { x: [0, 1], values: [1, 2] }, grid: { x: [0, 1], y: [0, 1], values: correlation } },
    drift: { y: 0, S: "k * line(t)" },
    diffusion: { y: [1, 0], S: ["0", "grid(t, y)"] },
    correlation,
    rate: 0.05,
    underlying: "S",
  },
];
const rule = { every: "3M", from: 0.25, until: "2027-09-20" };
const terms = { option: "put", strike: 100 } as const;
const onOneAsset: Job["payoff"][] = [
  { type: "american", ...terms, exercise: rule },
  { type: "digital", ...terms, cash: 10 },
  { type: "asian", ...terms, average: "geometric", fixings: [0.5, "9M"], pastFixings: [98] },
  { type: "asian", option: "call", average: "arithmetic" },
  { type: "lookback", option: "call", runningMin: 90, fixings: 4 },
  { type: "lookback", option: "call", strike: 100, runningMax: 110 },
  { type: "barrier", ...terms, kind: "down-and-out", barrier: 80, rebate: 1, rebateAt: "hit", fixings: rule },
  { type: "barrier", ...terms, kind: "down-and-in", barrier: 80, rebateAt: "maturity" },
  { type: "barrier", ...terms, kind: "up-and-out", barrier: 120 },
  { type: "barrier", ...terms, kind: "up-and-in", barrier: 120 },
  { type: "double-barrier", ...terms, kind: "knock-out", lower: 80, upper: 120, rebate: 1, rebateAt: "hit" },
  { type: "double-barrier", ...terms, kind: "knock-in", lower: 80, upper: 120, fixings: 4 },
  { type: "custom", expression: "maximum(S) - average(S)" },
  { type: "custom", expression: 1 },
  {
    type: "contract",
    parameters: { coupon: 4 },
    variables: { start: "S", paid: 0 },
    events: [
      {
        at: ["3M", 0.5],
        with: { level: [1, 0.9] },
        lag: "2D",
        do: ["paid = S > level * start", "stop if paid"],
      },
      { at: rule, lag: 0.01, do: ["pay coupon"] },
      { at: "maturity", do: ["pay S"] },
    ],
    report: ["paid"],
  },
];
const twoAssets: Job["model"] = {
  type: "black-scholes",
  spot: [110, 100],
  volatility: [0.3, curve],
  dividend: [curve, 0.01],
  rate: 0.05,
  correlation,
};
const onTwoAssets: Job["payoff"][] = [
  { type: "best-of", ...terms, exercise: 4 },
  { type: "worst-of", ...terms, exercise: ["6M", 1] },
  { type: "basket", ...terms, weights: [1, -1], exercise: rule },
];
const methods: Job["method"][] = [
  { scheme: "auto", sampling: "auto" },
  { scheme: "euler", estimator: "ml2r" },
  { scheme: "milstein", levyAreas: "subsampled", bridge: "step" },
  { scheme: "ninomiya-victoir", antithetic: true, allocation: "pilot" },
  { scheme: "qe", estimator: "single-level" },
  { scheme: "exact-variance", sampling: "sobol" },
];
const times = { valuationDate: "2026-12-18", maturity: 1 };
const jobs: Job[] = [
  ...models.map((each) => ({ ...times, model: each, payoff: call.payoff })),
  ...onOneAsset.map((payoff) => ({ ...times, model, payoff })),
  ...onTwoAssets.map((payoff) => ({ ...times, model: twoAssets, payoff })),
  ...methods.map((method) => ({ ...times, model: heston, payoff: call.payoff, method })),
  { ...call, seed: "text", method: { scheme: "exact" } },
];
for (const job of jobs) checkMethod(validateJob(job).method);

// Errors.

const badInput: ErrorCode[] = [
  "invalid-job",
  "invalid-formula",
  "invalid-method",
  "invalid-option",
  "invalid-file",
];
const faults: ErrorCode[] = [
  "invalid-operation",
  "no-gpu",
  "self-test-failed",
  "device-lost",
  "out-of-memory",
  "shader-error",
  "lost-samples",
  "worker-failed",
  "queue-failed",
  "engine-destroyed",
];
assert.deepEqual(
  [...badInput, ...faults].filter((code) => new MlmcError(code, "").isBadInput),
  badInput,
);
const made = new MlmcError("invalid-formula", "is odd", { field: "f", column: 2, cause: reason });
assert(made instanceof Error);
assert.deepEqual(
  [made.name, made.code, made.message, made.field, made.column, made.cause],
  ["MlmcError", "invalid-formula", "f: is odd", "f", 2, reason],
);
await assert.rejects(price(badJob), { code: "invalid-job", field: "maturity", isBadInput: true });
assert.throws(() => validateJob({ ...call, payoff: { type: "custom", expression: "S + unknown" } }), {
  code: "invalid-formula",
  field: "payoff.expression",
  column: 5,
});
assert.throws(() => validateJob({ ...call, method: { scheme: "qe" } }), hasCode("invalid-method"));
await assert.rejects(createEngine({ threads: 0 }), hasCode("invalid-option"));
assert.throws(() => readBook(""), hasCode("invalid-file"));

// An engine.

for (const automatic of [await createEngine(), await createEngine({ backend: "auto" })]) {
  const { backend, fallbackReason } = automatic;
  assert.equal(
    typeof (fallbackReason satisfies string | undefined),
    backend.kind === "cpu" ? "string" : "undefined",
  );
  automatic.destroy();
}

const engineOptions: EngineOptions = { backend: "cpu", threads: 1 };
const opened = await createEngine(engineOptions);
const engine: Engine = opened;
checkBackend(engine.backend);
const check: SelfTestCheck = engine.selfTest[0];
strings(check.name, check.detail);
assert(check.passed satisfies boolean);
checkCall(await engine.price({ ...call, method: result.method }, runOptions));
await assert.rejects(engine.price(call, aborted), isReason);

numbers((await opened.price(frozen)).greeks.gamma.value);
checkCall((await opened.priceAll([frozen] as const))[0]);
assert.equal((await opened.convergence(frozen, { samples: 100 })).levels.length, 7);
assert.equal((await opened.paths(frozen)).length, 1);

const { report } = await engine.price({
  model,
  payoff: {
    type: "contract",
    variables: { paid: 0 },
    events: [{ at: "maturity", do: ["paid = S > 100", "pay paid"] }],
    report: ["paid"],
  },
  maturity: 1,
  epsilon: 0.01,
});
assert(report);
near(report.paid.value, CALL.inTheMoney, 4 * report.paid.standardError);

const { exercise, method: bounded } = await engine.price({
  model,
  payoff: { type: "american", option: "put", strike: 110, exercise: 3 },
  maturity: 1,
  epsilon: 0.2,
  method: { upperBound: true },
});
assert(exercise?.upper && bounded.upperBound);
numbers(
  exercise.lower.value,
  exercise.lower.standardError,
  exercise.upper.value,
  exercise.upper.standardError,
);
assert(exercise.probability > 0 && exercise.probability < 1);

const ended = new Map<number, Result | Failure>();
const underWay = new Set<number>();
const bookOptions: BookOptions = {
  signal,
  onProgress({ fraction }, index) {
    numbers(fraction);
    underWay.add(index);
  },
  onResult: (outcome, index) => ended.set(index, outcome),
};
const [priced, failed] = await engine.priceAll([call, badJob], bookOptions);
checkCall(priced);
assert("error" in failed);
strings(failed.error.message);
assert.deepEqual(
  [failed.id, failed.error.code satisfies ErrorCode, failed.error.field],
  [2, "invalid-job", "maturity"],
);
assert.deepEqual([ended.get(0), ended.get(1), [...underWay]], [priced, failed, [0]]);
await assert.rejects(engine.priceAll([call], aborted), isReason);

const fractions: number[] = [];
const convergenceOptions: ConvergenceOptions = {
  levels: 3,
  samples: 1000,
  signal,
  onProgress: (fraction) => fractions.push(fraction),
};
const convergence: Convergence = await engine.convergence(call, convergenceOptions);
const deepest: ConvergenceLevel = convergence.levels[3];
assert.deepEqual([convergence.id, convergence.levels.length, deepest.samples], ["call", 4, 1000]);
checkLevel(deepest);
numbers(deepest.fineMean, deepest.fineVariance, deepest.consistency, deepest.strongError);
numbers(convergence.seconds, convergence.rates.strong ?? Number.NaN, fractions[0]);
checkRates(convergence.rates);
checkMethod(convergence.method);
checkBackend(convergence.backend);
strings(...convergence.warnings.map(({ code }) => code));
await assert.rejects(engine.convergence(call, aborted), isReason);

const lookback: Job = {
  model: { type: "clark-cameron" },
  payoff: { type: "lookback", option: "call" },
  maturity: 1,
  method: { baseSteps: 1 },
};
const pathOptions: PathOptions = { level: 2, samples: 2, first: 5 };
const [, second]: SamplePaths[] = await engine.paths(lookback, pathOptions);
assert.deepEqual(await engine.paths(lookback, { level: 2, first: 6 }), [second]);
const { fine, antithetic, coarse } = second;
assert(antithetic && coarse);
assert.deepEqual(fine.times, [0, 0.25, 0.5, 0.75, 1]);
for (const { times, values, extrema } of [fine, antithetic, coarse] satisfies Path[])
  numbers(times[1], values[1], extrema[0].start, extrema[0].end, extrema[0].value);

const { kernels, pipelines, compileSeconds, readBacks, busySeconds }: EngineStatistics = engine.statistics;
numbers(kernels, pipelines, compileSeconds, readBacks, busySeconds);

// Books.

const csv = `Trade ID,Desk,Buy/Sell,Qty,C/P,Spot,Level,Vol (%),Rate,Expiry,Kind,Greeks,Epsilon
call,Flow,Sell,10,C,100,100,20,5%,2027-12-18,listed,delta,0.1
bad,Flow,Buy,10,C,many,100,20,5%,1,listed,,0.1
Total,,,0,,,,,,,,,
`;
const readOptions: ReadOptions = { columns: { Level: "strike", Kind: "none" }, valuationDate: "2026-12-18" };
const book: OpenedBook = readBook(csv, readOptions);
const bytes: Uint8Array = new TextEncoder().encode(csv);
for (const same of [
  readBook(bytes, readOptions),
  await openBook(csv, readOptions),
  await openBook(bytes, readOptions),
])
  assert.deepEqual(same.rows, book.rows);
assert.deepEqual(book.ownColumns, ["Desk", "Buy/Sell", "Qty", "Kind"]);
assert.deepEqual([book.columns[6], book.dialect.delimiter, book.dialect.decimalMark], ["Level", ",", "."]);
booleans(book.dialect.needsByteOrderMark);
const { columns, assumed, totalLines } = book.reading;
assert.deepEqual([columns[6].header, columns[6].key, columns[1].key], ["Level", "strike", undefined]);
assert.deepEqual([assumed.model, assumed.payoff, totalLines], ["black-scholes", "european", [4]]);

const [good, bad]: BookRow[] = book.rows;
assert(good.job && bad.error);
checkMethod(validateJob(good.job satisfies Job).method);
assert.deepEqual(
  [good.line, good.id, good.quantity, good.own.Desk, good.cells[2]],
  [2, "call", -10, "Flow", "Sell"],
);
assert.deepEqual([bad.error.code, bad.error.field], ["invalid-job", "model.spot"]);
strings(bad.error.message);
checkWarnings([...book.warnings, ...good.warnings]);

// `readBook` suits `map`, though that hands it an index in place of options.
const plain = "option,spot,strike,volatility,rate,maturity\nC,100,100,20%,5%,1";
const [mapped]: Book[] = [plain].map(readBook);
assert.equal(mapped.rows.length, 1);

// The program runs in the checkout's root.
const workbook = readFileSync("test/compatibility/9282f74/workbook.xlsx");
const { reading, warnings } = await openBook(workbook);
assert.deepEqual([reading.sheet, reading.sheets], ["Equities", ["Equities", "Exotics"]]);
checkWarnings(warnings, "other-sheets");
assert.equal((await openBook(workbook, { sheet: "Exotics" })).reading.sheet, "Exotics");

// A pricer and a book may be the caller's own.
const pricer: Pricer = { priceAll: (list, options) => engine.priceAll(list, options) };
const ownBook: Book = {
  rows: book.rows,
  columns: book.columns,
  ownColumns: book.ownColumns,
  warnings: [],
  dialect: { delimiter: ";", decimalMark: ",", needsByteOrderMark: false },
};
ended.clear();
const outcomes = await priceBook(engine, book, bookOptions);
assert.equal(ended.size, 2);
const [sold] = outcomes;
checkCall(sold);
assert(!("error" in sold));
assert.equal(sold.position satisfies number | undefined, -10 * sold.value);
checkCall((await priceBook(pricer, ownBook))[0]);

const totals: Totals | undefined = totalsOf(book, outcomes);
assert(totals);
assert(totals.converged satisfies boolean);
near(totals.position.value, -10 * CALL.value, 3.5 * totals.position.rmse);
for (const { value, standardError, bias, rmse, rows } of [totals.position, totals.greeks.delta]) {
  numbers(value, standardError, bias, rmse);
  assert.equal(rows, 1);
}
assert.equal(totalsOf(mapped, [sold]), undefined);

assert.match(writeBook(book, outcomes), /^call,Flow,.*,0\.1,10\.\d+,/m);
assert.match(writeBook(ownBook, outcomes), /^call;Flow;.*;10,\d+;/m);
assert.match(
  writeResults([sold, { id: 3, error: { message: "withdrawn" } }]),
  /^call,10\.\d+,.*\n3,.*withdrawn/m,
);

engine.destroy();
await assert.rejects(engine.price(call), hasCode("engine-destroyed"));

// The controller alone, on levels whose means add up to 2.

const moments = (level: number): Samples => ({ mean: 2 ** -level, variance: 4 ** -level, kurtosis: 3 });
const sampler: Sampler = async (level, count, first) =>
  level === 0 ? Float64Array.from({ length: count }, (_, i) => 2 * ((first + i) % 2)) : moments(level);
const estimates: Estimate[] = [];
const mlmcOptions: MlmcOptions = {
  epsilon: 0.01,
  cost: (level) => 3 * 2 ** level,
  alpha: 1,
  estimator: "ml2r",
  allocation: "pilot",
  maxLevel: 20,
  maxSeconds: 100,
  signal,
  onProgress: (estimate) => estimates.push(estimate),
};
const estimate = await mlmc(sampler, mlmcOptions);
checkEstimate(estimate, 2);
assert.deepEqual([estimate.epsilon, estimate.levels[0].cost], [0.01, 3]);
numbers(estimates[0].value);
checkEstimate(await mlmc((level) => ({ mean: 2 ** -level, variance: 4 ** -level })), 2);
const shallow = await mlmc(moments, {
  epsilon: 0.01,
  estimator: "mlmc",
  allocation: "adaptive",
  maxLevel: 3,
});
assert(!shallow.converged);
checkWarnings(shallow.warnings, "max-level");
await assert.rejects(mlmc(sampler, aborted), isReason);

// The entries that are JSON.

const require = createRequire(import.meta.url);
assert.deepEqual(require("mlmc-webgpu/job.schema.json").required, ["model", "payoff", "maturity"]);
assert.equal(require("mlmc-webgpu/package.json").name, "mlmc-webgpu");

console.log("done");

import alea from "seedrandom/lib/alea.js";
import { factsOf } from "../analysis/facts.ts";
import { timelineOf } from "../analysis/timeline.ts";
import { MlmcError } from "../base/errors.ts";
import type { Warning } from "../base/warning.ts";
import { joined } from "../compiler/formula/traverse.ts";
import { maturityNumbers, type Series } from "../market/dates.ts";
import { MODELS } from "../models/index.ts";
import type { Model, ModelType } from "../models/model.ts";
import { brokenAtStart } from "../models/probe.ts";
import { SCHEMES } from "../models/schemes/index.ts";
import type { Payoff, PayoffType } from "../products/payoff.ts";
import { PAYOFFS } from "../products/payoffs/index.ts";
import { chooseSampling } from "../sampling/choose.ts";
import type { Method } from "../schema/method.ts";
import { type JobNumber, numbersIn } from "../schema/numbers.ts";
import type { Structure } from "../simulate/structure.ts";
import { type Analysed, chooseMethod, coarsestSteps, mayUseLogs } from "./choose-method.ts";
import { noticesOf } from "./notices.ts";
import { parseJob } from "./parse.ts";
import { type Job, jobSchema, type ValidJob } from "./schema.ts";

/** A job that is known to be sound, split into a structure, from which kernels are built, and their numbers. */
export interface PreparedJob extends Analysed {
  structure: Structure;
  method: Method;
  key: readonly [number, number];
  notices: Warning[];
  /** The payoff's standard deviation, once paths have shown it. */
  deviation?: number;
}

/** The Philox key. The seeds 7 and "7" are the same, as a command line cannot tell them apart. */
export function keyOf(seed: string | number = 0): [number, number] {
  const random = alea(String(seed));
  return [random.int32() >>> 0, random.int32() >>> 0];
}

function refuseBadStart(model: Model, payoff: Payoff): void {
  const broken = brokenAtStart(model, payoff.numbers, [...model.dynamics.checks, ...payoff.contract.checks]);
  if (!broken) return;
  const { kind, field, column } = broken;
  const problem = kind === "log" ? "the log of a number that is not positive" : "a root of a negative number";
  const message = `takes ${problem}${column ? ` at column ${column}` : ""}, in the initial state. Change the one or the other.`;
  throw new MlmcError("invalid-formula", message, { field, column });
}

function modelOf(job: ValidJob, given: JobNumber[]): Model {
  const { maturity, valuationDate } = job;
  const { build } = MODELS.find(({ type }) => type === job.model.type) as ModelType<ValidJob["model"]>;
  return build(job.model, {
    maturity,
    valuationDate,
    numbers: joined(new Map(given.map(({ path, value }) => [path, value])), maturityNumbers(maturity)),
    mayUseLogs: mayUseLogs(job.method),
    movesCorrelation: job.greeks.some((name) => name.startsWith("model.correlation")),
  });
}

function payoffOf({ payoff, maturity, valuationDate }: ValidJob, model: Model): Payoff {
  const { build } = PAYOFFS.find(({ type }) => type === payoff.type) as PayoffType<typeof payoff>;
  return build(payoff, { model, maturity, valuationDate });
}

function withMethod(job: ValidJob, model: Model, payoff: Payoff): Omit<PreparedJob, "notices"> {
  const problem = { model, payoff, maturity: job.maturity, numbers: joined(model.numbers, payoff.numbers) };
  const timeline = timelineOf(problem);
  const analysed = { job, ...problem, timeline, facts: factsOf(problem, timeline) };
  const method = chooseMethod(analysed);
  const { scheme, antithetic, levyAreas, bridge } = method;
  const structure = {
    model: model.dynamics,
    contract: payoff.contract,
    scheme: SCHEMES[scheme],
    coupling: { antithetic, levyAreas, bridge },
  };
  return { method, structure, key: keyOf(job.seed), ...analysed };
}

export function prepare(input: unknown): PreparedJob {
  const job = parseJob(input);
  const given = numbersIn(jobSchema, job);
  const model = modelOf(job, given);
  const payoff = payoffOf(job, model);
  refuseBadStart(model, payoff);
  const prepared = withMethod(job, model, payoff);
  return { notices: noticesOf(prepared, given, (input as Job).maturity), ...prepared };
}

/** The same job, with its contract's events on other dates. */
export function withSchedules(
  { job, model, payoff, notices }: PreparedJob,
  schedules: Series[],
): PreparedJob {
  return { notices, ...withMethod(job, model, { ...payoff, schedules }) };
}

/** The job with the sampling and steps that suit a deviation which paths have shown. */
export function withDeviation<Prepared extends PreparedJob>(prepared: Prepared, deviation: number): Prepared {
  const { sampling, leastSteps } = chooseSampling(prepared.job, prepared.facts, deviation);
  const baseSteps = coarsestSteps(prepared, prepared.structure.scheme, leastSteps);
  return { ...prepared, deviation, method: { ...prepared.method, sampling, baseSteps } };
}

/** For `convergence` and `paths`: the coarsest level 0, on random numbers unless the job asks for Sobol points. */
export function forStudy<Prepared extends PreparedJob>(prepared: Prepared): Prepared {
  const { job, method, structure } = prepared;
  const sampling = job.method.sampling === "sobol" ? method.sampling : "random";
  return {
    ...prepared,
    method: { ...method, sampling, baseSteps: coarsestSteps(prepared, structure.scheme) },
  };
}

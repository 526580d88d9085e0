import alea from "seedrandom/lib/alea.js";
import { briefConditions } from "../analysis/brief-conditions.ts";
import { timelineOf } from "../analysis/timeline.ts";
import { MlmcError } from "../base/errors.ts";
import type { Warning } from "../base/warning.ts";
import { joined, type Numbers } from "../compiler/formula/traverse.ts";
import { type GreekPlan, type Lessons, planGreeks } from "../estimate/greeks/plan.ts";
import { GIVEN_MATURITY, MATURITY } from "../models/clock.ts";
import { brokenAtStart } from "../models/probe.ts";
import { chooseSampling } from "../sampling/choose.ts";
import type { Method } from "../schema/method.ts";
import type { Timeline } from "../simulate/grid.ts";
import type { Branching } from "../simulate/level.ts";
import type { Rights } from "../simulate/simulation.ts";
import type { Problem } from "../simulate/structure.ts";
import { chooseMethod, stepsNeeded } from "./choose-method.ts";
import { maturityNotices, noticesOf } from "./notices.ts";
import { parseJob } from "./parse.ts";
import type { Job, ValidJob } from "./schema.ts";

/** A job that is known to be sound, as formulas and their numbers. */
export interface PreparedJob {
  job: ValidJob;
  problem: Problem;
  method: Method;
  timeline: Timeline;
  greeks: GreekPlan["greeks"];
  numbers: Numbers;
  key: readonly [number, number];
  notices: Warning[];
  /** The payoff's standard deviation, once paths have shown it. */
  deviation?: number;
  /** Set if paths on Sobol points are to branch where the contract may stop. */
  branching?: Branching;
  /** Set with the policy of a job that has early exercise. */
  rights?: Rights;
}

/** The Philox key. The seeds 7 and "7" are the same, as a command line cannot tell them apart. */
export function keyOf(seed: string | number = 0): [number, number] {
  const random = alea(String(seed));
  return [random.int32() >>> 0, random.int32() >>> 0];
}

function refuseBadStart({ model, payoff }: Problem): void {
  const broken = brokenAtStart(model, payoff.numbers, [...model.checks, ...payoff.contract.checks]);
  if (!broken) return;
  const { kind, field, column } = broken;
  const problem = kind === "log" ? "the log of a number that is not positive" : "a root of a negative number";
  const message = `takes ${problem}${column ? ` at column ${column}` : ""}, in the initial state. Change the one or the other.`;
  throw new MlmcError("invalid-formula", message, { field, column });
}

/** The steps of the coarsest level 0 that the job could have, with at least `least` if they are free. */
export function coarsestSteps({ job, problem, timeline }: PreparedJob, least?: number): number {
  return Math.max(job.method.baseSteps ?? stepsNeeded(problem, timeline, least), timeline.ends.length);
}

/** The job with the sampling and steps that suit a deviation which paths have shown. */
export function withDeviation(prepared: PreparedJob, deviation: number): PreparedJob {
  const { job, problem, timeline, method } = prepared;
  const { sampling, leastSteps } = chooseSampling(job, problem, timeline, deviation);
  return {
    ...prepared,
    deviation,
    method: { ...method, sampling, baseSteps: coarsestSteps(prepared, leastSteps) },
  };
}

/** For a call that studies the levels: it starts from the coarsest, on random numbers unless the job asks for others. */
export function forStudy(prepared: PreparedJob): PreparedJob {
  const { job, method } = prepared;
  const sampling = job.method.sampling === "sobol" ? method.sampling : "random";
  return { ...prepared, method: { ...method, sampling, baseSteps: coarsestSteps(prepared) } };
}

/** The parts of a job that depend on the recipes of its Greeks. `timeline` is that of the job without them. */
export function withGreeks(
  job: ValidJob,
  problem: Problem & { method: Method },
  timeline: Timeline,
  lessons?: Lessons,
) {
  const { model, payoff, method } = problem;
  const { greeks, numbers, variations } = planGreeks(job.greeks, problem, timeline, lessons);
  const hasSwitches = model.timetable.formulas.length + payoff.contract.formulas.length > 0;
  const shared =
    hasSwitches && variations.length > 0 ? timelineOf(problem, job.maturity, variations) : timeline;
  return {
    greeks,
    timeline: shared,
    method: shared.ends.length > method.baseSteps ? { ...method, baseSteps: shared.ends.length } : method,
    numbers: joined(numbers, model.numbers, payoff.numbers)
      .set(MATURITY.name, job.maturity)
      .set(GIVEN_MATURITY.name, job.maturity),
  };
}

/** The dates that first stand for exercise at any time. Training shows if more are needed. */
export const FIRST_DATES_FOR_ANY_TIME = 16;

export function prepare(input: unknown): PreparedJob {
  const prepared = prepareValid(parseJob(input), FIRST_DATES_FOR_ANY_TIME);
  prepared.notices.unshift(...maturityNotices(prepared.job, (input as Job).maturity));
  return prepared;
}

export function prepareValid(job: ValidJob, datesForAnyTime: number): PreparedJob {
  const { problem, timeline } = chooseMethod(job, datesForAnyTime);
  refuseBadStart(problem);
  const notices = noticesOf(job, problem, problem.method, stepsNeeded(problem, timeline));
  notices.push(...briefConditions(problem, timeline));
  return { job, problem, key: keyOf(job.seed), notices, ...withGreeks(job, problem, timeline) };
}

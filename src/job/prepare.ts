import alea from "seedrandom/lib/alea.js";
import { MlmcError } from "../errors.ts";
import type { Numbers } from "../formula/traverse.ts";
import { type GreekPlan, planGreeks } from "../greeks/plan.ts";
import { MATURITY } from "../models/model.ts";
import { probeStart } from "../models/probe.ts";
import type { Problem } from "../paths/simulation.ts";
import type { Method, ValidJob } from "../schema/job.ts";
import { parseJob } from "../schema/parse.ts";
import type { Warning } from "../warning.ts";
import { chooseMethod, stepsNeeded } from "./choose-method.ts";
import { noticesOf } from "./notices.ts";

/** A job that is known to be sound, as formulas and their numbers. */
export interface PreparedJob {
  job: ValidJob;
  problem: Problem;
  method: Method;
  greeks: GreekPlan["greeks"];
  numbers: Numbers;
  key: readonly [number, number];
  notices: Warning[];
}

/** The Philox key. The seeds 7 and "7" are the same, as a command line cannot tell them apart. */
export function keyOf(seed: string | number = 0): [number, number] {
  const random = alea(String(seed));
  return [random.int32() >>> 0, random.int32() >>> 0];
}

function refuseBadStart({ model, payoff }: Problem): void {
  const start = probeStart(model);
  const broken = [...(model.checks ?? []), ...(payoff.pathChecks ?? [])].find(
    ({ violated }) => start(violated) > 0,
  );
  if (!broken) return;
  const { kind, field, column } = broken;
  const problem = kind === "log" ? "the log of a number that is not positive" : "a root of a negative number";
  const message = `takes ${problem}${column ? ` at column ${column}` : ""}, in the initial state. Change the one or the other.`;
  throw new MlmcError("invalid-formula", message, { field, column });
}

export function prepare(input: unknown): PreparedJob {
  const job = parseJob(input);
  const { model, payoff, scheme, method } = chooseMethod(job);
  const problem = { model, payoff, scheme, method };
  refuseBadStart(problem);
  const { greeks, numbers } = planGreeks(job.greeks, problem, job.maturity);
  for (const [name, value] of model.numbers) numbers.set(name, value);
  for (const [key, value] of Object.entries(payoff.numbers))
    if (value !== undefined) numbers.set(`payoff.${key}`, value);
  numbers.set(MATURITY.name, job.maturity);
  const notices = noticesOf(job, problem, method, stepsNeeded(job, scheme, model, payoff));
  return { job, problem, method, greeks, numbers, key: keyOf(job.seed), notices };
}

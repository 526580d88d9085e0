// Early exercise: a policy is trained, frozen, and then priced on fresh paths like any other contract. No policy
// beats the best, so what this one loses is a bias, and the error bar takes it in.

import type { Warning } from "../../base/warning.ts";
import { LARGEST_BIAS_SHARE } from "../controller/thresholds.ts";
import type { Greek } from "../greeks/types.ts";
import { priceRun } from "../price.ts";
import type { Result, RunOptions } from "../result.ts";
import type { Run } from "../run.ts";
import type { Runner } from "../runner.ts";
import { dualGap, type Gap } from "./dual.ts";
import { type Trained, train } from "./training.ts";

/** A default epsilon is at least this many times the policy's bias, so that it can be reached. */
const DEFAULT_OVER_BIAS = 2;
/** Where epsilon is out of reach, noise of this share of the bias adds little to the error. */
const NOISE_BESIDE_LARGE_BIAS = 0.5;
/** The least time that is left for pricing, in seconds, when training has used up maxSeconds. */
const LAST_MOMENT = 1e-3;
/** By a Greek's order: its relative error over the root of the value's, as puts showed it against a lattice. */
const GREEK_ERRORS = { 1: 0.25, 2: 1 };

const brief = (value: number) => Number(value.toPrecision(2));

/** The error that the pricing run may have, so that with this further bias the whole is within epsilon. */
function targetBeside(bias: number, epsilon: number, hasBiasOfItsOwn: boolean): number {
  if (bias > LARGEST_BIAS_SHARE * epsilon) return NOISE_BESIDE_LARGE_BIAS * bias;
  // Biases add up before they are squared.
  const shared = hasBiasOfItsOwn ? LARGEST_BIAS_SHARE * bias : 0;
  return Math.sqrt(epsilon ** 2 - bias ** 2 + shared ** 2) - shared;
}

function outOfReach(bias: number): Warning {
  const problem = `The policy for early exercise may be off by about ${brief(bias)}, and cannot be trained further`;
  const remedy = `An epsilon of ${brief(DEFAULT_OVER_BIAS * bias)} can be reached. method.upperBound brackets the value.`;
  return { code: "exercise-policy", message: `${problem}. ${remedy}` };
}

/** A policy's value bounds the true one: from below for the holder's right, and from above for the issuer's. */
function withBounds<Run extends Result>(run: Run, { prepared, loss, anyTime }: Trained, gap?: Gap): Run {
  if (!run.exercise) return run;
  const own = run.exercise.lower;
  const moved = (by: number, error = 0) => ({
    value: own.value + by,
    standardError: Math.hypot(own.standardError, error),
  });
  const isHolders = !prepared.facts.sides.has(-1);
  const lower = isHolders ? own : gap ? moved(-gap.value, gap.standardError) : moved(-loss);
  const upper =
    gap && (isHolders ? moved(gap.value + anyTime.value + anyTime.doubt, gap.standardError) : own);
  return { ...run, exercise: { lower, ...(upper && { upper }), probability: run.exercise.probability } };
}

/** The value is flat around the best policy, but a Greek is not: it errs as the root of the value's relative error. */
function withPolicyBias(
  greeks: Record<string, Greek>,
  { policy, prepared }: Trained,
  bias: number,
): Record<string, Greek> {
  const misplacement = Math.min(Math.sqrt(bias / policy.deviation) || 0, 1);
  return Object.fromEntries(
    prepared.greeks.map(({ name, order }) => {
      const greek = greeks[name];
      const share = GREEK_ERRORS[order] * misplacement;
      return [name, { ...greek, bias: greek.bias + share * Math.abs(greek.value) }];
    }),
  );
}

/** The run under a trained policy, for a study of its levels. */
export async function withTrainedPolicy(runner: Runner, run: Run, signal?: AbortSignal): Promise<Run> {
  return (await train(runner, run, { signal, deadline: Infinity })).prepared;
}

export async function priceWithExercise(
  runner: Runner,
  given: Run,
  { signal, onProgress }: RunOptions,
): Promise<Result> {
  const started = performance.now();
  const interruption = { signal, deadline: runner.clock.now() + 1000 * (given.job.maxSeconds ?? Infinity) };
  const trained = await train(runner, given, interruption);
  const { prepared, loss, anyTime } = trained;
  const ofPolicy = loss + anyTime.doubt;
  // With no noise in the payoff there is no default here, and the run finds its own.
  const epsilon = given.job.epsilon ?? (Math.max(trained.epsilon, DEFAULT_OVER_BIAS * ofPolicy) || undefined);
  const job = {
    ...prepared.job,
    epsilon: epsilon && targetBeside(ofPolicy, epsilon, !prepared.facts.isExact),
    maxSeconds:
      given.job.maxSeconds && Math.max((interruption.deadline - runner.clock.now()) / 1000, LAST_MOMENT),
  };

  function completed<Run extends Result>(run: Run, gap?: Gap): Run {
    const bias = run.bias + ofPolicy;
    const rmse = Math.hypot(run.standardError, bias);
    const isWithin = rmse <= (epsilon ?? run.epsilon);
    return {
      ...withBounds(run, trained, gap),
      value: run.value + anyTime.value,
      ...(run.greeks && { greeks: withPolicyBias(run.greeks, trained, ofPolicy) }),
      bias,
      rmse,
      epsilon: epsilon ?? run.epsilon,
      converged: run.converged && isWithin,
      warnings: run.converged && !isWithin ? [...run.warnings, outOfReach(ofPolicy)] : run.warnings,
      seconds: (performance.now() - started) / 1000,
    };
  }

  const run = await priceRun(
    runner,
    { ...prepared, job },
    { signal, onProgress: onProgress && ((progress) => onProgress(completed(progress))) },
  );
  const gap = prepared.method.upperBound
    ? await dualGap(runner, { ...trained, epsilon: epsilon ?? run.epsilon }, interruption)
    : undefined;
  return completed(run, gap);
}

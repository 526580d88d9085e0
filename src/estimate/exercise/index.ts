// Early exercise: a policy is trained, frozen, and then priced on fresh paths like any other contract. No policy
// beats the best, so what this one loses is a bias, and the error bar takes it in.

import { LARGEST_BIAS_SHARE } from "../controller/thresholds.ts";
import { levelsOf } from "../levels.ts";
import { priceRun } from "../price.ts";
import type { Progress, Result, RunOptions } from "../result.ts";
import type { Run } from "../run.ts";
import type { Runner } from "../runner.ts";
import { dualGap } from "./dual.ts";
import { policyBiasOf, trainingProgress, withDual, withPolicyError, withPolicyNoise } from "./outcome.ts";
import { FOLLOW_POLICY } from "./rules.ts";
import { train } from "./training.ts";

/** A default epsilon is at least this many times the policy's bias, so that it can be reached. */
const DEFAULT_OVER_BIAS = 2;
/** Of maxSeconds. The rest is kept for pricing. */
const TRAINING_SHARE = 0.7;

/** The run under a trained policy, for a study of its levels. */
export async function withTrainedPolicy(runner: Runner, run: Run, signal?: AbortSignal): Promise<Run> {
  return (await train(runner, run, { signal, deadline: Infinity })).run;
}

/** The error that the pricing run may have, so that with this further bias the whole is within epsilon. */
function errorLeftForPricing(bias: number, epsilon: number, hasBiasOfItsOwn: boolean): number {
  // Where epsilon is out of reach, noise of half the bias adds little to the error.
  if (bias > LARGEST_BIAS_SHARE * epsilon) return bias / 2;
  // Biases add up before they are squared, so their product takes room too.
  const crossTerm = hasBiasOfItsOwn ? LARGEST_BIAS_SHARE * bias : 0;
  return Math.sqrt(epsilon ** 2 - bias ** 2 + crossTerm ** 2) - crossTerm;
}

export async function priceWithExercise(
  runner: Runner,
  given: Run,
  { signal, onProgress }: RunOptions,
): Promise<Result> {
  const started = performance.now();
  const { maxSeconds = Infinity } = given.job;
  const deadlineAt = (share: number) => runner.clock.now() + 1000 * share * maxSeconds;
  const [deadline, endOfTraining] = [deadlineAt(1), deadlineAt(TRAINING_SHARE)];
  const timed = <Outcome extends Result>(result: Outcome) => ({
    ...result,
    seconds: (performance.now() - started) / 1000,
  });
  let shown: Progress | undefined;
  function show(progress = shown): void {
    shown = progress;
    if (progress) onProgress?.(timed(progress));
  }

  // A policy is only a table, so its likely kernel can compile during training. A failure shows when it is needed.
  const likely = levelsOf({ ...given, exercise: FOLLOW_POLICY }, runner.cache)(0).kernel();
  runner.backend.prepare(likely).catch(() => undefined);
  const trained = await train(runner, given, { signal, deadline: endOfTraining, onPause: show }, (sofar) =>
    show(withPolicyError(trainingProgress(sofar, runner.backend.info), sofar, sofar.epsilon)),
  );
  const bias = policyBiasOf(trained);
  // With no noise in the payoff there is no default here, and the run finds its own.
  const epsilon = given.job.epsilon ?? (Math.max(trained.epsilon, DEFAULT_OVER_BIAS * bias) || undefined);
  const price = (run: Run, options: RunOptions) => {
    const job = {
      ...run.job,
      epsilon: epsilon && errorLeftForPricing(bias, epsilon, !run.facts.isExact),
      maxSeconds: (deadline - runner.clock.now()) / 1000,
    };
    return priceRun(runner, { ...run, job }, options);
  };

  const frozen = await price(trained.run, {
    signal,
    onProgress: onProgress && ((progress) => show(withPolicyError(progress, trained, epsilon))),
  });
  let result = withPolicyError(frozen, trained, epsilon);
  const onPause = () => show({ ...result, converged: false, fraction: 1, remainingSeconds: null });
  if (result.greeks)
    result = withPolicyNoise(result, await price(trained.tilted(), { signal, onProgress: onPause }));
  if (given.method.upperBound) {
    const gap = await dualGap(runner, { ...trained, epsilon: result.epsilon }, { signal, deadline, onPause });
    result = withDual(result, trained, gap);
  }
  return timed(result);
}

// What a policy adds to a result: its errors, its bounds and its warnings.

import type { BackendInfo } from "../../backends/types.ts";
import { kurtosisOf, varianceOf } from "../../base/moments.ts";
import type { Warning } from "../../base/warning.ts";
import type { Greek } from "../greeks/types.ts";
import type { Progress, Result } from "../result.ts";
import { PREMIUM_DOUBT } from "./any-time.ts";
import type { Gap } from "./dual.ts";
import type { Trained } from "./training.ts";

/** The premium moves with the market too. A Greek's relative bias is taken as this × premium / the payoff's deviation. */
const GREEK_PREMIUM = 10;
const GAMMA_OF_ONE_PATH: Warning = {
  code: "greek-unseen",
  message:
    "With no noise the date of exercise is held fixed, so gamma leaves out how it moves with the spot. Give a small volatility.",
};
const rounded = (value: number) => Number(value.toPrecision(2));

/** A policy that time cut short may be no better than none, so the whole size of the payoff is in doubt. */
export function policyBiasOf({ loss, premium, policy: { payoff } }: Trained): number {
  return (
    (loss < Infinity ? loss : Math.abs(payoff.mean) + Math.sqrt(varianceOf(payoff))) + PREMIUM_DOUBT * premium
  );
}

function withWarning<Outcome extends Result>(result: Outcome, warning: Warning): Outcome {
  const others = result.warnings.filter(({ code }) => code !== warning.code);
  return { ...result, converged: false, warnings: [...others, warning] };
}

/** While a policy is trained, its own paths give the estimate so far. */
export function trainingProgress(
  { run, policy: { payoff }, epsilon }: Trained,
  backend: BackendInfo,
): Progress {
  const { count: samples, mean } = payoff;
  const variance = varianceOf(payoff);
  const standardError = Math.sqrt(variance / samples);
  return {
    ...(run.job.id !== undefined && { id: run.job.id }),
    ...{ value: mean, standardError, bias: 0, rmse: standardError, epsilon, converged: false },
    levels: [{ level: 0, samples, mean, variance, kurtosis: kurtosisOf(payoff), gain: 1, cost: 1 }],
    rates: { alpha: null, beta: null, gamma: null },
    ...{ cost: samples, plainCost: samples, warnings: run.notices, method: run.method, backend },
    ...{ seconds: 0, fraction: 0, remainingSeconds: null },
  };
}

/** From the result under the frozen policy to that of the contract. */
export function withPolicyError<Outcome extends Result>(
  frozen: Outcome,
  trained: Trained,
  epsilon = frozen.epsilon,
): Outcome {
  const ofPolicy = policyBiasOf(trained);
  const bias = frozen.bias + ofPolicy;
  const result = {
    ...frozen,
    value: frozen.value + trained.premium,
    bias,
    rmse: Math.hypot(frozen.standardError, bias),
    epsilon,
  };
  // The policy's value is a lower bound only if all rights are the holder's.
  if (frozen.exercise && trained.run.facts.sides.has(-1))
    result.exercise = {
      ...frozen.exercise,
      lower: { ...frozen.exercise.lower, value: frozen.value - ofPolicy },
    };
  if (frozen.greeks && trained.premium > 0) {
    const share = (GREEK_PREMIUM * trained.premium) / Math.sqrt(varianceOf(trained.policy.payoff));
    result.greeks = mapValues(frozen.greeks, (greek) => ({
      ...greek,
      bias: greek.bias + Math.min(share, 1) * Math.abs(greek.value),
    }));
  }
  if (trained.run.facts.isCertain && frozen.greeks?.gamma)
    result.warnings = [...frozen.warnings, GAMMA_OF_ONE_PATH];
  if (!frozen.converged || (result.rmse <= epsilon && trained.loss < Infinity)) return result;
  const problem = `The policy for early exercise may be off by about ${rounded(ofPolicy)}`;
  return withWarning(
    result,
    trained.isOutOfTime
      ? {
          code: "max-seconds",
          message: `${problem}, as maxSeconds cut its training short. Raise that, or epsilon.`,
        }
      : {
          code: "exercise-policy",
          message: `${problem}, and cannot be trained further. An epsilon of ${rounded(2 * ofPolicy)} can be reached. method.upperBound brackets the value.`,
        },
  );
}

/** The value is flat around the best policy, but a Greek is not. So how far a tilt moves it counts as its noise too. */
export function withPolicyNoise(result: Result, tilted: Result): Result {
  const greeks = mapValues(result.greeks ?? {}, (greek, name) => ({
    ...greek,
    standardError: Math.hypot(
      greek.standardError,
      greek.value - (tilted.greeks?.[name].value ?? greek.value),
    ),
  }));
  return { ...result, greeks };
}

/** A policy's value bounds the true one from one side, and the dual from the other. */
export function withDual(result: Result, trained: Trained, gap: Gap): Result {
  const { exercise, value, standardError } = result;
  if (!exercise) return result;
  const own = { value: value - trained.premium, standardError };
  // A loss on rare paths, which the training has seen, may be on none of the few outer ones.
  const bias = policyBiasOf(trained);
  const beyond = (side: number) => ({
    value: value + side * (gap.value + PREMIUM_DOUBT * trained.premium),
    standardError: Math.hypot(standardError, gap.standardError, bias),
  });
  const bounds = trained.run.facts.sides.has(-1)
    ? { lower: beyond(-1), upper: own }
    : { lower: own, upper: beyond(1) };
  const bounded = gap.paths > 1 ? { ...result, exercise: { ...exercise, ...bounds } } : result;
  if (!gap.isOutOfTime) return bounded;
  const outcome =
    gap.paths > 1
      ? `rests on ${gap.paths} paths, too few for its standard error to be trusted`
      : "is left out";
  const earlier = result.warnings.find(({ code }) => code === "max-seconds")?.message ?? "Raise maxSeconds.";
  return withWarning(bounded, {
    code: "max-seconds",
    message: `Time ran out, so the dual bound ${outcome}. ${earlier}`,
  });
}

function mapValues(
  greeks: Record<string, Greek>,
  change: (greek: Greek, name: string) => Greek,
): Record<string, Greek> {
  return Object.fromEntries(Object.entries(greeks).map(([name, greek]) => [name, change(greek, name)]));
}

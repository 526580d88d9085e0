// What a run shows of each Greek, and of the recipe that it was computed by.

import type { Warning } from "../../base/warning.ts";
import type { SecondaryEstimate } from "../controller/secondary.ts";
import { CLEAR_ERRORS, LEAST_EFFECTIVE_SAMPLES } from "../controller/thresholds.ts";
import { type Adjustments, greekOutputs, type PlannedGreek, replanned, type WithGreeks } from "./plan.ts";
import type { Greek } from "./types.ts";

/** Each shortening repeats the whole run, so they are few. */
const MOST_SHORTENINGS = 4;

interface Reading {
  planned: PlannedGreek;
  greek: Greek;
  isStepTooLong: boolean;
  /** True if few paths or none had a slope: the payoff may change within a range that they all missed. */
  isUnseen: boolean;
}

/** The error that its step leaves in the Greek with this index, and whether that matters beside the Greek and its noise. */
export function stepErrorOf(
  index: number,
  outputs: Record<string, Pick<SecondaryEstimate, "value" | "standardError">>,
) {
  const { greek, stepError, kink } = greekOutputs(index);
  const changes = [stepError, kink].flatMap((name) => outputs[name] ?? []);
  // Doubling the step quadruples the error of a smooth value, and only doubles it near a kink.
  const size =
    Math.max(0, ...changes.map((each) => Math.abs(each.value) - CLEAR_ERRORS * each.standardError)) / 2;
  const { value, standardError } = outputs[greek];
  return { size, matters: size > Math.max(0.01 * Math.abs(value), standardError / 2) };
}

function readings({ greeks }: WithGreeks, secondary: Record<string, SecondaryEstimate>): Reading[] {
  return greeks.map((planned, index) => {
    const { factor, recipe } = planned;
    const own = secondary[greekOutputs(index).greek];
    const stepError = stepErrorOf(index, secondary);
    // Differences that are the same on all paths but for rounding have few effective samples too, and next to no error.
    const isNoisy = LEAST_EFFECTIVE_SAMPLES * own.standardError >= Math.abs(own.value);
    return {
      planned,
      greek: {
        value: factor * own.value + 0,
        standardError: Math.abs(factor) * own.standardError,
        bias: Math.abs(factor) * (own.bias + stepError.size),
        method: recipe.points > 0 ? "finite-difference" : "pathwise",
      },
      isStepTooLong: stepError.matters,
      isUnseen:
        own.effectiveCount < LEAST_EFFECTIVE_SAMPLES &&
        (recipe.tangent ? own.value === 0 || own.effectiveCount > 0 : isNoisy),
    };
  });
}

export function greeksOf(
  prepared: WithGreeks,
  secondary: Record<string, SecondaryEstimate>,
): { greeks: Record<string, Greek>; warnings: Warning[] } {
  const all = readings(prepared, secondary);
  const warning = (code: Warning["code"], applies: (reading: Reading) => boolean, text: string) => {
    const names = all.filter(applies).map(({ planned }) => planned.name);
    return names.length > 0 ? [{ code, message: `${names.join(", ")}: ${text}` }] : [];
  };
  return {
    greeks: Object.fromEntries(all.map(({ planned, greek }) => [planned.name, greek])),
    warnings: [
      ...warning(
        "greek-step",
        ({ isStepTooLong }) => isStepTooLong,
        "the value bends within the step of the differences, as it does at a barrier or near a correlation of ±1. Mind the bias of each, or move the job from that edge.",
      ),
      ...warning(
        "greek-unseen",
        ({ isUnseen, planned }) => isUnseen && planned.recipe.isFitted,
        "few paths or none changed with the parameter, so its standard error cannot be trusted. If the value does depend on it, lower epsilon.",
      ),
    ],
  };
}

/** The job with better recipes for its Greeks, if this run has shown the need and there are any. */
export function withBetterGreeks<Prepared extends WithGreeks>(
  prepared: Prepared,
  secondary: Record<string, SecondaryEstimate>,
  adjustments: Adjustments,
): Prepared | undefined {
  const all = readings(prepared, secondary);
  if (all.length === 0) return undefined;
  const parametersOf = (some: Reading[]) => new Set(some.map(({ planned }) => planned.recipe.parameter));
  const shorteningsOf = (parameter: string) => adjustments.shortenings.get(parameter) ?? 0;
  const tooLong = parametersOf(
    all.filter(
      ({ isStepTooLong, planned }) =>
        isStepTooLong && planned.canShorten && shorteningsOf(planned.recipe.parameter) < MOST_SHORTENINGS,
    ),
  );
  const steep = parametersOf(
    all.filter(({ isUnseen, planned }) => isUnseen && planned.recipe.tangent && !prepared.payoff.size),
  );
  if (tooLong.size + steep.size === 0) return undefined;
  for (const name of tooLong) adjustments.shortenings.set(name, shorteningsOf(name) + 1);
  for (const name of steep) adjustments.steep.add(name);
  return replanned(prepared, adjustments);
}

import { timelineOf } from "../../analysis/timeline.ts";
import type { Warning } from "../../base/warning.ts";
import type { PreparedJob } from "../../job/prepare.ts";
import type { SecondaryEstimate } from "../controller/secondary.ts";
import { LEAST_EFFECTIVE_SAMPLES } from "../controller/thresholds.ts";
import { type Adjustments, greekOutputs, type PlannedGreek, withGreeks } from "./plan.ts";
import type { Greek } from "./types.ts";

const SHORTENING = 4;

type WithGreeks = PreparedJob & { greeks: PlannedGreek[] };

interface Reading {
  planned: PlannedGreek;
  greek: Greek;
  /** True if the step's error matters beside the Greek and its noise. */
  isStepTooLong: boolean;
  /** True if few paths or none had a slope: the payoff may change within a range that they all missed. */
  isUnseen: boolean;
}

function readings({ greeks }: WithGreeks, secondary: Record<string, SecondaryEstimate>): Reading[] {
  return greeks.map((planned, index) => {
    const { factor, recipe } = planned;
    const names = greekOutputs(index);
    const [own, change] = [secondary[names.greek], secondary[names.stepError]];
    // Doubling the step quadruples the error of a smooth value, and only doubles it near a kink.
    const stepError = change ? Math.max(Math.abs(change.value) - 3 * change.standardError, 0) / 2 : 0;
    return {
      planned,
      greek: {
        value: factor * own.value + 0,
        standardError: Math.abs(factor) * own.standardError,
        bias: Math.abs(factor) * (own.bias + stepError),
        method: recipe.points > 0 ? "finite-difference" : "pathwise",
      },
      isStepTooLong: stepError > Math.max(0.01 * Math.abs(own.value), own.standardError / 2),
      isUnseen:
        recipe.tangent &&
        own.effectiveCount < LEAST_EFFECTIVE_SAMPLES &&
        (own.value === 0 || own.effectiveCount > 0),
    };
  });
}

export function greeksOf(
  prepared: WithGreeks,
  secondary: Record<string, SecondaryEstimate>,
): { greeks: Record<string, Greek>; warnings: Warning[] } {
  const all = readings(prepared, secondary);
  const doubtful = all.filter(({ isStepTooLong }) => isStepTooLong).map(({ planned }) => planned.name);
  const message = `${doubtful.join(", ")}: the value bends within the step of the differences, as it does at a barrier or near a correlation of ±1. Mind the bias of each, or move the job from that edge.`;
  return {
    greeks: Object.fromEntries(all.map(({ planned, greek }) => [planned.name, greek])),
    warnings: doubtful.length > 0 ? [{ code: "greek-step", message }] : [],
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
  const tooLong = parametersOf(
    all.filter(({ isStepTooLong, planned }) => isStepTooLong && planned.canShorten),
  );
  const steep = parametersOf(all.filter(({ isUnseen }) => isUnseen && !prepared.payoff.size));
  if (tooLong.size + steep.size === 0) return undefined;
  for (const name of tooLong)
    adjustments.shortening.set(name, SHORTENING * (adjustments.shortening.get(name) ?? 1));
  for (const name of steep) adjustments.steep.add(name);
  return withGreeks({ ...prepared, timeline: timelineOf(prepared) }, adjustments);
}

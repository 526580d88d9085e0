import { varianceOf } from "../../base/moments.ts";
import type { Warning } from "../../base/warning.ts";
import { hiddenPayment, samplesToRuleOut, searchLevel } from "../rare/search.ts";
import { biasIsStuck, isOutsize, pathsStillMove, type Situation, unstableLevels } from "./signs.ts";
import { BIAS_SHARE, LARGEST_BIAS_SHARE, LEAST_DEPTH_FOR_BIAS } from "./thresholds.ts";

export type Ending = "running" | "finished" | "out of time" | "blown up";

/** A warning, and whether it also denies that the run converged. */
export type Doubt = Warning & { fatal: boolean };

/** A payment that was not seen in a third of the samples that rule it out is still unlikely to matter. */
const SEARCH_SHORTFALL = 3;
/** A value this many standard errors from 0 comes from most paths: if only n paid, it would be √n errors from 0. */
const MOST_PAID_ERRORS = 10;
/** A relative error of rounding above this means single precision, which the CPU back end would improve on. */
const BEYOND_DOUBLE_ROUNDING = 1e-8;

const brief = (value: number) => Number(value.toPrecision(2));

function largePaymentDoubt(situation: Situation): Doubt | undefined {
  const { goal, assessment, levels } = situation;
  const { largest, areCertain } = goal.payments;
  if (areCertain || !isOutsize(largest, varianceOf(assessment.payoff))) return undefined;
  const count = levels[searchLevel(situation)]?.count ?? 0;
  if (count >= samplesToRuleOut(largest, situation) / SEARCH_SHORTFALL) return undefined;
  const problem = `Rare paths pay up to ${brief(largest)}, and ${count} samples may have missed them`;
  return {
    code: "few-paths-paid",
    message: `${problem}. Price that part apart, or lower epsilon.`,
    fatal: false,
  };
}

function rarityDoubt(situation: Situation, value: number, standardError: number): Doubt | undefined {
  const { goal, assessment, levels } = situation;
  if (!assessment.isRare) return largePaymentDoubt(situation);
  const level = searchLevel(situation);
  const count = levels[level]?.count ?? 0;
  const payment = hiddenPayment(situation);
  const reachesTails = level === goal.discretisation.tails.level;
  const isRuledOut = reachesTails && count >= samplesToRuleOut(payment, situation);
  const mostPaid = Math.abs(value) > MOST_PAID_ERRORS * standardError;
  if (mostPaid && (isRuledOut || (assessment.payoff.m2 === 0 && !goal.payments.usual))) return undefined;
  const seen =
    value === 0 ? "No path paid" : mostPaid ? "Almost every path paid the same" : "Very few paths paid";
  const remedy = reachesTails ? "Check the strike and barrier, or raise epsilon" : "Raise method.maxLevel";
  const risk = isRuledOut
    ? "The value is within epsilon, but its digits mean little. Lower epsilon to see more."
    : `Rarer paths could move the value by more than the error bar. ${remedy}.`;
  return {
    code: "few-paths-paid",
    message: `${seen} in ${count} samples. ${risk}`,
    fatal: !isRuledOut && !mostPaid && (payment > 0 || value !== 0),
  };
}

function biasDoubt(situation: Situation): Doubt | undefined {
  const { goal, levels, assessment } = situation;
  const { depth, epsilon, biasAt } = assessment;
  if (goal.discretisation.exact) return undefined;
  const bias = biasAt(depth);
  if (biasIsStuck(levels) && bias > BIAS_SHARE * epsilon) {
    const message =
      "The corrections do not shrink as the step does, so the bias is unknown. The solution may explode or have no mean; or try another scheme.";
    return { code: "bias-not-falling", message, fatal: true };
  }
  const isUnknown = depth < LEAST_DEPTH_FOR_BIAS || pathsStillMove(situation);
  if (depth < goal.limits.maxLevel || (!isUnknown && bias < LARGEST_BIAS_SHARE * epsilon)) return undefined;
  const state = isUnknown ? "too few levels to estimate the bias" : `a bias of about ${brief(bias)}`;
  const message = `The deepest level allowed, ${depth}, leaves ${state}. Raise method.maxLevel or epsilon, or choose another scheme.`;
  return { code: "max-level", message, fatal: true };
}

/** Every reason not to trust the error bar. */
export function doubtsOf(
  situation: Situation,
  ending: Ending,
  value: number,
  standardError: number,
): Doubt[] {
  const { epsilon, precisionFloor } = situation.assessment;
  const doubts: (Doubt | undefined)[] = [];
  if (ending === "blown up") {
    const message =
      "Paths blew up (past 1e30, or a division by 0), so the value means nothing. The solution may explode before maturity; if it is only stiff, raise method.baseSteps.";
    doubts.push({ code: "blow-up", message, fatal: true });
  }
  if (ending === "out of time") {
    const message = "maxSeconds ran out before epsilon was reached. Raise the one or the other.";
    doubts.push({ code: "max-seconds", message, fatal: true });
  }
  if (ending !== "running" && ending !== "blown up" && unstableLevels(situation) > 0) {
    const message =
      "A few wild paths make up the variance, so the error bar is unsure. Raise method.baseSteps, or keep the coefficients bounded.";
    doubts.push({ code: "unstable-levels", message, fatal: false });
  }
  if (ending === "finished") doubts.push(biasDoubt(situation));
  if (ending === "finished" || ending === "out of time")
    doubts.push(rarityDoubt(situation, value, standardError));
  if (epsilon < precisionFloor && ending !== "blown up") {
    const remedy =
      situation.goal.rounding.relativeError(0) > BEYOND_DOUBLE_ROUNDING
        ? ", or use the CPU back end, which has double precision"
        : "";
    const message = `Rounding may add about ${brief(precisionFloor)} to this value, which is more than epsilon. Raise epsilon${remedy}.`;
    doubts.push({ code: "precision", message, fatal: true });
  }
  return doubts.filter((doubt) => doubt !== undefined);
}

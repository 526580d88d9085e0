import type { Warning } from "../warning.ts";
import { varianceOf } from "./moments.ts";
import { BIAS_SHARE, LARGEST_BIAS_SHARE, samplesToRuleOut } from "./plan.ts";
import { biasIsStuck, pathsStillMove, type Situation, unstableLevels } from "./signs.ts";

export type Ending = "running" | "finished" | "out of time" | "blown up";

/** A warning, and whether it also denies that the run converged. */
export type Doubt = Warning & { fatal: boolean };

const brief = (value: number) => Number(value.toPrecision(2));

function largePaymentDoubt(situation: Situation): Doubt | undefined {
  const { goal, assessment, levels } = situation;
  const { largestPayment = 0, settled } = goal;
  const isOutsize = !settled && largestPayment > 1000 * Math.sqrt(varianceOf(assessment.payoff));
  if (!isOutsize || levels[0].count >= samplesToRuleOut(largestPayment, situation) / 3) return undefined;
  const problem = `Rare paths pay up to ${brief(largestPayment)}, and ${levels[0].count} samples may have missed them`;
  return {
    code: "few-paths-paid",
    message: `${problem}. Price that part apart, or lower epsilon.`,
    fatal: false,
  };
}

function rarityDoubt(situation: Situation, value: number, standardError: number): Doubt | undefined {
  const { goal, assessment, levels } = situation;
  if (!assessment.isRare) return largePaymentDoubt(situation);
  const { count } = levels[0];
  const isRuledOut = count >= samplesToRuleOut(goal.unit, situation) - 1;
  const mostPaid = Math.abs(value) > 10 * standardError;
  if (mostPaid && (isRuledOut || (assessment.payoff.m2 === 0 && !goal.unit))) return undefined;
  const seen =
    value === 0 ? "No path paid" : mostPaid ? "Almost every path paid the same" : "Very few paths paid";
  const risk = isRuledOut
    ? "The value is within epsilon, but its digits mean little. Lower epsilon to see more."
    : "Rarer paths could move the value by more than the error bar. Check the strike and barrier, or lower epsilon.";
  return {
    code: "few-paths-paid",
    message: `${seen} in ${count} samples. ${risk}`,
    fatal: !isRuledOut && !mostPaid && (Boolean(goal.unit) || value !== 0),
  };
}

function biasDoubt(situation: Situation): Doubt | undefined {
  const { goal, levels, assessment } = situation;
  const { depth, epsilon, biasAt } = assessment;
  if (goal.exact) return undefined;
  const bias = biasAt(depth);
  if (biasIsStuck(levels) && bias > BIAS_SHARE * epsilon) {
    const message =
      "The corrections do not shrink as the step does, so the bias is unknown. The solution may explode or have no mean; or try another scheme.";
    return { code: "bias-not-falling", message, fatal: true };
  }
  const isUnknown = depth < 2 || pathsStillMove(situation);
  if (depth < goal.maxLevel || (!isUnknown && bias < LARGEST_BIAS_SHARE * epsilon)) return undefined;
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
      situation.goal.precision(0) > 1e-10 ? ", or use the CPU back end, which has double precision" : "";
    const message = `Rounding may add about ${brief(precisionFloor)} to this value, which is more than epsilon. Raise epsilon${remedy}.`;
    doubts.push({ code: "precision", message, fatal: true });
  }
  return doubts.filter((doubt) => doubt !== undefined);
}

import { biasIsStuck, pathsStillMove, unstableLevels } from "./diagnostics.ts";
import type { RunState } from "./state.ts";
import { BIAS_SHARE, LARGEST_BIAS_SHARE, LEAST_DEPTH_FOR_BIAS } from "./thresholds.ts";
import type { RunWarning } from "./types.ts";

export type Ending = "running" | "finished" | "out of time" | "blown up";

export const brief = (value: number) => Number(value.toPrecision(2));

function biasWarning(state: RunState): RunWarning | undefined {
  const { goal, levels, depth, epsilon } = state;
  if (goal.discretisation.exact) return undefined;
  const bias = state.biasAt(depth);
  if (biasIsStuck(levels) && bias > BIAS_SHARE * epsilon) {
    const message =
      "The corrections do not shrink as the step does, so the bias is unknown. The solution may explode or have no mean; or try another scheme.";
    return { code: "bias-not-falling", message, deniesConvergence: true };
  }
  const isUnknown = depth < LEAST_DEPTH_FOR_BIAS || pathsStillMove(state);
  if (depth < goal.limits.maxLevel || (!isUnknown && bias < LARGEST_BIAS_SHARE * epsilon)) return undefined;
  const left = isUnknown ? "too few levels to estimate the bias" : `a bias of about ${brief(bias)}`;
  const message = `The deepest level allowed, ${depth}, leaves ${left}. Raise method.maxLevel or epsilon, or choose another scheme.`;
  return { code: "max-level", message, deniesConvergence: true };
}

/** Every reason not to trust the error bar. */
export function warningsOf(
  state: RunState,
  ending: Ending,
  value: number,
  standardError: number,
): RunWarning[] {
  const { goal, epsilon, precisionFloor } = state;
  if (ending === "blown up") {
    const message =
      "Paths blew up (past 1e30, or a division by 0), so the value means nothing. The solution may explode before maturity; if it is only stiff, raise method.baseSteps.";
    return [{ code: "blow-up", message, deniesConvergence: true }];
  }
  const warnings: (RunWarning | undefined)[] = [];
  if (ending === "out of time") {
    const message = "maxSeconds ran out before epsilon was reached. Raise the one or the other.";
    warnings.push({ code: "max-seconds", message, deniesConvergence: true });
  }
  if (ending !== "running" && unstableLevels(state) > 0) {
    const message =
      "A few wild paths make up the variance, so the error bar is unsure. Raise method.baseSteps, or keep the coefficients bounded.";
    warnings.push({ code: "unstable-levels", message, deniesConvergence: false });
  }
  if (ending === "finished") warnings.push(biasWarning(state));
  if (ending !== "running") warnings.push(state.search.warning(value, standardError));
  if (epsilon < precisionFloor) {
    const remedy = goal.rounding.isSingle ? ", or use the CPU back end, which has double precision" : "";
    const message = `Rounding may add about ${brief(precisionFloor)} to this value, which is more than epsilon. Raise epsilon${remedy}.`;
    warnings.push({ code: "precision", message, deniesConvergence: true });
  }
  return warnings.filter((warning) => warning !== undefined);
}

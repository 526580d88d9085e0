import type { Warning } from "../estimators/types.ts";
import { dependence } from "../formula/traverse.ts";
import type { Problem } from "../paths/simulation.ts";
import type { Method, ValidJob } from "../schema/job.ts";

/** Above these, a number is more likely a percentage than a fraction. */
const PLAUSIBLE = { volatility: 3, sigma: 10, v0: 3, theta: 3, rate: 0.99, dividend: 0.99 };
/** Past this volatility² × maturity, most of a lognormal's mean lies on paths too rare to be drawn. */
const HEAVY_TAILS = 12;

function percentages({ model }: ValidJob): Warning[] {
  return Object.entries(PLAUSIBLE).flatMap(([key, most]) => {
    const given = [(model as Record<string, unknown>)[key]].flat();
    const odd = given.find((value): value is number => typeof value === "number" && Math.abs(value) > most);
    if (odd === undefined) return [];
    const [percent, fraction] = [odd * 100, odd / 100].map((value) => Number(value.toPrecision(12)));
    const message = `model.${key} is ${odd}, which means ${percent} %. If ${odd} % was meant, write ${fraction}.`;
    return [{ code: "looks-like-percent", message }];
  });
}

function heavyTails({ model, payoff, maturity }: ValidJob): Warning[] {
  if (model.type !== "black-scholes" || payoff.type === "digital") return [];
  const isBounded =
    "option" in payoff && payoff.option === "put" && payoff.type !== "basket" && payoff.strike !== undefined;
  const variance = Math.max(...[model.volatility].flat()) ** 2 * maturity;
  if (isBounded || variance <= HEAVY_TAILS) return [];
  const problem = `volatility² × maturity is ${variance.toPrecision(3)}, so rare paths may carry much of the value`;
  return [
    {
      code: "heavy-tails",
      message: `${problem}, and the error bar may miss them. Price the put and use parity.`,
    },
  ];
}

/** What is doubtful about a job before it has run. */
export function noticesOf(job: ValidJob, problem: Problem, method: Method, stepsNeeded: number): Warning[] {
  const { model, payoff } = problem;
  const notices = [...percentages(job), ...heavyTails(job)];
  if (method.bridge === "step" && payoff.watchers?.length && !payoff.fixings) {
    const message =
      'The "step" bridge does not telescope, and its bias is not in the error bar. Use "subinterval".';
    notices.push({ code: "biased-bridge", message });
  }
  // Heston's own schemes solve the variance's drift exactly.
  const isExplicit = !model.flows || method.scheme === "euler" || method.scheme === "milstein";
  if (isExplicit && 4 * method.baseSteps <= stepsNeeded) {
    const message = `The coarsest levels may be unstable. Leave method.baseSteps out, or raise it to ${stepsNeeded}.`;
    notices.push({ code: "unstable-levels", message });
  }
  if (job.greeks.includes("rho") && !model.drift.some(dependence(new Set(model.greeks.rho)))) {
    const message = 'rho moves the discounting alone. To move the drift too, write "rate" in its formula.';
    notices.push({ code: "rho-of-discounting", message });
  }
  return notices;
}

import type { Warning } from "../base/warning.ts";
import { dependence } from "../compiler/formula/traverse.ts";
import type { Time } from "../market/times.ts";
import type { ModelSpec } from "../models/index.ts";
import type { Method } from "../schema/method.ts";
import type { Problem } from "../simulate/structure.ts";
import type { ValidJob } from "./schema.ts";
import { shortSchedules } from "./short-schedules.ts";

/** Above these, a number is more likely a percentage than a fraction. */
export const PLAUSIBLE: Record<string, number> = {
  volatility: 3,
  sigma: 10,
  v0: 3,
  theta: 3,
  rate: 0.99,
  dividend: 0.99,
};
/** Past this volatility² × maturity, most of a lognormal's mean lies on paths too rare to be drawn. */
const HEAVY_TAILS = 12;

/** From here on, a bare number is more likely a count of days than of years. */
export const LONGEST_MATURITY = 28;

/** The numbers of a key that may be a list or a curve. */
function valuesOf(given: unknown): number[] {
  if (typeof given === "number") return [given];
  return Array.isArray(given)
    ? given.flatMap(valuesOf)
    : ((given as { values?: number[] } | undefined)?.values ?? []);
}

function percentages({ model }: ValidJob): Warning[] {
  const warnings: Warning[] = [];
  for (const key in PLAUSIBLE) {
    const most = PLAUSIBLE[key];
    const odd = valuesOf(model[key as keyof typeof model]).find((value) => Math.abs(value) > most);
    if (!odd) continue;
    const [percent, fraction] = [odd * 100, odd / 100].map((value) => Number(value.toPrecision(12)));
    const message = `model.${key} is ${odd}, which means ${percent} %. If ${odd} % was meant, write ${fraction}.`;
    warnings.push({ code: "looks-like-percent", message });
  }
  return warnings;
}

/** A tenor or a date says what it means. The time of a user's own equation may be in any unit. */
export function maturityNotices({ model }: ValidJob, given: Time): Warning[] {
  if (typeof given !== "number" || given < LONGEST_MATURITY) return [];
  if (model.type !== "black-scholes" && model.type !== "heston") return [];
  const start = `maturity is ${given}, which means ${given} years`;
  const remedy = `If years were meant, write "${given}Y".`;
  if (given >= 1990 && given < 2200) {
    const message = `${start}, and looks like a year or a date. Write a date such as "${Math.floor(given)}-06-18", with a valuationDate. ${remedy}`;
    return [{ code: "looks-like-date", message }];
  }
  const message = `${start}, and looks like days. If days were meant, write "${given}D". ${remedy}`;
  return [{ code: "looks-like-days", message }];
}

/** When the second moment of a Heston asset becomes infinite (Andersen and Piterbarg). */
function explosionTime({ kappa, sigma, rho }: ModelSpec<"heston">): number {
  const b = 2 * rho * sigma - kappa;
  const discriminant = b * b - 2 * sigma * sigma;
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return (2 * Math.atan2(root, b)) / root;
  return b <= 0 ? Infinity : root === 0 ? 2 / b : Math.log((b + root) / (b - root)) / root;
}

/** What jumps add to the logarithm of the asset's second moment over its squared mean. */
function jumpTails({ model, maturity }: ValidJob): number {
  const { intensity = 0, mean = 0, volatility = 0 } = ("jumps" in model && model.jumps) || {};
  const moment = (n: number) => Math.exp(n * mean + (n * volatility) ** 2 / 2);
  return intensity * maturity * (moment(2) - 2 * moment(1) + 1);
}

function heavyTails(job: ValidJob, { payoff }: Problem): Warning[] {
  const { model, maturity } = job;
  const diffusive =
    model.type === "black-scholes"
      ? valuesOf(model.volatility).reduce((a, b) => Math.max(a, b)) ** 2 * maturity
      : 0;
  const variance = diffusive + jumpTails(job);
  const explosion = model.type === "heston" ? explosionTime(model) : Infinity;
  if (payoff.size.isBounded || (variance <= HEAVY_TAILS && maturity < explosion)) return [];
  const cause =
    variance > HEAVY_TAILS
      ? `volatility² × maturity${variance > diffusive ? ", with the jumps," : ""} is ${variance.toPrecision(3)}`
      : `The asset's variance is infinite after ${explosion.toPrecision(3)} years`;
  const message = `${cause}, so rare paths may carry much of the value, and the error bar may miss them. Price the put and use parity.`;
  return [{ code: "heavy-tails", message }];
}

function undiscounted({ model }: ValidJob): Warning[] {
  if (model.type !== "custom" || model.rate !== 0 || !model.parameters.rate) return [];
  const message =
    'The parameter "rate" does not discount the payoff. To discount, give model.rate, which formulas can use.';
  return [{ code: "not-discounted", message }];
}

/** What is doubtful about a job before it has run. */
export function noticesOf(job: ValidJob, problem: Problem, method: Method, stepsNeeded: number): Warning[] {
  const { model, payoff } = problem;
  const notices = [
    ...percentages(job),
    ...heavyTails(job, problem),
    ...undiscounted(job),
    ...shortSchedules(job),
    ...(payoff.notices ?? []),
  ];
  if (method.bridge === "step" && payoff.contract.monitors.length > 0) {
    const message =
      'The "step" bridge does not telescope, and its bias is not in the error bar. Use "subinterval".';
    notices.push({ code: "biased-bridge", message });
  }
  // Heston's own schemes solve the variance's drift exactly.
  const isExplicit = !model.flows || method.scheme === "euler" || method.scheme === "milstein";
  if (
    isExplicit &&
    4 * method.baseSteps <= stepsNeeded &&
    model.behaviour.stiffness * job.maturity > method.baseSteps
  ) {
    const message = `The coarsest levels may be unstable. Leave method.baseSteps out, or raise it to ${stepsNeeded}.`;
    notices.push({ code: "unstable-levels", message });
  }
  if (job.greeks.includes("rho") && !model.drift.some(dependence(new Set(model.sensitivities.rho)))) {
    const message = 'rho moves the discounting alone. To move the drift too, write "rate" in its formula.';
    notices.push({ code: "rho-of-discounting", message });
  }
  return notices;
}

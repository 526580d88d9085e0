// What is doubtful about a job before it has run.

import { briefConditions } from "../analysis/brief-conditions.ts";
import type { Warning } from "../base/warning.ts";
import { input } from "../compiler/formula/expression.ts";
import { dependenceOn } from "../compiler/formula/traverse.ts";
import type { Time } from "../market/times.ts";
import type { Model } from "../models/model.ts";
import type { Method } from "../schema/method.ts";
import { type JobNumber, valuesUnder } from "../schema/numbers.ts";
import type { Structure } from "../simulate/structure.ts";
import { keysOfType } from "./catalogue.ts";
import { type Analysed, stepsNeeded } from "./choose-method.ts";
import type { ValidJob } from "./schema.ts";
import { shortSchedules } from "./short-schedules.ts";

/** From here on, a bare number is more likely a count of days than of years. */
export const LONGEST_MATURITY = 28;

type Chosen = Analysed & { method: Method; structure: Structure };

function percentages({ model }: ValidJob, given: JobNumber[]): Warning[] {
  return [...keysOfType("model", model.type)].flatMap(([key, description]) => {
    const most = "largestLikely" in description && description.largestLikely;
    const odd = most && valuesUnder(`model.${key}`, given).find(({ value }) => Math.abs(value) > most)?.value;
    if (!odd) return [];
    const [percent, fraction] = [odd * 100, odd / 100].map((value) => Number(value.toPrecision(12)));
    const message = `model.${key} is ${odd}, which means ${percent} %. If ${odd} % was meant, write ${fraction}.`;
    return { code: "looks-like-percent", message };
  });
}

/** Only a bare number can be mistaken, and only for a stock, whose time must be in years. */
function maturityNotices(model: Model, given: Time): Warning[] {
  if (typeof given !== "number" || given < LONGEST_MATURITY || !model.forward) return [];
  const start = `maturity is ${given}, which means ${given} years`;
  const remedy = `If years were meant, write "${given}Y".`;
  if (given >= 1990 && given < 2200) {
    const message = `${start}, and looks like a year or a date. Write a date such as "${Math.floor(given)}-06-18", with a valuationDate. ${remedy}`;
    return [{ code: "looks-like-date", message }];
  }
  const message = `${start}, and looks like days. If days were meant, write "${given}D". ${remedy}`;
  return [{ code: "looks-like-days", message }];
}

function methodNotices(analysed: Chosen): Warning[] {
  const { job, model, payoff, facts, method, structure } = analysed;
  const { flows, drift } = model.dynamics;
  const needed = stepsNeeded(analysed, structure.scheme);
  // A model with closed-form flows has schemes that solve its stiff drift exactly.
  const isExplicit = !flows || structure.scheme.isExplicit;
  const movesDrift = () =>
    drift.some(dependenceOn(...model.sensitivities.rho.map(({ path }) => input(path))));
  const messages = {
    "heavy-tails":
      model.behaviour.heavyTails &&
      !payoff.size?.isBounded &&
      `${model.behaviour.heavyTails}, so rare paths may carry much of the value, and the error bar may miss them. Price the put and use parity.`,
    "biased-bridge":
      method.bridge === "step" &&
      payoff.contract.monitors.length > 0 &&
      'The "step" bridge does not telescope, and its bias is not in the error bar. Use "subinterval".',
    "unstable-levels":
      isExplicit &&
      4 * method.baseSteps <= needed &&
      facts.stiffSteps > method.baseSteps &&
      `The coarsest levels may be unstable. Leave method.baseSteps out, or raise it to ${needed}.`,
    "rho-of-discounting":
      job.greeks.includes("rho") &&
      !movesDrift() &&
      'rho moves the discounting alone. To move the drift too, write "rate" in its formula.',
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? { code, message } : []));
}

/** `maturity` is as the user wrote it. */
export function noticesOf(analysed: Chosen, given: JobNumber[], maturity: Time): Warning[] {
  const { job, model, payoff, timeline } = analysed;
  return [
    ...maturityNotices(model, maturity),
    ...percentages(job, given),
    ...(model.notices ?? []),
    ...shortSchedules(job),
    ...(payoff.notices ?? []),
    ...methodNotices(analysed),
    ...briefConditions(analysed, timeline),
  ];
}

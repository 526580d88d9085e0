import { blackScholes } from "../models/black-scholes.ts";
import { clarkCameron } from "../models/clark-cameron.ts";
import { customModel } from "../models/custom.ts";
import { heston } from "../models/heston.ts";
import type { Model } from "../models/model.ts";
import { euler } from "../models/schemes/euler.ts";
import { exact } from "../models/schemes/exact.ts";
import { exactVariance } from "../models/schemes/exact-variance.ts";
import { milstein } from "../models/schemes/milstein.ts";
import { ninomiyaVictoir } from "../models/schemes/ninomiya-victoir.ts";
import { qe } from "../models/schemes/qe.ts";
import type { Scheme } from "../models/schemes/scheme.ts";
import type { Payoff, PayoffType } from "../products/payoff.ts";
import { PAYOFFS } from "../products/payoffs/index.ts";
import type { SchemeName } from "../schema/method.ts";
import type { ValidJob } from "./schema.ts";

export const SCHEMES: Record<SchemeName, Scheme> = {
  euler,
  milstein,
  "ninomiya-victoir": ninomiyaVictoir,
  exact,
  "exact-variance": exactVariance,
  qe,
};

export function buildModel(job: ValidJob, inLogs: boolean): Model {
  const { model, maturity, greeks } = job;
  const movesCorrelation = greeks.some((name) => name.startsWith("model.correlation"));
  switch (model.type) {
    case "black-scholes":
      return blackScholes(model, job, inLogs, movesCorrelation);
    case "heston":
      return heston(model, job);
    case "clark-cameron":
      return clarkCameron(model);
    case "custom":
      return customModel(model, maturity, movesCorrelation);
  }
}

export function buildPayoff(
  { payoff, maturity, valuationDate }: ValidJob,
  model: Model,
  datesForAnyTime: number,
): Payoff {
  const { build } = PAYOFFS.find(({ type }) => type === payoff.type) as PayoffType<typeof payoff>;
  return build(payoff, { model, maturity, valuationDate, datesForAnyTime });
}

import * as v from "valibot";
import { LIMITS } from "../limits.ts";

// Each message completes "field: …", and is followed by the value that was given.
function between(least: number, most: number, requirement: string) {
  return v.pipe(v.number(requirement), v.minValue(least, requirement), v.maxValue(most, requirement));
}

function whole(least: number, most: number) {
  const requirement = `must be a whole number from ${least} to ${most}`;
  return v.pipe(between(least, most, requirement), v.integer(requirement));
}

function positive(requirement: string) {
  return v.pipe(v.number(requirement), v.gtValue(0, requirement), v.maxValue(1e30, requirement));
}

function list<Item extends v.GenericSchema>(item: Item, most: number) {
  const requirement = `must be a list of 1 to ${most} entries`;
  return v.pipe(v.array(item, requirement), v.minLength(1, requirement), v.maxLength(most, requirement));
}

function perAsset<Item extends v.GenericSchema>(item: Item) {
  return v.union([item, list(item, LIMITS.assets)], "must be a number, or a list with one number an asset");
}

function named<Item extends v.GenericSchema>(item: Item) {
  return v.record(v.string(), item, "must be an object from names to values");
}

function described<Schema extends v.GenericSchema>(schema: Schema, description: string) {
  return v.pipe(schema, v.description(description));
}

const { largestNumber, smallestPrice } = LIMITS;
const real = between(-largestNumber, largestNumber, "must be a number of size at most 1e15");
const price = between(smallestPrice, largestNumber, "must be a positive number, from 1e-12 to 1e15");
const nonNegative = between(0, 1e6, "must be a number from 0 to 1e6");
const volatility = between(0, 1000, "must be a number from 0 to 1000, as a fraction (0.2 for 20 %)");
const rate = between(-100, 100, "must be a number from -100 to 100, as a fraction (0.05 for 5 %)");
const coefficient = between(-1, 1, "must be a correlation, from -1 to 1");
const correlation = described(
  list(list(coefficient, LIMITS.assets), LIMITS.assets),
  "A symmetric, positive semidefinite matrix with a unit diagonal. Default: the identity.",
);
const formula = v.union([v.string(), real], 'must be a formula, such as "r * S"');

const blackScholes = v.strictObject({
  type: v.literal("black-scholes"),
  spot: perAsset(price),
  volatility: perAsset(volatility),
  rate,
  dividend: v.optional(perAsset(rate), 0),
  correlation: v.optional(correlation),
});

const heston = v.strictObject({
  type: v.literal("heston"),
  spot: price,
  rate,
  dividend: v.optional(rate, 0),
  v0: described(nonNegative, "The initial variance."),
  kappa: described(nonNegative, "The speed of mean reversion."),
  theta: described(nonNegative, "The long-run variance."),
  sigma: described(volatility, "The volatility of the variance."),
  rho: coefficient,
});

const clarkCameron = v.strictObject({
  type: v.literal("clark-cameron"),
  initial: v.optional(v.pipe(list(real, 2), v.length(2, "must be a list of two numbers")), [1, 1]),
});

const customModel = v.strictObject({
  type: v.literal("custom"),
  state: described(named(real), "Each state's initial value."),
  parameters: v.optional(named(real), {}),
  drift: described(named(formula), "Each state's drift, in Itô form."),
  diffusion: described(named(list(formula, LIMITS.brownianMotions)), "One formula per Brownian motion."),
  correlation: v.optional(correlation),
  rate: described(v.optional(rate, 0), "The discount rate."),
  underlying: described(v.optional(v.string("must be the name of a state")), "Default: the first state."),
});

const option = v.picklist(["call", "put"]);
const floatingStrike = described(v.optional(real), "Leave out for a floating strike.");
const fixings = described(v.optional(whole(1, LIMITS.fixings)), "Leave out for continuous monitoring.");

const payoff = v.variant("type", [
  v.strictObject({ type: v.literal("european"), option, strike: real }),
  v.strictObject({ type: v.literal("best-of"), option, strike: real }),
  v.strictObject({ type: v.literal("worst-of"), option, strike: real }),
  v.strictObject({
    type: v.literal("basket"),
    option,
    strike: real,
    weights: described(v.optional(list(real, LIMITS.assets)), "Default: equal, summing to 1."),
  }),
  v.strictObject({ type: v.literal("digital"), option, strike: real, cash: v.optional(real, 1) }),
  v.strictObject({
    type: v.literal("asian"),
    option,
    strike: floatingStrike,
    average: v.optional(v.picklist(["arithmetic", "geometric"]), "arithmetic"),
    fixings,
  }),
  v.strictObject({
    type: v.literal("lookback"),
    option,
    strike: floatingStrike,
    runningMin: v.optional(real),
    runningMax: v.optional(real),
    fixings,
  }),
  v.strictObject({
    type: v.literal("barrier"),
    option,
    strike: real,
    barrier: real,
    kind: v.picklist(["down-and-out", "down-and-in", "up-and-out", "up-and-in"]),
    rebate: described(v.optional(real, 0), "Paid at maturity when the option is not alive."),
    fixings,
  }),
  v.strictObject({
    type: v.literal("custom"),
    expression: described(formula, "Of the final state, and of minimum, maximum, average and integral."),
  }),
]);

const method = v.strictObject({
  scheme: v.optional(v.picklist(["auto", "euler", "milstein", "ninomiya-victoir", "exact", "qe"])),
  antithetic: v.optional(v.boolean("must be true or false")),
  levyAreas: v.optional(v.picklist(["none", "subsampled"])),
  bridge: v.optional(v.picklist(["subinterval", "step"])),
  estimator: v.optional(v.picklist(["mlmc", "ml2r", "single-level"])),
  allocation: v.optional(v.picklist(["adaptive", "pilot"])),
  baseSteps: v.optional(whole(1, LIMITS.baseSteps)),
  maxLevel: v.optional(whole(0, LIMITS.level)),
});

const seedRequirement = "must be an integer or a string";

export const jobSchema = v.strictObject({
  $schema: v.optional(v.string("must be text")),
  id: v.optional(v.union([v.string(), v.number()], "must be text")),
  model: v.variant("type", [blackScholes, heston, clarkCameron, customModel]),
  payoff,
  maturity: between(1e-9, 1e4, "must be a positive number of years, from 1e-9 to 1e4"),
  epsilon: described(
    v.optional(positive("must be a positive number")),
    "Target root-mean-square error, bias included. Default: 0.001 of the payoff's standard deviation.",
  ),
  seed: v.optional(v.union([v.pipe(v.number(), v.integer(seedRequirement)), v.string()], seedRequirement)),
  method: v.optional(method, {}),
  greeks: described(
    v.optional(v.array(v.string("must be the name of a Greek"), 'must be a list, such as ["delta"]'), []),
    "From delta, gamma, vega, rho, theta, or model.NAME for any parameter.",
  ),
  maxSeconds: v.optional(positive("must be a positive number of seconds")),
});

/** A job as users write it. */
export type Job = v.InferInput<typeof jobSchema>;
/** A job that has passed the schema, with its defaults filled in. */
export type ValidJob = v.InferOutput<typeof jobSchema>;
export type ModelSpec<Type = string> = Extract<ValidJob["model"], { type: Type }>;
export type PayoffSpec<Type = string> = Extract<ValidJob["payoff"], { type: Type }>;

type MethodChoices = Required<ValidJob["method"]>;
export type SchemeName = Exclude<MethodChoices["scheme"], "auto">;
/** A method with every choice made. */
export type Method = Omit<MethodChoices, "scheme"> & { scheme: SchemeName };

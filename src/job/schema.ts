import * as v from "valibot";
import type { Horizon } from "../market/times.ts";
import { MODELS } from "../models/index.ts";
import { PAYOFFS } from "../products/payoffs/index.ts";
import {
  between,
  entriesOf,
  greekNames,
  type Market,
  number,
  optional,
  positive,
  required,
  text,
  time,
  withDefault,
} from "../schema/keys.ts";
import { METHOD_KEYS } from "../schema/method.ts";
import { counting } from "../schema/quantities.ts";

const SEED_REQUIREMENT = "must be an integer or a string";

/** The power of ten nearest to the underlying's size. */
const decadeOf = ({ scale }: Market) => 10 ** Math.round(Math.log10(scale));

/** The keys at the top of a job, beside its model, payoff and method. */
export const TOP_KEYS = {
  id: optional(
    text(
      {
        label: "Id",
        help: "Echoed in the result.",
        aliases: [
          "trade id",
          "deal id",
          "trade ref",
          "trade no",
          "trade number",
          "deal no",
          "deal number",
          "ticket",
          "position id",
          "reference",
          "ref",
        ],
      },
      v.union([v.string(), v.number()], "must be text"),
    ),
    { absent: "none" },
  ),
  maturity: required(
    time({
      label: "Maturity",
      help: 'The end of the trade: years, a tenor such as "6M", or a date.',
      aliases: [
        "expiry",
        "expiry date",
        "expiration",
        "expiration date",
        "maturity date",
        "exp date",
        "exercise date",
        "time to maturity",
        "time to expiry",
        "time to expiration",
        "years to maturity",
        "years to expiry",
        "days to maturity",
        "days to expiry",
        "days to expiration",
        "dte",
        "ttm",
        "tenor",
        "term",
        "years",
        "months",
        "days",
        "t",
      ],
      unit: "years",
      range: between(1e-9, 1e4, "must be a positive number of years, from 1e-9 to 1e4"),
      slider: { min: 0.05, max: 5, step: 0.05 },
    }),
    1,
  ),
  valuationDate: optional(
    text(
      {
        label: "Valuation date",
        help: "The day that dates are counted from, such as 2026-12-18.",
        aliases: ["val date", "pricing date", "as of date", "as of", "cob date"],
      },
      v.string('must be a date such as "2026-12-18"'),
    ),
    { absent: "none" },
  ),
  epsilon: optional(
    number({
      label: "Target error ε",
      help: "Root-mean-square error, bias included. Automatic is 0.001 of the payoff's standard deviation.",
      lookalikes: ["tolerance", "accuracy"],
      unit: "price",
      range: positive("must be a positive number"),
      slider: (market) => ({ min: 1e-5 * decadeOf(market), max: 1e-2 * decadeOf(market) }),
    }),
    { absent: "automatic", at: (market) => 1e-4 * decadeOf(market) },
  ),
  seed: optional(
    text(
      { label: "Seed", help: "An integer or any text. It selects the random numbers." },
      v.union([v.pipe(v.number(), v.integer(SEED_REQUIREMENT)), v.string()], SEED_REQUIREMENT),
    ),
    { absent: "fixed" },
  ),
  greeks: withDefault(
    greekNames({
      label: "Greeks",
      help: "From delta, gamma, vega, rho, theta, or model.NAME for any parameter.",
      usual: ["delta", "gamma", "vega", "rho", "theta"],
    }),
    [],
  ),
  maxSeconds: optional(
    number({
      label: "Time limit, s",
      help: "After this long, the estimate so far is returned.",
      unit: "seconds",
      range: positive("must be a positive number of seconds"),
      slider: counting(1, 60),
    }),
    { absent: "none", at: 60 },
  ),
};

const { id, ...afterPayoff } = entriesOf(TOP_KEYS);

export const jobSchema = v.strictObject({
  $schema: v.optional(v.string("must be text")),
  id,
  model: v.variant(
    "type",
    MODELS.map(({ schema }) => schema),
  ),
  payoff: v.variant(
    "type",
    PAYOFFS.map(({ schema }) => schema),
  ),
  ...afterPayoff,
  method: v.optional(v.strictObject(entriesOf(METHOD_KEYS)), {}),
});

/** A job as users write it. */
export type Job = v.InferInput<typeof jobSchema>;
/** A job that has passed the schema, with its defaults filled in and its maturity in years. */
export type ValidJob = Omit<v.InferOutput<typeof jobSchema>, keyof Horizon> & Horizon;

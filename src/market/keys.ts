// The keys of market data, which several models share.

import * as v from "valibot";
import { LIMITS } from "../base/limits.ts";
import {
  between,
  correlationMatrix,
  numberOrCurve,
  optional,
  required,
  structure,
  TIME,
} from "../schema/keys.ts";
import { CORRELATION, RATE } from "../schema/quantities.ts";

export const rate = required(
  numberOrCurve({
    ...RATE,
    label: "Rate",
    help: "The interest rate, continuously compounded, or a curve of zero rates.",
    aliases: [
      "risk-free rate",
      "interest rate",
      "domestic rate",
      "dom rate",
      "risk-free",
      "risk-free interest rate",
      "rf rate",
      "rfr",
      "int rate",
      "zero rate",
      "discount rate",
      "r",
      "rd",
    ],
  }),
  0.05,
);

/** For `numberOrCurve` or `curvePerAsset`, as the model has one asset or several. */
export const DIVIDEND = {
  ...RATE,
  label: "Dividend",
  help: "The dividend yield, continuously compounded.",
  aliases: [
    "dividend yield",
    "div yield",
    "div yld",
    "dividend rate",
    "div rate",
    "foreign rate",
    "foreign interest rate",
    "for rate",
    "q",
  ],
  lookalikes: [
    "yield",
    "yld",
    "div",
    "divs",
    "dividends",
    "foreign",
    "rate",
    "rf",
    "carry",
    "repo",
    "borrow",
    "forward",
    "fwd",
  ],
};

export const correlation = optional(
  correlationMatrix({
    ...CORRELATION,
    label: "Correlation",
    help: "A symmetric, positive semidefinite matrix with a unit diagonal.",
    aliases: ["corr", "correl"],
    lookalikes: ["rho"],
  }),
  { absent: "the identity" },
);

const DIVIDENDS_REQUIREMENT = `must be a list of at most ${LIMITS.dates} entries such as {"time": "6M", "amount": 2}`;

export const cashDividends = optional(
  structure(
    {
      label: "Cash dividends",
      help: "The spot drops by each amount at its time.",
      aliases: ["discrete dividends", "dividend schedule"],
    },
    v.pipe(
      v.array(
        v.strictObject({
          time: TIME,
          amount: between(0, LIMITS.largestNumber, "must be a number from 0 to 1e15"),
        }),
        DIVIDENDS_REQUIREMENT,
      ),
      v.maxLength(LIMITS.dates, DIVIDENDS_REQUIREMENT),
    ),
  ),
  { absent: "none" },
);

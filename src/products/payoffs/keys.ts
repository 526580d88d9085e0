// The keys that several payoffs share.

import { LIMITS } from "../../base/limits.ts";
import {
  choice,
  countOrSchedule,
  type Market,
  number,
  optional,
  required,
  whole,
  withDefault,
} from "../../schema/keys.ts";
import { AMOUNT, around, counting } from "../../schema/quantities.ts";

export const atTheSpot = ({ scale }: Market) => scale;

export const option = required(
  choice({
    label: "Option",
    help: "A call gains above the strike, and a put below it.",
    aliases: ["call/put", "put/call", "call or put", "put or call", "cp flag", "c/p", "p/c"],
    choices: { call: "Call", put: "Put" },
  }),
  "call",
);

/** For a payoff that makes its strike optional. */
export const STRIKE_KEY = number({
  ...AMOUNT,
  label: "Strike",
  help: "The level from which the option pays.",
  aliases: [
    "strike price",
    "exercise price",
    "strike level",
    "strike rate",
    "strike px",
    "fixed strike",
    "k",
  ],
  lookalikes: ["fixed", "strk", "x"],
});

export const strike = required(STRIKE_KEY, atTheSpot);

export const fixings = optional(
  countOrSchedule({
    label: "Fixings",
    help: "The dates on which the path counts: a schedule, or a number of evenly spaced ones.",
    aliases: ["fixing dates", "fixing schedule", "number of fixings", "averaging dates", "observation dates"],
    lookalikes: ["fixing", "observations", "monitoring", "frequency"],
    unit: "count",
    range: whole(1, LIMITS.fixings),
    slider: counting(1, 252),
  }),
  { absent: "continuous", at: 252 },
);

export const rebate = withDefault(
  number({
    ...AMOUNT,
    label: "Rebate",
    help: "Paid when the option is not alive.",
    slider: ({ scale }) => around(scale / 10),
  }),
  0,
);

export const rebateAt = optional(
  choice({
    label: "Rebate paid at",
    help: "When a knock-out pays its rebate.",
    choices: { maturity: "Maturity", hit: "The hit" },
  }),
  { absent: "maturity", at: "maturity" },
);

/** For a payoff to make optional, as leaving it out means "at any time" for one and "at maturity" for others. */
export const EXERCISE = countOrSchedule({
  label: "Exercise dates",
  help: "When the holder may exercise: a schedule, or a number of evenly spaced dates.",
  aliases: ["exercise dates", "exercise schedule"],
  unit: "count",
  range: whole(1, LIMITS.dates),
  slider: counting(1, 100),
});

export const exercise = optional(EXERCISE, { absent: "at maturity", at: 1 });

import { invalidJob } from "../../base/errors.ts";
import { type Expr, input, max, min, mul } from "../../compiler/formula/expression.ts";
import { observe } from "../../models/dynamics.ts";
import { startOf } from "../../models/probe.ts";
import { declarePayoff, number, optional, type SpecOf } from "../../schema/keys.ts";
import { AMOUNT } from "../../schema/quantities.ts";
import { contractOf, LEAST, pay } from "../contract.ts";
import { monitoring } from "../monitor.ts";
import {
  fixingsOf,
  intrinsic,
  type Payoff,
  pastDatesNotice,
  type Setting,
  STRIKE,
  underlyingOf,
  unitOf,
  VANILLA,
} from "../payoff.ts";
import { atTheSpot, fixings, option, STRIKE_KEY } from "./keys.ts";

const declared = declarePayoff({
  type: "lookback",
  label: "Lookback",
  help: "A call or put on the path's minimum or maximum.",
  assets: "one",
  keys: {
    option,
    strike: optional(STRIKE_KEY, { absent: "floating", at: atTheSpot }),
    runningMin: optional(number({ ...AMOUNT, label: "Low so far", help: "The lowest value before now." }), {
      absent: "the spot",
      at: atTheSpot,
    }),
    runningMax: optional(number({ ...AMOUNT, label: "High so far", help: "The highest value before now." }), {
      absent: "the spot",
      at: atTheSpot,
    }),
    fixings,
  },
});

function build(terms: SpecOf<typeof declared>, setting: Setting): Payoff {
  const { option, strike, runningMin, runningMax } = terms;
  const { model } = setting;
  const asset = underlyingOf(model, terms.type);
  const spot = startOf(model, asset);
  if (runningMin !== undefined && runningMin > spot) {
    throw invalidJob(
      "payoff.runningMin",
      `is ${runningMin}, above the spot. Give at most ${spot}, or leave it out.`,
    );
  }
  if (runningMax !== undefined && runningMax < spot) {
    throw invalidJob(
      "payoff.runningMax",
      `is ${runningMax}, below the spot. Give at least ${spot}, or leave it out.`,
    );
  }

  const fixings = fixingsOf(terms.fixings, setting);
  const floating = strike === undefined;
  const onMinimum = floating === (option === "call");
  const side = onMinimum ? 1 : -1;
  const extremum = (least: Expr) => observe(asset, mul(side, least));
  const [running, runningField] = onMinimum
    ? [runningMin, "payoff.runningMin"]
    : [runningMax, "payoff.runningMax"];
  const { found, parts } = monitoring(
    { kind: "minimum", coordinate: mul(side, asset.coordinate), isExact: true, extremum: extremum(LEAST) },
    fixings,
  );
  const ahead = extremum(found);
  const overall = running === undefined ? ahead : (onMinimum ? min : max)(input(runningField), ahead);
  const value = floating ? intrinsic(option, observe(asset), overall) : intrinsic(option, overall, STRIKE);

  return {
    contract: contractOf({ closing: [pay(value)], ...parts }),
    schedules: fixings && [fixings],
    notices: pastDatesNotice("payoff.fixings", fixings?.past, `Give their extreme in ${runningField}.`),
    size: { unit: unitOf(model, [asset], strike, running), isBounded: option === "put" && !floating },
    profile: {
      ...VANILLA,
      detail: "extremum",
      spotRange: onMinimum ? { least: running } : { most: running },
    },
  };
}

export const lookback = { ...declared, build };

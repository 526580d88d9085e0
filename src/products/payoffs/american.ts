import type { Expr } from "../../compiler/formula/expression.ts";
import { stateRegressors } from "../../estimate/exercise/regressors.ts";
import { distinctDates, evenDates } from "../../market/dates.ts";
import { isOver } from "../../market/times.ts";
import { observe } from "../../models/model.ts";
import { declarePayoff, optional, type SpecOf } from "../../schema/keys.ts";
import { type Contract, contractOf, right } from "../contract.ts";
import {
  intrinsic,
  type Payoff,
  payoffNumbers,
  type Setting,
  STRIKE,
  sizeOf,
  underlyingOf,
  unitOf,
  VANILLA,
} from "../payoff.ts";
import { EXERCISE_FIELD, exercisable } from "../rights.ts";
import { EXERCISE, option, strike } from "./keys.ts";

/** In years: three seconds. A call is best exercised just before a dividend, and a put just after. */
const JUST_BEFORE = 1e-7;

const declared = declarePayoff({
  type: "american",
  label: "American or Bermudan",
  help: "A call or put that the holder may exercise early.",
  assets: "one",
  keys: { option, strike, exercise: optional(EXERCISE, { absent: "at any time", at: 50 }) },
});

function atAnyTime(value: Expr, { model, maturity, datesForAnyTime }: Setting): Contract {
  const dividends = model.timetable.drops.flatMap(({ dates }) => dates);
  const before = dividends
    .map((date) => ({ ...date, time: date.time - JUST_BEFORE }))
    .filter(({ time }) => !isOver(time));
  const dates = distinctDates([...dividends, ...before, ...evenDates(datesForAnyTime, maturity)]);
  return contractOf({
    opening: [right(1, value)],
    events: [{ name: EXERCISE_FIELD, dates, actions: [right(1, value)] }],
    regressors: stateRegressors(model),
    isExercisedAnyTime: true,
  });
}

function build({ type, option, strike, exercise }: SpecOf<typeof declared>, setting: Setting): Payoff {
  const { model } = setting;
  const asset = underlyingOf(model, type);
  const value = intrinsic(option, observe(asset), STRIKE);
  return {
    ...(exercise === undefined
      ? { contract: atAnyTime(value, setting) }
      : exercisable(value, exercise, setting, stateRegressors(model))),
    numbers: payoffNumbers({ strike }),
    size: sizeOf(unitOf(model, [asset], strike), option === "put"),
    profile: VANILLA,
  };
}

export const american = { ...declared, build };

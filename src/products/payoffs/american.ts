import { observe } from "../../models/dynamics.ts";
import { declarePayoff, optional, type SpecOf } from "../../schema/keys.ts";
import { intrinsic, type Payoff, type Setting, STRIKE, underlyingOf, unitOf, VANILLA } from "../payoff.ts";
import { exercisable, exercisableAtAnyTime, stateRegressors } from "../rights.ts";
import { EXERCISE, option, strike } from "./keys.ts";

const declared = declarePayoff({
  type: "american",
  label: "American or Bermudan",
  help: "A call or put that the holder may exercise early.",
  assets: "one",
  keys: { option, strike, exercise: optional(EXERCISE, { absent: "at any time", at: 50 }) },
});

function build({ type, option, strike, exercise }: SpecOf<typeof declared>, setting: Setting): Payoff {
  const { model } = setting;
  const asset = underlyingOf(model, type);
  const value = intrinsic(option, observe(asset), STRIKE);
  const regressors = stateRegressors(model.dynamics);
  return {
    ...(exercise === undefined
      ? exercisableAtAnyTime(value, setting, regressors)
      : exercisable(value, exercise, setting, regressors)),
    size: { unit: unitOf(model, [asset], strike), isBounded: option === "put" },
    profile: VANILLA,
  };
}

export const american = { ...declared, build };

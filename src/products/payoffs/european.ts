import { observe } from "../../models/dynamics.ts";
import { declarePayoff, type SpecOf } from "../../schema/keys.ts";
import { contractOf, pay } from "../contract.ts";
import { intrinsic, type Payoff, type Setting, STRIKE, underlyingOf, unitOf, VANILLA } from "../payoff.ts";
import { option, strike } from "./keys.ts";

const declared = declarePayoff({
  type: "european",
  label: "European",
  help: "A call or put on the final value.",
  assets: "one",
  keys: { option, strike },
});

function build({ type, option, strike }: SpecOf<typeof declared>, { model }: Setting): Payoff {
  const asset = underlyingOf(model, type);
  return {
    contract: contractOf({ closing: [pay(intrinsic(option, observe(asset), STRIKE))] }),
    size: { unit: unitOf(model, [asset], strike), isBounded: option === "put" },
    profile: VANILLA,
    vanilla: { option, strike },
  };
}

export const european = { ...declared, build };

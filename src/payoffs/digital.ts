import { input, mul, sub } from "../formula/expression.ts";
import { coordinateOf, type Model } from "../models/model.ts";
import type { PayoffSpec } from "../schema/job.ts";
import { CHANCE, type Payoff, STRIKE, underlyingOf } from "./payoff.ts";

export function digital({ type, option, strike, cash }: PayoffSpec<"digital">, model: Model): Payoff {
  const asset = underlyingOf(model, type);
  const level = coordinateOf(asset, STRIKE);
  return {
    value: mul(input("payoff.cash"), CHANCE),
    condition: option === "call" ? sub(asset.coordinate, level) : sub(level, asset.coordinate),
    numbers: { strike, cash },
    continuity: "smoothed",
    unit: Math.abs(cash),
    settled: cash === 0,
  };
}

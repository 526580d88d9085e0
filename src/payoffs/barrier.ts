import { add, input, mul, sub } from "../formula/expression.ts";
import { coordinateOf, type Model, observe } from "../models/model.ts";
import type { PayoffSpec } from "../schema/job.ts";
import { intrinsic, type Payoff, STRIKE, startOf, underlyingOf, unitOf, watched } from "./payoff.ts";

export function barrier(spec: PayoffSpec<"barrier">, model: Model): Payoff {
  const { option, strike, barrier, kind, rebate, fixings } = spec;
  const asset = underlyingOf(model, spec.type);
  const level = coordinateOf(asset, input("payoff.barrier"));
  const down = kind.startsWith("down");
  const knocksOut = kind.endsWith("out");
  const distance = down ? sub(asset.coordinate, level) : sub(level, asset.coordinate);
  const [untouched, touched] = [watched(0), sub(1, watched(0))];
  const [alive, dead] = knocksOut ? [untouched, touched] : [touched, untouched];

  const spot = startOf(model, asset);
  const crossed = down ? spot <= barrier : spot >= barrier;
  const paysOnlyBeyond = down
    ? option === "put" && strike <= barrier
    : option === "call" && strike >= barrier;
  return {
    value: add(mul(alive, intrinsic(option, observe(asset), STRIKE)), mul(input("payoff.rebate"), dead)),
    watchers: [{ kind: "survival", coordinate: distance, linear: true }],
    fixings,
    numbers: { strike, barrier, rebate, fixings },
    continuity: fixings ? "jumps" : "smoothed",
    unit: unitOf(model, [asset], strike, rebate),
    largestPayment: Math.abs(rebate),
    settled: knocksOut && (crossed || (paysOnlyBeyond && rebate === 0)),
    spotRange: down === crossed ? { most: barrier } : { least: barrier },
    extremum: (least) => observe(asset, down ? add(level, least) : sub(level, least)),
  };
}

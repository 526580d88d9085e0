import { add, type Expr, log } from "../../compiler/formula/expression.ts";
import type { Model, Observable } from "../../models/model.ts";

/** As a price and not relative to the spot, so that a policy stays where it is when a Greek moves the spot. */
export function levelOf({ coordinate, scale }: Observable): Expr {
  return scale ? add(coordinate, log(scale)) : coordinate;
}

/** The model's states, with the assets first. */
export function stateRegressors({ market, states }: Model): Expr[] {
  const { assets, underlying } = market;
  const ordered = underlying ? [underlying, ...assets.filter((asset) => asset !== underlying)] : assets;
  return [
    ...ordered.map(levelOf),
    ...states.filter((state) => !assets.some(({ coordinate }) => coordinate === state)),
  ];
}

import { type Expr, max, min } from "../../compiler/formula/expression.ts";
import { observe } from "../../models/dynamics.ts";
import { declarePayoff, type SpecOf } from "../../schema/keys.ts";
import { intrinsic, type Payoff, type Setting, STRIKE, unitOf, VANILLA } from "../payoff.ts";
import { exercisable, regressorOf, stateRegressors } from "../rights.ts";
import { exercise, option, strike } from "./keys.ts";

const best = declarePayoff({
  type: "best-of",
  label: "Best of",
  help: "A call or put on the asset that ends highest.",
  assets: "several",
  keys: { option, strike, exercise },
});

const worst = declarePayoff({
  type: "worst-of",
  label: "Worst of",
  help: "A call or put on the asset that ends lowest.",
  assets: "several",
  keys: { option, strike, exercise },
});

/** The assets behind these have little bearing on a decision to exercise. */
const MOST_RANKED = 6;

/** The leading values in order, the leader first. A decision depends on them, more than on which asset has which. */
function ranked(values: Expr[], highestFirst: boolean): Expr[] {
  const [ahead, behind] = highestFirst ? [max, min] : [min, max];
  let leaders: Expr[] = [];
  for (const value of values) {
    let carried = value;
    const kept = leaders.map((leader) => {
      const better = ahead(leader, carried);
      carried = behind(leader, carried);
      return better;
    });
    leaders = [...kept, carried].slice(0, MOST_RANKED);
  }
  return leaders;
}

function build(
  { type, option, strike, exercise }: SpecOf<typeof best | typeof worst>,
  setting: Setting,
): Payoff {
  const { model } = setting;
  const { assets } = model.dynamics;
  const chosen = assets.map((asset) => observe(asset)).reduce(type === "best-of" ? max : min);
  return {
    size: { unit: unitOf(model, assets, strike), isBounded: option === "put" },
    profile: VANILLA,
    ...exercisable(intrinsic(option, chosen, STRIKE), exercise, setting, [
      ...ranked(assets.map(regressorOf), type === "best-of"),
      ...stateRegressors(model.dynamics).slice(assets.length),
    ]),
  };
}

export const bestOf = { ...best, build };
export const worstOf = { ...worst, build };

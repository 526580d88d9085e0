// A user's payoff is looked at near the start and far from it, for the sizes that a built-in payoff states.

import { movedBy, type Spread, spreadsOf } from "../../analysis/reach.ts";
import { derivative } from "../../compiler/formula/derivative.ts";
import { abs, add, constantOf, type Expr, ifLess, max, ZERO } from "../../compiler/formula/expression.ts";
import {
  bind,
  evaluation,
  fold,
  joined,
  type Numbers,
  substitution,
} from "../../compiler/formula/traverse.ts";
import { at } from "../../models/calculus.ts";
import { clockAt, GRID_TABLES, MATURITY } from "../../models/clock.ts";
import { actionsOf, type Contract, dependenceOnPath } from "../../products/contract.ts";
import type { Setting, Size } from "../../products/payoff.ts";
import { offersOf } from "./conditional.ts";
import { peakOf } from "./peak.ts";

/** Standard deviations past which a normal falls about once in 5e7 times. */
const FAR = 5.5;
/** How far jumps or a changing diffusion are taken to carry a path as often. */
const FAR_IN_FAT_TAILS = 20;
/**
 * The factors by which a peak stands out from the usual payments, and an offer from the peak. An offer of `never` times
 * the peak comes from a number such as 1e9, which stands for no limit.
 */
const OUTSIZE = { peak: 100, offer: 8, never: 1e6 };
/** Slopes are taken this share of the way to either side of the start, where a payoff often has a kink. */
const NEAR = 0.01;

const largest = (sizes: number[]) => Math.max(0, ...sizes.map(Math.abs).filter(Number.isFinite));

/** What the contract would pay if each event came once, in one state: up to each stop, and after them. */
function roughPayments(contract: Contract, { model }: Setting): Expr[] {
  const start = at(model, model.initial, 0);
  const values = new Map(contract.variables.map(({ input, initial }) => [input.name, start(initial)]));
  const upToStops: Expr[] = [];
  let total = ZERO;
  for (const action of actionsOf(contract)) {
    const [value, when] = [action.value, action.when].map(substitution(new Map(values)));
    if (action.kind === "pay" || action.kind === "exercise") total = add(total, ifLess(0, when, value, 0));
    if (action.kind === "stop") {
      upToStops.push(ifLess(0, when, total, 0));
      total = ifLess(0, when, 0, total);
    }
    if (action.kind === "set")
      values.set(action.variable.name, ifLess(0, when, value, values.get(action.variable.name) ?? 0));
  }
  return [...upToStops, total];
}

/** Noise rounds a sum now up and now down, and whole numbers add exactly. Other fixed amounts are biased. */
function equalAdditions(contract: Contract, { model }: Setting): number {
  const moves = dependenceOnPath(contract, model.states);
  const isEqual = (amount: Expr) => !moves(amount) && !Number.isInteger(constantOf(amount));
  const repeats = contract.events.filter(({ actions }) =>
    actions.some((action) => {
      const { value } = action;
      if (action.kind !== "set") return action.kind === "pay" && !moves(value);
      return fold<boolean>(
        (node, args) =>
          args.includes(true) ||
          ((node.op === "add" || node.op === "sub") &&
            node.args.includes(action.variable) &&
            node.args.some(isEqual)),
      )(value);
    }),
  );
  return Math.max(0, ...repeats.map(({ dates }) => dates.length));
}

export function extentOf(contract: Contract, own: Numbers, setting: Setting, jumps: boolean): Size {
  const { maturity } = setting;
  const model = { ...setting.model, numbers: joined(setting.model.numbers, own) };
  const parts = roughPayments(contract, setting);
  const value = add(...parts);
  const quantities = spreadsOf(contract, model, maturity);
  const onLastDates = contract.events.map(
    ({ name, dates }) => [GRID_TABLES.occurrence(name), [dates.length]] as const,
  );
  const fixed: Numbers = new Map([
    ...model.numbers,
    ...clockAt([maturity]),
    ...onLastDates,
    [MATURITY.name, maturity],
  ]);
  const probeAt = (shiftOf: (quantity: Spread) => number) => {
    const point = new Map(quantities.map((each) => [each.input.name, each.at + shiftOf(each)]));
    return evaluation({ get: (name) => point.get(name) ?? fixed.get(name) });
  };

  const slopes = quantities.map(({ input, size }) => derivative(bind([input], [size]))(value));
  const leverage = [-NEAR, NEAR].flatMap((share) => slopes.map(probeAt(({ size }) => share * size)));
  const farPoints = [-FAR, FAR].flatMap((far) =>
    [undefined, ...quantities].map((only) =>
      quantities.map((each) => movedBy(only && only !== each ? 0 : far, each)),
    ),
  );
  const [inputs, nearPoint] = [quantities.map(({ input }) => input), quantities.map(({ at }) => at)];
  const peak = peakOf(parts.map(abs).reduce(max), fixed, inputs, nearPoint, farPoints);

  const far = model.behaviour.isLognormal && !model.jumps ? FAR : FAR_IN_FAT_TAILS;
  const ranges = new Map(
    quantities.map((each) => [each.input, [movedBy(-far, each), movedBy(far, each)] as const]),
  );
  const now = probeAt(() => 0);
  const offers = offersOf(contract, own, fixed, ranges, now).filter(
    (offer) => offer > OUTSIZE.offer * peak && offer < OUTSIZE.never * (peak || Infinity),
  );

  const magnitude = largest(leverage);
  // A drift may hold a user's state far closer than its diffusion suggests, so not every peak is worth the search.
  const isSought = jumps || model.behaviour.isLognormal || peak > OUTSIZE.peak * (magnitude || Infinity);
  return {
    unit: undefined,
    magnitude,
    largestPayment: largest([isSought ? peak : 0, ...offers]),
    equalAdditions: equalAdditions(contract, setting),
    isBounded: false,
  };
}

import { invalidJob } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import {
  add,
  div,
  entry,
  exp,
  ifLess,
  input,
  log,
  mul,
  ONE,
  safeLog,
  sub,
} from "../../compiler/formula/expression.ts";
import type { DomainCheck } from "../../compiler/formula/parse.ts";
import { joined, named } from "../../compiler/formula/traverse.ts";
import { type Instant, MATURITY } from "../../market/dates.ts";
import { occurrenceOf } from "../../models/clock.ts";
import { observe } from "../../models/dynamics.ts";
import { choice, declarePayoff, optional, type SpecOf, series, withDefault } from "../../schema/keys.ts";
import { AMOUNT } from "../../schema/quantities.ts";
import { contractOf, pay } from "../contract.ts";
import { monitoring } from "../monitor.ts";
import {
  fixingsOf,
  intrinsic,
  type Payoff,
  type Setting,
  STRIKE,
  underlyingOf,
  unitOf,
  VANILLA,
} from "../payoff.ts";
import { withGeometricControl } from "./geometric-control.ts";
import { atTheSpot, fixings, option, STRIKE_KEY } from "./keys.ts";

const [FIXINGS, PAST_COUNT, PAST_SUM] = ["count of fixings", "past count", "past sum"].map(input);
/** A table of how many times each date is listed among the fixings. */
const WEIGHTS = "weights of fixings";

const declared = declarePayoff({
  type: "asian",
  label: "Asian",
  help: "A call or put on the path's average.",
  assets: "one",
  keys: {
    option,
    strike: optional(STRIKE_KEY, { absent: "floating", at: atTheSpot, start: atTheSpot }),
    average: withDefault(
      choice({
        label: "Average",
        help: "How the path is averaged.",
        aliases: ["average type", "averaging type", "averaging method"],
        choices: { arithmetic: "Arithmetic", geometric: "Geometric" },
      }),
      "arithmetic",
    ),
    fixings,
    pastFixings: optional(
      series(
        { ...AMOUNT, label: "Past fixings", help: "Values already fixed, which count in the average." },
        LIMITS.dates,
      ),
      { absent: "none" },
    ),
  },
});

type Terms = SpecOf<typeof declared>;

function checkPast({ pastFixings = [], average }: Terms, fixings: { past: number } | undefined): void {
  const field = "payoff.pastFixings";
  if (!fixings && pastFixings.length > 0)
    throw invalidJob(
      field,
      "belong to an average of fixings, and this one is continuous. Give payoff.fixings too.",
    );
  if (fixings && pastFixings.length < fixings.past) {
    const problem = `has ${pastFixings.length} values, but ${fixings.past} of the fixings are not after the valuation date`;
    throw invalidJob(field, `${problem}. Give the value of each.`);
  }
  const odd = average === "geometric" ? pastFixings.findIndex((value) => value <= 0) : -1;
  if (odd >= 0)
    throw invalidJob(`${field}[${odd}]`, `must be positive in a geometric average; got ${pastFixings[odd]}.`);
}

function build(terms: Terms, setting: Setting): Payoff {
  const { option, strike, average, pastFixings = [] } = terms;
  const { model } = setting;
  const asset = underlyingOf(model, terms.type);
  const S = observe(asset);
  const fixings = fixingsOf(terms.fixings, setting);
  checkPast(terms, fixings);
  const isGeometric = average === "geometric";

  const counts = fixings?.counts ?? [];
  const weight =
    fixings && counts.some((count) => count > 1) ? entry(WEIGHTS, occurrenceOf(fixings.name)) : ONE;
  const coordinate = !isGeometric ? S : asset.scale ? asset.coordinate : safeLog(S);
  const { found, parts } = monitoring(
    { kind: "integral", coordinate, isExact: coordinate === asset.coordinate },
    fixings,
    weight,
  );
  // In the coordinate log(S / spot), each past fixing is counted from the spot too.
  const past = isGeometric && asset.scale ? sub(PAST_SUM, mul(PAST_COUNT, log(asset.scale))) : PAST_SUM;
  const mean = fixings ? div(add(past, found), add(PAST_COUNT, FIXINGS)) : div(found, MATURITY);
  const result = !isGeometric ? mean : asset.scale ? observe(asset, mean) : exp(mean);
  const value = strike === undefined ? intrinsic(option, S, result) : intrinsic(option, result, STRIKE);

  const mayBeNegative = isGeometric && !asset.scale && !model.behaviour.isLognormal;
  const checks: DomainCheck[] = mayBeNegative
    ? [{ kind: "log", violated: ifLess(0, S, 0, 1), field: "payoff.average" }]
    : [];
  const contract = contractOf({ checks, closing: [pay(value)], ...parts });
  const pastSum = pastFixings.reduce((sum, fixed) => sum + (isGeometric ? Math.log(fixed) : fixed), 0);
  const count = counts.reduce((sum, each) => sum + each, 0);
  const total = count + pastFixings.length;
  const control =
    fixings && !isGeometric && strike !== undefined
      ? withGeometricControl(
          contract,
          {
            option,
            strike: (strike * total - pastSum) / count,
            amount: count / total,
            asset,
            dates: fixings.dates.flatMap((date, i) => Array<Instant>(counts[i]).fill(date)),
            weight,
          },
          setting,
        )
      : undefined;
  return {
    contract: control?.contract ?? contract,
    schedules: fixings && [fixings],
    numbers: joined(
      named({ [FIXINGS.name]: count, [PAST_COUNT.name]: pastFixings.length, [PAST_SUM.name]: pastSum }),
      // Occurrences count from 1.
      new Map([[WEIGHTS, [0, ...counts]]]),
      control?.numbers,
    ),
    size: { unit: unitOf(model, [asset], strike), isBounded: option === "put" && strike !== undefined },
    profile: {
      ...VANILLA,
      followsAverage: strike !== undefined,
      isPredetermined: count === 0 && Boolean(fixings) && strike !== undefined,
    },
  };
}

export const asian = { ...declared, build };

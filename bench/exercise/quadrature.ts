// Contracts with a choice by backward quadrature in the log of the price. Panels end at every jump and kink,
// so that each Gauss rule sees a smooth function.
import { gaussLegendre, type Market, type Node, normalDensity } from "./numerics.ts";

/** A function of the price, both in the contract's language and in ours. */
export interface Formula {
  text: string;
  at(price: number): number;
  /** The prices at which it jumps or bends. */
  breaks: number[];
}

export type Line = { when?: Formula } & (
  | { verb: "pay" | "holder may take" | "issuer may pay"; amount: Formula }
  | { verb: "stop"; amount?: undefined }
);

/** Dates are in order and after today, and each has at most one choice. */
export interface ContractDate {
  time: number;
  lines: Line[];
}

const RULE = gaussLegendre(6);
/** In deviations: the normal density is negligible beyond. */
const REACH = 8;

function settle(lines: Line[], price: number, goingOn: number) {
  let value = goingOn;
  let exercised = false;
  for (const { verb, amount, when } of lines.toReversed()) {
    if (when && !when.at(price)) continue;
    const sum = amount?.at(price) ?? 0;
    if (verb === "stop") value = 0;
    else if (verb === "pay") value += sum;
    else {
      exercised = verb === "holder may take" ? sum > value : sum < value;
      if (exercised) value = sum;
    }
  }
  return { value, exercised };
}

/** The panel's edges, and between them the point where the decision changes, if it does. */
function splitAtChange(from: number, to: number, decision: (x: number) => boolean): number[] {
  // An edge may be a jump, so look from just inside.
  let [low, high] = [from + 1e-12, to - 1e-12];
  const first = decision(low);
  if (first === decision(high)) return [from, to];
  while (high - low > 1e-10) {
    const middle = (low + high) / 2;
    if (decision(middle) === first) low = middle;
    else high = middle;
  }
  return [from, low, to];
}

/** `fineness` is the number of panels in a deviation of the shorter step to or from a date. */
export function solveChoice(market: Market, dates: ContractDate[], fineness = 2): number {
  const { spot, volatility, rate, dividend } = market;
  const drift = rate - dividend - volatility ** 2 / 2;

  /** The value as a function of the log price, `step` before a date whose values are in the nodes' weights. */
  function discounted(nodes: Node[], step: number) {
    const deviation = volatility * Math.sqrt(step);
    return (from: number) => {
      let sum = 0;
      for (const { x, weight } of nodes) {
        const z = (x - from - drift * step) / deviation;
        if (Math.abs(z) < REACH + deviation) sum += weight * normalDensity(z);
      }
      return (Math.exp(-rate * step) * sum) / deviation;
    };
  }

  let goingOn = (_: number) => 0;
  let stepAfter = Infinity;
  for (const [i, { time, lines }] of [...dates.entries()].reverse()) {
    const step = time - (dates[i - 1]?.time ?? 0);
    const deviation = volatility * Math.sqrt(time);
    const [centre, reach] = [Math.log(spot) + drift * time, deviation * (REACH + deviation)];
    const panels = Math.ceil((2 * reach * fineness) / (volatility * Math.sqrt(Math.min(step, stepAfter))));
    const even = Array.from({ length: panels + 1 }, (_, k) => centre + reach * ((2 * k) / panels - 1));
    const breaks = lines
      .flatMap(({ amount, when }) => [...(amount?.breaks ?? []), ...(when?.breaks ?? [])])
      .map(Math.log)
      .filter((x) => Math.abs(x - centre) < reach);
    const outcome = (x: number) => settle(lines, Math.exp(x), goingOn(x));
    const nodes = neighbours([...new Set([...even, ...breaks])].sort((a, b) => a - b))
      .flatMap(([from, to]) => neighbours(splitAtChange(from, to, (x) => outcome(x).exercised)))
      .flatMap(([from, to]) =>
        RULE.map((node) => {
          const x = from + (to - from) * node.x;
          return { x, weight: (to - from) * node.weight * outcome(x).value };
        }),
      );
    goingOn = discounted(nodes, step);
    stepAfter = step;
  }
  return goingOn(Math.log(spot));
}

function neighbours(edges: number[]): number[][] {
  return edges.slice(1).map((edge, i) => [edges[i], edge]);
}

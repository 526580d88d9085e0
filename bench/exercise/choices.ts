// Random contracts with a choice on one asset, with their values.
import type { Case } from "../cases.ts";
import { type Draws, drawsOf, type Market, rounded } from "./numerics.ts";
import { type ContractDate, type Formula, type Line, solveChoice } from "./quadrature.ts";

const SPOT = 100;

const formula = (text: string, at: Formula["at"], ...breaks: number[]): Formula => ({ text, at, breaks });

export const formulas = {
  fixed: (sum: number) => formula(`${sum}`, () => sum),
  call: (strike: number) => formula(`max(S - ${strike}, 0)`, (S) => Math.max(S - strike, 0), strike),
  put: (strike: number) => formula(`max(${strike} - S, 0)`, (S) => Math.max(strike - S, 0), strike),
  straddle: (strike: number) => formula(`abs(S - ${strike})`, (S) => Math.abs(S - strike), strike),
  above: (level: number) => formula(`S > ${level}`, (S) => Number(S > level), level),
  below: (level: number) => formula(`S < ${level}`, (S) => Number(S < level), level),
  within: (low: number, high: number) =>
    formula(`S > ${low} and S < ${high}`, (S) => Number(S > low && S < high), low, high),
};

/** The parts of a date's lines. Levels are placed, and sums sized, by the price's deviation on that date. */
function grammar(draw: Draws, deviation: number) {
  const { fixed, call, put, straddle, above, below, within } = formulas;
  const level = (low: number, high = low) => rounded(SPOT * Math.exp(deviation * draw.between(low, high)));
  const sum = (low: number, high: number) => fixed(rounded(SPOT * deviation * draw.between(low, high)));
  const beyond = (low: number, high: number) =>
    draw.chance(0.5) ? above(level(low, high)) : below(level(-high, -low));
  const vanilla = () => draw.oneOf([call, put, straddle])(level(-1, 1));
  function band() {
    const start = draw.between(-1, 1);
    return within(level(start), level(start + 0.05, start + 0.3));
  }
  const payments: (() => { amount: Formula; when?: Formula })[] = [
    () => ({ amount: vanilla() }),
    () => ({ amount: vanilla() }),
    () => ({ amount: sum(0.5, 2), when: beyond(-1, 1) }),
    () => ({ amount: sum(2, 5), when: band() }),
    () => ({ amount: sum(5, 20), when: beyond(2, 3) }),
  ];
  return {
    payment: (): Line => ({ verb: "pay", ...draw.oneOf(payments)() }),
    coupon: (): Line => ({ verb: "pay", amount: sum(0.02, 0.1) }),
    stop: (): Line => ({ verb: "stop", when: beyond(0.7, 2) }),
    offer: () => (draw.chance(0.5) ? vanilla() : sum(0.2, 1.5)),
    condition: () => (draw.chance(0.25) ? band() : beyond(-1, 1)),
  };
}

function randomDates(draw: Draws, { volatility }: Market, most: number): ContractDate[] {
  const maturity = draw.logBetween(0.25, 3);
  const count = draw.oneOf(Array.from({ length: most }, (_, i) => i + 1));
  const times = Array.from({ length: count }, (_, i) =>
    i === count - 1 ? maturity : rounded((maturity * (i + draw.between(0.6, 1.4))) / count),
  );
  // A choice on the eve of a payment sees that payment's jumps almost unsmoothed.
  if (count > 1 && draw.chance(0.25)) times[count - 2] = rounded(0.99 * maturity);

  const verb = draw.chance(0.6) ? "holder may take" : "issuer may pay";
  const [hasCoupons, hasStops, hasConditions] = [0.3, 0.25, 0.3].map(draw.chance);
  const standingOffer = draw.chance(0.5)
    ? grammar(draw, volatility * Math.sqrt(maturity)).offer()
    : undefined;
  return times.map((time, i) => {
    const parts = grammar(draw, volatility * Math.sqrt(time));
    const isLast = i === count - 1;
    const lines: Line[] = hasCoupons ? [parts.coupon()] : [];
    if (hasStops && !isLast) lines.push(parts.stop());
    if (i === 0 || draw.chance(isLast ? 0.35 : 0.85))
      lines.push({
        verb,
        amount: standingOffer ?? parts.offer(),
        when: hasConditions ? parts.condition() : undefined,
      });
    if (isLast || lines.length === 0 || draw.chance(0.2)) lines.push(parts.payment());
    if (isLast && draw.chance(0.4)) lines.push(parts.payment());
    return { time, lines };
  });
}

export interface Choice extends Case {
  side: "holder" | "issuer";
}

/** Every third has at most three dates and asks for the dual bound. A job depends on its seed and index alone. */
export function randomChoice(seed: number | string, index: number): Choice {
  const name = `choices/${seed}/${index}`;
  const draw = drawsOf(name);
  const upperBound = index % 3 === 0;
  for (;;) {
    const market = {
      spot: SPOT,
      volatility: draw.between(0.1, 0.45),
      rate: draw.between(0, 0.08),
      dividend: draw.chance(0.5) ? 0 : draw.between(0, 0.08),
    };
    const dates = randomDates(draw, market, upperBound ? 3 : 8);
    const expected = solveChoice(market, dates, 4);
    // An issuer who may often pay 0 leaves next to nothing to price.
    if (expected < 0.5) continue;
    const events = dates.map(({ time, lines }) => ({
      at: [time],
      do: lines.map(({ verb, amount, when }) =>
        [verb, amount?.text, when && `if ${when.text}`].filter(Boolean).join(" "),
      ),
    }));
    const job: Case["job"] = {
      model: { type: "black-scholes", ...market },
      payoff: { type: "contract", events },
      maturity: dates[dates.length - 1].time,
      epsilon: rounded(Math.max(expected * draw.logBetween(0.001, 0.005), 0.01), 2),
      seed: name,
      ...(upperBound && { method: { upperBound } }),
    };
    const side = dates[0].lines.some(({ verb }) => verb === "issuer may pay") ? "issuer" : "holder";
    return { job, expected, referenceError: Math.abs(expected - solveChoice(market, dates)), side };
  }
}

// Random American puts and calls, with their values.
import type { Case } from "../cases.ts";
import { type American, solveAmerican } from "./boundary.ts";
import { type Draws, drawsOf, rounded } from "./numerics.ts";

const STRIKE = 100;

/** Nothing if the spot comes out absurd, as where there is no boundary to be near, or the option all but worthless. */
function attempt(draw: Draws, nearBoundary: boolean): Case | undefined {
  const rateOrZero = () => (draw.chance(0.2) ? 0 : draw.between(0, 0.12));
  const option = draw.oneOf(["put", "call"] as const);
  const market = { volatility: draw.logBetween(0.03, 0.8), rate: rateOrZero(), dividend: rateOrZero() };
  const maturity = draw.logBetween(1 / 52, 10);
  const american: American = { option, strike: STRIKE, maturity, ...market };
  const { boundary, valueAt } = solveAmerican(american);

  const deviation = market.volatility * Math.sqrt(maturity);
  // Under a strong drift the boundary is far less than a deviation from the strike, and that gap sets the scale.
  const towardsGoingOn =
    (option === "put" ? 1 : -1) * Math.min(deviation, Math.abs(Math.log(boundary / STRIKE)));
  const spot = rounded(
    nearBoundary
      ? boundary * Math.exp(towardsGoingOn * draw.between(-0.05, 0.35))
      : STRIKE * Math.exp(deviation * draw.between(-1.5, 1.5)),
    6,
  );
  if (!(spot > STRIKE / 10 && spot < 4 * STRIKE)) return undefined;
  const expected = valueAt(spot);
  if (expected < 0.01) return undefined;

  // The work grows as the square of the price's spread over epsilon, so a wide spread gets a loose one.
  const tightest = Math.min(Math.max(0.005, (spot * deviation) / 1000), 0.05);
  const epsilon = rounded(Math.min(draw.logBetween(tightest, 0.05), 0.03 * expected), 2);
  const model = { type: "black-scholes", spot, ...market } as const;
  const payoff = { type: "american", option, strike: STRIKE } as const;
  return { job: { model, payoff, maturity, epsilon }, expected };
}

/** Those with an even index are near the exercise boundary. A job depends on its seed and index alone. */
export function randomAmerican(seed: number | string, index: number): Case {
  const name = `americans/${seed}/${index}`;
  const draw = drawsOf(name);
  for (;;) {
    const known = attempt(draw, index % 2 === 0);
    if (known) return { ...known, job: { ...known.job, seed: name } };
  }
}

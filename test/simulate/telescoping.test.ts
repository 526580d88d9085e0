// The levels add up to the finest one only if each level's coarse payoff has the mean of the fine payoff on the level
// before. A mismatch is a bias that no error bar shows. It is largest where steps are long and coefficients change
// fast, so the models here are harsh ones, and level 0 has as few steps as it can.
import { expect, test } from "vitest";
import { noteOn, RATES } from "../support/contracts.ts";
import { denoEngine } from "../support/deno.ts";
import { CLARK_CAMERON, formula, jobOf, TWO_ASSETS, withJumps } from "../support/jobs.ts";

const engine = denoEngine();

const SAMPLES = 2e6;
/** In standard errors. By chance, a sound table would exceed it somewhere on under one seed in 1,000. */
const LIMIT = 4.5;

/** For each level from 1: the mismatch in standard errors, and the least one that fails, as a percentage of the price. */
async function mismatchesOf(job) {
  // Levels 1, 2 and 3 each have their own program for the Lévy areas. Without areas, one serves every level from 1.
  const depth = job.method.levyAreas ? 3 : 2;
  const { levels } = await engine.convergence(job, { levels: depth, samples: SAMPLES });
  return levels.slice(1).map(({ mean, fineMean, fineVariance, variance }, l) => {
    const before = levels[l];
    // The coarse payoff is the fine one less the correction, so its deviation is at most the sum of theirs.
    const coarseDeviation = Math.sqrt(fineVariance) + Math.sqrt(variance);
    const error = Math.hypot(coarseDeviation, Math.sqrt(before.fineVariance)) / Math.sqrt(SAMPLES);
    return {
      score: Math.abs(fineMean - mean - before.fineMean) / error,
      visible: (100 * LIMIT * error) / Math.abs(levels[depth].fineMean),
    };
  });
}

/** Payoffs that depend much on what happens within a step, and little on the far tail, which only adds noise. */
function payoffsAround(spot, barrier) {
  // It pays most just above the barrier, where a bridge decides whether it pays at all.
  const knockOut = { type: "barrier", kind: "down-and-out", option: "put", strike: 1.6 * spot, barrier };
  return {
    european: { type: "european", option: "put", strike: 1.3 * spot },
    // Struck at the median, a digital would not feel the variance of the last step.
    digital: { type: "digital", option: "call", strike: barrier },
    asian: { type: "asian", option: "call" },
    lookback: { type: "lookback", option: "put", strike: spot },
    barrier: knockOut,
    fixings: { ...knockOut, fixings: 2 },
  };
}

const STOCK = { type: "black-scholes", spot: 100, volatility: 0.5, rate: 0.1 };
const HESTON = { type: "heston", spot: 100, rate: 0.1, v0: 0.15, kappa: 1, theta: 0.3, sigma: 1, rho: -0.7 };
/** x1 starts near 0, so that a step changes the volatility of x2 by as much as its size. */
const NEAR_ZERO = { ...CLARK_CAMERON, initial: [0.7, 1] };
const THREE_MOTIONS = {
  type: "custom",
  state: { x: 1, y: 1, z: 0.5 },
  drift: { x: "0", y: "-y / 4", z: "t" },
  diffusion: { x: ["y / 2", "0", "z"], y: ["0", "1", "0"], z: ["0", "x / 4", "0.3"] },
  correlation: [
    [1, 0.4, 0],
    [0.4, 1, -0.3],
    [0, -0.3, 1],
  ],
};

const ON_STOCK = payoffsAround(100, 55);
const ON_HESTON = payoffsAround(100, 75);
const ON_X2 = payoffsAround(1, 0.3);
const AREAS = { scheme: "milstein", levyAreas: "subsampled" };

const jobWith = (model, payoff, method) =>
  jobOf(model, payoff, {
    method: { baseSteps: typeof payoff.fixings === "number" ? payoff.fixings : 1, ...method },
  });

/** A row for each payoff. `sees` holds, in their order, the mismatch that each must see, as a percentage of its price. */
const rowsOf = (scheme, model, method, payoffs, sees) =>
  Object.entries(payoffs).map(([name, payoff], i) => [scheme, name, sees[i], jobWith(model, payoff, method)]);

const onTwo = (type) => ({ type, option: "put", strike: 130 });
const ON_TWO_STOCKS = { "best-of": onTwo("best-of"), "worst-of": onTwo("worst-of"), basket: onTwo("basket") };
/** Each depends on how two bridges vary together. */
const TWO_BRIDGES = {
  range: formula("min(maximum(S) - minimum(S), 70)"),
  "minimum and average": formula("min(average(S) - minimum(S), 30)"),
};

const only = (payoffs, ...names) => Object.fromEntries(names.map((name) => [name, payoffs[name]]));

const UNEVEN = [0.1, 0.8];
const CORRIDOR = {
  type: "double-barrier",
  kind: "knock-out",
  option: "put",
  strike: 160,
  lower: 55,
  upper: 170,
};
/** A high rate makes it matter when in a step the hit came. */
const WITH_DATES = {
  ...STOCK,
  rate: { ...RATES, values: [0.6, 0.4, 0.3] },
  cashDividends: [{ time: 0.3, amount: 15 }],
};
const ON_DATES = {
  "double barrier": CORRIDOR,
  "rebate at the hit": { ...ON_STOCK.barrier, barrier: 75, strike: 0, rebate: 10, rebateAt: "hit" },
  "asian on uneven dates": { type: "asian", option: "put", strike: 150, fixings: UNEVEN },
  digital: { ...ON_STOCK.digital, strike: 80 },
};

const TABLE = [
  ...rowsOf("euler", STOCK, { scheme: "euler" }, ON_STOCK, [0.55, 0.15, 0.85, 0.45, 0.55, 0.55]),
  ...rowsOf("milstein", STOCK, { scheme: "milstein" }, ON_STOCK, [0.45, 0.15, 0.9, 0.4, 0.5, 0.5]),
  ...rowsOf("exact", STOCK, { scheme: "exact" }, ON_STOCK, [0.45, 0.15, 0.9, 0.3, 0.45, 0.45]),
  ...rowsOf("antithetic milstein", NEAR_ZERO, { scheme: "milstein" }, ON_X2, [0.65, 0.2, 0.9, 0.5, 0.7, 0.7]),
  ...rowsOf("areas", NEAR_ZERO, AREAS, ON_X2, [0.65, 0.2, 0.9, 0.5, 0.8, 0.75]),
  ...rowsOf(
    "ninomiya-victoir",
    HESTON,
    { scheme: "ninomiya-victoir" },
    ON_HESTON,
    [0.65, 0.25, 0.75, 0.45, 0.7, 0.6],
  ),
  ...rowsOf("qe", { ...HESTON, sigma: 1.5 }, { scheme: "qe" }, ON_HESTON, [0.7, 0.25, 0.8, 0.55, 0.7, 0.6]),
  ...rowsOf(
    "exact-variance",
    { ...HESTON, sigma: 1.5 },
    { scheme: "exact-variance" },
    only(ON_HESTON, "digital", "asian", "barrier", "fixings"),
    [0.2, 0.8, 0.7, 0.6],
  ),
  // The digital counts a span's jumps, and the barrier goes from each to the next.
  ...rowsOf(
    "milstein with jumps",
    withJumps(STOCK),
    { scheme: "milstein" },
    only(ON_STOCK, "digital", "barrier"),
    [0.15, 0.55],
  ),
  ...rowsOf("milstein", TWO_ASSETS, { scheme: "milstein" }, ON_TWO_STOCKS, [0.5, 0.3, 0.4]),
  ...rowsOf("exact", STOCK, { scheme: "exact" }, TWO_BRIDGES, [0.15, 0.25]),
  ...rowsOf("areas", CLARK_CAMERON, AREAS, { range: formula("min(maximum(x2) - minimum(x2), 1.5)") }, [0.15]),
  ...rowsOf(
    "milstein with a curve and a dividend",
    WITH_DATES,
    { scheme: "milstein" },
    ON_DATES,
    [0.6, 0.5, 0.35, 0.25],
  ),
  ...rowsOf(
    "ninomiya-victoir",
    HESTON,
    { scheme: "ninomiya-victoir" },
    { contract: noteOn("S", 100), "double barrier": CORRIDOR },
    [0.3, 0.55],
  ),
  ...rowsOf("areas", NEAR_ZERO, AREAS, { contract: noteOn("x2", 1) }, [0.4]),
  ...rowsOf("areas of three motions", THREE_MOTIONS, AREAS, { lookback: ON_X2.lookback }, [0.4]),
];

test.each(TABLE)(
  "%s telescopes for the %s, to %d per cent of its price",
  async (_scheme, _payoff, sees, job) => {
    for (const [l, { score, visible }] of (await mismatchesOf(job)).entries()) {
      expect(score, `the mismatch on level ${l + 1}`).toBeLessThan(LIMIT);
      expect(visible, `the least mismatch that level ${l + 1} can see`).toBeLessThan(sees);
    }
  },
);

test('the row for areas and the barrier catches the bias of bridge: "step"', async () => {
  const [, , , job] = TABLE.find(([scheme, payoff]) => scheme === "areas" && payoff === "barrier");
  const mismatches = await mismatchesOf({ ...job, method: { ...job.method, bridge: "step" } });
  // Twice the limit, so that it is caught on any seed.
  expect(Math.max(...mismatches.map(({ score }) => score))).toBeGreaterThan(2 * LIMIT);
});

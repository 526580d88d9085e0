import { expect, test } from "vitest";
import { price } from "../../src/node.ts";
import {
  BLACK_SCHOLES,
  CALL,
  CLARK_CAMERON,
  formula,
  HESTON,
  jobOf,
  scalar,
  TWO_ASSETS,
} from "../support/jobs.ts";

const call = (model, more) => jobOf(model, CALL, more);
const withMethod = (method, model = BLACK_SCHOLES) => call(model, { method });
const numbered = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`x${i}`, value]));

test.each([
  [null, "job", "must be an object"],
  [call({ ...BLACK_SCHOLES, volatility: -0.2 }), "model.volatility", "got -0.2"],
  [call({ ...BLACK_SCHOLES, spot: "100" }), "model.spot", "must be a number"],
  [call({ ...BLACK_SCHOLES, spot: Number.NaN }), "model.spot", "NaN"],
  [call({ ...TWO_ASSETS, spot: [1, -1] }), "model.spot[1]", "positive"],
  [
    call({ type: "black-scholes", spot: 1, volatilty: 1, rate: 0 }),
    "model.volatilty",
    'Did you mean "volatility"',
  ],
  [call({ type: "black-scholes", spot: 1, volatility: 1 }), "model.rate", "missing"],
  [call({ type: "hestn" }), "model.type", 'Did you mean "heston"'],
  [call(BLACK_SCHOLES, { strike: 1 }), "strike", "belongs in payoff"],
  [call({ ...TWO_ASSETS, volatility: [1, 2, 3] }), "model.volatility", "3 entries"],
  [
    call({
      ...TWO_ASSETS,
      correlation: [
        [1, 0.5],
        [0.4, 1],
      ],
    }),
    "model.correlation[0][1]",
    "symmetric",
  ],
  [
    call({
      ...BLACK_SCHOLES,
      correlation: [
        [1, 0.9, 0.9],
        [0.9, 1, -0.9],
        [0.9, -0.9, 1],
      ],
    }),
    "model.correlation",
    "semidefinite",
  ],
  [
    call({
      ...BLACK_SCHOLES,
      correlation: [
        [1, 1, 0],
        [1, 1, 0.5],
        [0, 0.5, 1],
      ],
    }),
    "model.correlation",
    "semidefinite",
  ],
  [call(TWO_ASSETS), "payoff.type", '"basket"'],
  [jobOf(BLACK_SCHOLES, { ...CALL, option: "Call" }), "payoff.option", 'Did you mean "call"'],
  [
    jobOf(BLACK_SCHOLES, { type: "lookback", option: "call", runningMin: 101 }),
    "payoff.runningMin",
    "above the spot",
  ],
  [jobOf(BLACK_SCHOLES, { type: "asian", option: "call", fixings: 1e9 }), "payoff.fixings", "1 to 20000"],
  [
    jobOf(BLACK_SCHOLES, { type: "asian", option: "call", fixings: 12 }, { method: { baseSteps: 8 } }),
    "method.baseSteps",
    "multiple of 12",
  ],
  [withMethod({ scheme: "ninomiya-victoir" }, { ...HESTON, sigma: 1 }), "method.scheme", 'Use "qe"'],
  [withMethod({ scheme: "exact" }, HESTON), "method.scheme", "cannot step this model"],
  [withMethod({ scheme: "euler", levyAreas: "subsampled" }), "method.levyAreas", '"milstein"'],
  [withMethod({ bridge: "step" }), "method.bridge", '"subsampled"'],
  [call(BLACK_SCHOLES, { greeks: ["delta", "vaga"] }), "greeks[1]", 'Did you mean "vega"'],
  [call(CLARK_CAMERON, { greeks: ["vega"] }), "greeks[0]", "model.initial.x1"],
  [call(scalar(1, "kapa * x", "1", { kappa: 1 })), "model.drift.x", 'at column 1. Did you mean "kappa"'],
  [call(scalar(-1, "0", "sqrt(x)")), "model.diffusion.x[0]", "initial state"],
  [call({ ...scalar(1, "0", "1"), drift: {} }), "model.drift.x", "missing"],
  [call({ type: "custom", state: numbered(65, 1), drift: {}, diffusion: {} }), "model.state", "at most 64"],
  [jobOf(BLACK_SCHOLES, formula("minimum(maximum(S))")), "payoff.expression", "not inside another"],
])("bad job %# names the field and the remedy", async (job, field, words) => {
  const error = await price(job, { backend: "cpu" }).catch((thrown) => thrown);
  expect(error).toMatchObject({ field, isBadInput: true, message: expect.stringContaining(words) });
});

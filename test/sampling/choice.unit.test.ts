import { expect, test } from "vitest";
import { validateJob } from "../../src/node.ts";
import { BLACK_SCHOLES, CALL, HESTON, jobOf, pathPayoffs } from "../support/jobs.ts";

const { digital, barrier } = pathPayoffs(100, 120);
const FORMULA = { type: "custom", expression: "max(S - 100, 0)" };

test.each([
  ["an exact scheme", BLACK_SCHOLES, CALL, 0.01, {}, "sobol", 1],
  ["the default epsilon", BLACK_SCHOLES, CALL, undefined, {}, "sobol", 1],
  ["a run of one round", BLACK_SCHOLES, CALL, 0.2, {}, "random", 1],
  ["a run of one round, if asked", BLACK_SCHOLES, CALL, 0.2, { sampling: "sobol" }, "sobol", 1],
  ["several levels", HESTON, CALL, 0.02, {}, "sobol", 4],
  ["a long run", HESTON, CALL, 0.002, {}, "sobol", 8],
  ["a long run by random numbers", HESTON, CALL, 0.002, { sampling: "random" }, "random", 1],
  ["given steps", HESTON, CALL, 0.002, { baseSteps: 2 }, "sobol", 2],
  ["a given depth", HESTON, CALL, 0.002, { maxLevel: 5 }, "sobol", 1],
  ["a short run of a digital", HESTON, digital, 0.002, {}, "random", 1],
  ["a longer one", HESTON, digital, 0.001, {}, "sobol", 4],
  ["an option that is knocked out", BLACK_SCHOLES, barrier, 0.001, {}, "random", 1],
  ["a formula, whose deviation is not known", BLACK_SCHOLES, FORMULA, 0.001, {}, "random", 1],
  ["a formula at the default epsilon", BLACK_SCHOLES, FORMULA, undefined, {}, "sobol", 1],
  ["a pilot", HESTON, CALL, 0.002, { allocation: "pilot" }, "random", 1],
  ["plain Monte Carlo", HESTON, CALL, 0.002, { estimator: "single-level" }, "random", 1],
])("the sampling and steps for %s", (_, model, payoff, epsilon, method, sampling, baseSteps) =>
  expect(validateJob(jobOf(model, payoff, { epsilon, method })).method).toMatchObject({
    sampling,
    baseSteps,
  }),
);

// The sweep of `npm run validate` is only as good as its known values.
import { expect, test } from "vitest";
import { caseNamed } from "../../../scripts/validation/cases.ts";
import { averageWeights, Law } from "../../../scripts/validation/known-values.ts";

const knockOut = (law, { option, strike, barrier }) => law.knockOut(option, strike, barrier);
const floating = (law, { option }) => law.floatingLookback(option);
const byStrike = (method) => (law, payoff) => law[method](payoff.option, payoff.strike);

test.each([
  ["terminal: put on 42, 2.5 years", byStrike("vanilla")],
  ["heston: Andersen I", byStrike("vanilla")],
  ["heston: one week", byStrike("vanilla")],
  ["market: one-year call", byStrike("vanilla")],
  ["market: Merton put, 100 jumps a year", byStrike("vanilla")],
  ["market: Bates call", byStrike("vanilla")],
  ["heston: digital call", byStrike("digital")],
  ["path: continuous geometric Asian put", byStrike("vanilla")],
  ["heston: continuous geometric Asian call", byStrike("vanilla")],
  ["path: down-and-out put", knockOut],
  ["path: up-and-out call", knockOut],
  ["path: up-and-out put", knockOut],
  ["heston: down-and-out call, no correlation", knockOut],
  ["path: fixed lookback call", byStrike("fixedLookback")],
  ["path: floating lookback put", floating],
  ["heston: lookback call, no correlation", floating],
])("the sweep's formulas give the case %s", (name, known) => {
  const { job, expected } = caseNamed(name);
  const law = new Law(job.model, job.maturity, job.payoff.average && averageWeights());
  expect(Math.abs(known(law, job.payoff) / expected - 1)).toBeLessThan(2e-5);
});

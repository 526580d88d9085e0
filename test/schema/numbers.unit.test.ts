import { expect, test } from "vitest";
import { sweepOf, varied } from "../../src/cli/vary.ts";
import { jobSchema } from "../../src/job/schema.ts";
import { numbersIn, withNumbers } from "../../src/schema/numbers.ts";
import { CASE_FILES, casesIn } from "../support/cases.ts";

const JOB = {
  model: {
    type: "black-scholes",
    spot: [100, 50],
    volatility: [0.2, 0.2],
    rate: { times: [0.5, "1Y"], values: [0.01, 0.02] },
  },
  payoff: { type: "basket", option: "call", strike: 70 },
  maturity: "1Y",
};

test("each number of a job has its path, and times are told from amounts", () =>
  expect(
    numbersIn(jobSchema, JOB).map(({ path, value, isTime }) => `${path} ${value}${isTime ? " years" : ""}`),
  ).toEqual([
    "model.spot[0] 100",
    "model.spot[1] 50",
    "model.volatility[0] 0.2",
    "model.volatility[1] 0.2",
    "model.rate.times[0] 0.5 years",
    "model.rate.values[0] 0.01",
    "model.rate.values[1] 0.02",
    "payoff.strike 70",
  ]));

test("a known case is made again from its numbers and the rest of it", () => {
  for (const { job } of CASE_FILES.flatMap(casesIn)) {
    const rest = JSON.parse(JSON.stringify(job, (_, part) => (typeof part === "number" ? null : part)));
    expect(withNumbers(rest, numbersIn(jobSchema, job))).toEqual(job);
  }
});

const vary = (text) => varied({ jobs: [JOB] }, sweepOf(text)).jobs;

test.each([
  [
    "model.spot[1]=40:60:2",
    ({ model }) => model.spot,
    [
      [100, 40],
      [100, 60],
    ],
  ],
  [
    "model.spot.1=40:60:2",
    ({ model }) => model.spot,
    [
      [100, 40],
      [100, 60],
    ],
  ],
  [
    "model.spot=-10%:+20%:2",
    ({ model }) => model.spot,
    [
      [90, 45],
      [120, 60],
    ],
  ],
  [
    "model.volatility=0.1:0.3:2",
    ({ model }) => model.volatility,
    [
      [0.1, 0.1],
      [0.3, 0.3],
    ],
  ],
  [
    "model.rate=0%:100%:2",
    ({ model }) => model.rate,
    [JOB.model.rate, { times: [0.5, "1Y"], values: [0.02, 0.04] }],
  ],
  ["maturity=1:2:2", ({ maturity }) => maturity, [1, 2]],
  ["method.baseSteps=2:4:2", ({ method }) => method.baseSteps, [2, 4]],
])("--vary %s", (text, read, due) => expect(vary(text).map(read)).toEqual(due));

test.each([
  ["model.spot=80:120:3", /holds different numbers.*model\.spot\[0\]/],
  ["model.rate=0:0.1:3", /holds different numbers.*model\.rate\.values\[0\]/],
  ["model.dividend=-10%:10%:3", /gives no number for model.dividend/],
  ["model.spot[2]=1:2:3", /no place for model.spot\[2\]/],
  ["payoff.strike.low=1:2:3", /no place/],
  ["model.__proto__.x=1:2:3", /no place/],
  ["model.spot=-10%:120:3", /first and last values/],
])("--vary %s is refused", (text, message) => expect(() => vary(text)).toThrow(message));

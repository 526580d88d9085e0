import { describe, expect, test, vi } from "vitest";
import { jsonSchema } from "../../scripts/json-schema.ts";
import { withModelType, withPayoffType } from "../../src/app/job/reshape.ts";
import { readBook } from "../../src/book/index.ts";
import { headersOf, KEYS, squash } from "../../src/book/keys.ts";
import { typeNames } from "../../src/job/catalogue.ts";
import { parseJob } from "../../src/job/parse.ts";

// A payoff and a method key that no other file has heard of.
vi.mock("../../src/products/payoffs/index.ts", async (original) => {
  const { declarePayoff, number, required, withDefault } = await import("../../src/schema/keys.ts");
  const { strike } = await import("../../src/products/payoffs/keys.ts");
  const { AMOUNT, RATE } = await import("../../src/schema/quantities.ts");
  const cap = number({ ...AMOUNT, label: "Cap", help: "The most it pays.", aliases: ["upper limit"] });
  const trial = declarePayoff({
    type: "trial",
    label: "Trial",
    help: "A capped call.",
    assets: "one",
    keys: {
      strike,
      ceiling: required(cap, ({ scale }) => scale / 2),
      gearing: withDefault(number({ ...RATE, label: "Gearing", help: "The share of the gain." }), 1),
    },
  });
  return { PAYOFFS: [...(await original()).PAYOFFS, trial] };
});
vi.mock("../../src/schema/method.ts", async (original) => {
  const { flag, optional } = await import("../../src/schema/keys.ts");
  const thorough = optional(flag({ label: "Thorough", help: "Takes more care." }), { absent: "no" });
  return { METHOD_KEYS: { ...(await original()).METHOD_KEYS, thorough } };
});

const JOB = {
  model: { type: "black-scholes", spot: 100, volatility: 0.2, rate: 0.05 },
  payoff: { type: "european", option: "put", strike: 90 },
  maturity: 1,
};

describe("a declaration is all that a new payoff or method key needs", () => {
  const rowOf = (ceiling) =>
    readBook(
      `model,payoff,spot,volatility,rate,maturity,strike,Upper Limit,gearing,thorough
      black-scholes,Trial,100,20%,5%,1,90,${ceiling},80%,yes`,
    ).rows[0];

  test("in a book", () => {
    const payoff = { type: "trial", strike: 90, ceiling: 30, gearing: 0.8 };
    expect(rowOf(30).job).toEqual({ ...JOB, payoff, method: { thorough: true } });
    expect(rowOf("30%").error.message).toMatch(/payoff.ceiling: "30%" is a percentage/);
  });

  test("in the validator", () => {
    const payoff = { type: "trial", strike: 90 };
    expect(parseJob({ ...JOB, payoff: { ...payoff, ceiling: 30 } }).payoff.gearing).toBe(1);
    expect(() => parseJob({ ...JOB, payoff })).toThrow("payoff.ceiling: is missing");
  });

  test("when a form switches to it, and then to a model of another scale", () => {
    const job = withPayoffType(JOB, "trial");
    expect(job.payoff).toEqual({ type: "trial", strike: 90, ceiling: 50 });
    const geared = { ...job, payoff: { ...job.payoff, gearing: 2 } };
    const payoff = { type: "trial", strike: 0.9, ceiling: 0.5, gearing: 2 };
    expect(withModelType(geared, "clark-cameron").payoff).toEqual(payoff);
  });

  test("in the JSON Schema", () => {
    const { payoff, method } = jsonSchema.properties;
    expect(payoff.oneOf.at(-1)).toMatchObject({
      title: "Trial",
      required: ["type", "strike", "ceiling"],
      properties: { ceiling: { title: "Cap", description: "The most it pays." }, gearing: { default: 1 } },
    });
    expect(method.properties.thorough).toEqual({
      type: "boolean",
      title: "Thorough",
      description: "Takes more care. Default: no.",
    });
  });
});

test.each(typeNames("model"))("every payoff's starting values are valid in the model %s", (model) => {
  for (const payoff of typeNames("payoff")) {
    const job = withPayoffType(withModelType(JOB, model), payoff);
    expect(parseJob(job)).toMatchObject({ model: { type: model }, payoff: { type: payoff } });
  }
});

test("no header of a book names two keys", () => {
  const headers = KEYS.flatMap((key) => [...new Set(headersOf(key).map(squash))]);
  expect(headers.filter((header, i) => headers.indexOf(header) !== i)).toEqual([]);
});

// Parameters whose size says nothing of the distance over which the value bends.
import { describe, expect, test } from "vitest";
import { codesOf, expectGreek, expectPass } from "../../support/cases.ts";
import { blackScholesCall, digitalCall, slope } from "../../support/closed-forms.ts";
import { atMaturity, contract, oneThread } from "../../support/contracts.ts";
import { denoEngine } from "../../support/deno.ts";
import { BLACK_SCHOLES, formula, jobOf, scalar } from "../../support/jobs.ts";

const ENGINES = { CPU: oneThread(), GPU: denoEngine() };
const MODEL = { ...BLACK_SCHOLES, volatility: 0.25 };
const byK = (k, ...lines) =>
  jobOf(MODEL, contract([atMaturity(...lines)], { parameters: { k } }), {
    epsilon: 0.1,
    greeks: ["payoff.k"],
  });
const ON_RETURN = "pay 100 if S / 100 - 1 > k";
const BY_RETURN = 1e4 * slope((strike) => digitalCall(MODEL, strike), 100);
const DISCOUNT = Math.exp(-MODEL.rate);

describe.each(["CPU", "GPU"])("on the %s", (backend) => {
  const engine = ENGINES[backend];

  test("a Greek by a small parameter", async () => {
    const known = {
      job: byK(0.0001, ON_RETURN),
      expected: 50.3898112,
      expectedGreeks: { "payoff.k": -151.357 },
      source: "Black-Scholes formula",
    };
    expectPass(known, await engine.price(known.job));
  });

  test.each([
    ...[0, 1e-9, -1e-6, 1e-30].map((k) => [`a return of ${k}`, byK(k, ON_RETURN), BY_RETURN]),
    ["a jump beside a slope that all paths have", byK(1e-9, ON_RETURN, "pay k * S"), BY_RETURN + 100],
    [
      "a jump that is small beside the rest",
      byK(1e-6, "pay S", "pay 0.1 if S / 100 - 1 > k"),
      BY_RETURN / 1000,
    ],
    ["a scale far above 1", byK(0, "pay 100 if 1e6 * (S / 100 - 1) > k"), BY_RETURN / 1e6, 1e6],
    ["a scale far below 1", byK(0, "pay 100 if (S / 100 - 1) / 1e6 > k"), BY_RETURN * 1e6],
    ["a small fee beside a large payment", byK(1e-9, "pay 100 + k if S > 0"), DISCOUNT],
    ["a slope next to a floor", byK(0.002, "pay 1000 if S > 100", "pay 100 * max(k, 0.001)"), 100 * DISCOUNT],
    [
      "a band that both sides of a long step would miss",
      byK(0, "pay 100 if abs((S - 120) / 1e4 - k) < 0.002"),
      1e6 * slope((shift) => digitalCall(MODEL, 100 + shift) - digitalCall(MODEL, 140 + shift), 0),
    ],
  ])("%s", async (_, job, due, unit = 1) => {
    const result = await engine.price(job);
    expect(codesOf(result)).toEqual([]);
    const { value, standardError } = result.greeks["payoff.k"];
    expectGreek(
      { greeks: { k: { value: unit * value, standardError: unit * standardError } } },
      "k",
      unit * due,
    );
  });

  test.each([
    ["S > 100", 1e-9, digitalCall, 0.002],
    ["max(S - 100, 0)", 1e-9, blackScholesCall, 0.05],
    ["max(S - 100, 0)", 0, blackScholesCall, 0.05],
  ])("%s by a custom model's parameter of %d", async (expression, k, priceOf, epsilon) => {
    const model = scalar(100, "k * x", "0.25 * sqrt(x * x)", { k });
    const result = await engine.price(
      jobOf(model, formula(expression.replace("S", "x")), { epsilon, greeks: ["model.k"] }),
    );
    expect(codesOf(result)).toEqual([]);
    const undiscounted = (rate) => Math.exp(rate) * priceOf({ ...MODEL, rate }, 100);
    expectGreek(result, "model.k", slope(undiscounted, 0));
  });

  test.each([
    ["no path depends on it", byK(1, "pay 100 if S > 100"), "greek-unseen"],
    ["no path comes near it", byK(1000, "pay S", "pay 1 if S > k"), "greek-unseen"],
    ["the value has a kink in it", byK(1, "pay 100 * max(k, 1) if S > 100"), "greek-step"],
  ])("a Greek gets a warning if %s", async (_, job, code) => {
    expect(codesOf(await engine.price(job))).toEqual([code]);
  });
});

// Jobs on which a fixed step, or the levels that the value needs, would give a wrong Greek.
import { describe, test } from "vitest";
import { normalCdf } from "../../../src/compiler/formula/normal-cdf.ts";
import { expectGreek } from "../../support/cases.ts";
import { digitalCall, exchangeOption, slope } from "../../support/closed-forms.ts";
import { denoEngine } from "../../support/deno.ts";
import { BLACK_SCHOLES, formula, jobOf, scalar, TWO_ASSETS } from "../../support/jobs.ts";

const engine = denoEngine();

describe("a Greek whose value bends within the usual step", () => {
  test("next to a barrier in a formula", async () => {
    const noTouch = (spot) => {
      const [distance, drift] = [Math.log(spot / 99.5), 0.03];
      const image = Math.exp((-2 * drift * distance) / 0.04) * normalCdf((drift - distance) / 0.2);
      return Math.exp(-0.05) * (normalCdf((drift + distance) / 0.2) - image);
    };
    const result = await engine.price(
      jobOf(BLACK_SCHOLES, formula("minimum(S) > 99.5"), { epsilon: 1e-4, greeks: ["delta"] }),
    );
    expectGreek(result, "delta", slope(noTouch, 100));
  });

  test("near a correlation of 1", async () => {
    const model = {
      ...TWO_ASSETS,
      spot: 100,
      volatility: 0.2,
      correlation: [
        [1, 0.99],
        [0.99, 1],
      ],
    };
    const payoff = { type: "basket", option: "call", strike: 0, weights: [1, -1] };
    const result = await engine.price(
      jobOf(model, payoff, { epsilon: 0.001, greeks: ["model.correlation"] }),
    );
    expectGreek(
      result,
      "model.correlation",
      slope((c) => exchangeOption([100, 100], [0.2, 0.2], c), 0.99),
    );
  });

  test.each(["(1 + abs(S - 100.1) / (S - 100.1)) / 2", "min(max((S - 100.1) * 1e4, 0), 1)"])(
    "a step written as %s",
    async (expression) => {
      const result = await engine.price(
        jobOf(BLACK_SCHOLES, formula(expression), { epsilon: 0.002, greeks: ["delta"] }),
      );
      expectGreek(
        result,
        "delta",
        slope((spot) => digitalCall({ ...BLACK_SCHOLES, spot }, 100.1), 100),
      );
    },
  );
});

test("levels are added for a Greek's bias when the value needs none", async () => {
  const result = await engine.price(
    jobOf(scalar(0, "-x", "0.1"), formula("x"), { epsilon: 0.002, greeks: ["delta"] }),
  );
  expectGreek(result, "delta", Math.exp(-1));
});

import { describe, expect, test } from "vitest";
import { codesOf, expectValue } from "../support/cases.ts";
import { engineOn } from "../support/engines.ts";
import { formula, jobOf, scalar } from "../support/jobs.ts";

const gpu = engineOn("gpu");
const cpu = engineOn("cpu");

describe("users' formulas", () => {
  test("an odd power of a negative number is right, with the exponent as a parameter too", async () => {
    const job = jobOf(scalar(-2, "0", "1", { n: 3 }), formula("x^3 + x^n"), { epsilon: 0.05 });
    expectValue(await gpu.price(job), 2 * (-8 - 6));
  });

  test("the log of a negative number is an error that names the place", async () => {
    const outcome = gpu.price(jobOf(scalar(1, "0", "1"), formula("1 + log(x)")));
    await expect(outcome).rejects.toMatchObject({
      code: "invalid-operation",
      field: "payoff.expression",
      column: 5,
    });
  });

  test("the root of a negative number is warned of, and counts as 0", async () => {
    const result = await gpu.price(
      jobOf(scalar(0.04, "2 * (0.04 - x)", "0.5 * sqrt(x)"), formula("x"), { epsilon: 5e-4 }),
    );
    expect(result.warnings).toEqual([
      { code: "negative-root", message: expect.stringContaining("model.diffusion.x[0] (column 7)") },
    ]);
    expectValue(result, 0.04);
  });

  test.each([
    ["explodes", scalar(1, "x^2", "0.1"), "min(x, 1)"],
    ["overflows inside a min", scalar(100, "0", "1"), "min(x^20 / (x + 1)^20, 2)"],
    ["divides by 0", scalar(1, "0", "1", { a: 0 }), "x / a"],
  ])("an equation that %s is not converged", async (_, model, expression) => {
    const result = await gpu.price(jobOf(model, formula(expression), { maturity: 3 }));
    expect([result.converged, codesOf(result)]).toEqual([false, ["blow-up"]]);
    expect(result.value).toSatisfy(Number.isFinite);
  });

  test("a factor that keeps a power in range stays inside it", async () => {
    const [got, due] = await Promise.all(
      [gpu, cpu].map((engine) =>
        engine.price(jobOf(scalar(100, "0", "0.1 * x"), formula("min((0.01 * x)^20, 2)"), { epsilon: 0.01 })),
      ),
    );
    expectValue(got, due.value);
  });

  // The cap is six deviations out. It spares the long search for a rare large payment.
  test.each(["min(x^2, 16)", "x^2"])("a stiff drift converges, paying %s", async (payoff) => {
    const result = await gpu.price(
      jobOf(scalar(3, "-200 * (x - 1)", "10"), formula(payoff), { epsilon: 0.01 }),
    );
    expectValue(result, 1 + 100 / 400);
    expect(result.method.baseSteps).toBeGreaterThanOrEqual(200);
  });

  test("a drift that is stiff only far from the start converges", async () => {
    // The stationary density is exp(-x^4 / 32), so x^4 has the mean 8.
    expectValue(
      await gpu.price(jobOf(scalar(0, "-x^3", "4"), formula("x^4"), { maturity: 4, epsilon: 0.1 })),
      8,
    );
  });

  test("names that are words of WGSL or JavaScript are only names", async () => {
    const model = {
      type: "custom",
      state: { var: 1 },
      parameters: { loop: 2, σ: 0, toString: 3 },
      drift: { var: "loop + toString" },
      diffusion: { var: ["σ"] },
    };
    expectValue(await gpu.price(jobOf(model, formula("var"), { epsilon: 1e-3 })), 6);
  });
});

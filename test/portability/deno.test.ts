import { describe, expect, test } from "vitest";
import { CASE_FILES, casesIn, expectPass } from "../support/cases.ts";
import { denoEngine } from "../support/deno.ts";
import { BLACK_SCHOLES, CALL, CLARK_CAMERON, formula, jobOf, pathPayoffs, scalar } from "../support/jobs.ts";

const deno = denoEngine();

describe.each(CASE_FILES)("%s cases under Deno", (file) => {
  test.each(casesIn(file))("$name", async (known) => expectPass(known, await deno.price(known.job)));
});

test("every function of the formulas compiles and is right", async () => {
  const expression =
    "sin(x)^2 + cos(x)^2 + tanh(x) + log(exp(x)) + abs(x)^p + min(x, 0) + max(x, 0) + (x > 0)";
  const result = await deno.price(
    jobOf(scalar(0, "0", "1", { p: 2 }), formula(expression), { epsilon: 0.005 }),
  );
  expect(Math.abs(result.value - 2.5)).toBeLessThan(3.5 * 0.005);
});

test("a path that blows up is seen", async () => {
  const { warnings } = await deno.price(
    jobOf(scalar(1, "x^2", "0.1"), formula("min(x, 1)"), { maturity: 3 }),
  );
  expect(warnings.map(({ code }) => code)).toContain("blow-up");
});

describe("deep levels", () => {
  test("lose no turn of a loop at 65,536 steps", async () => {
    const clock = jobOf(scalar(0, "1", "0"), formula("x"));
    const { levels } = await deno.convergence(clock, { levels: 16, samples: 1000 });
    expect(levels.map(({ samples, fineMean }) => [samples, fineMean])).toEqual(levels.map(() => [1000, 1]));
  });

  test.each([
    ["level 18", jobOf(BLACK_SCHOLES, CALL, { method: { scheme: "euler" } }), 18],
    [
      "level 12 with areas",
      jobOf(CLARK_CAMERON, pathPayoffs(1, 0.1).lookback, { method: { levyAreas: "subsampled" } }),
      12,
    ],
  ])("are refused in words where lavapipe would cut them short: %s", async (_, job, levels) => {
    const outcome = deno.convergence(job, { levels, samples: 8 });
    if (/llvmpipe/.test(deno.backend.adapter))
      await expect(outcome).rejects.toThrow(/too long for llvmpipe.*Ask for at most \d+/);
    else expect((await outcome).levels[levels].samples).toBe(8);
  });
});

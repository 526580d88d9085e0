import { expect, test } from "vitest";
import { codesOf, expectPass } from "../support/cases.ts";
import { atMaturity, contract, on, oneThread } from "../support/contracts.ts";
import { denoEngine } from "../support/deno.ts";
import { BLACK_SCHOLES, CALL, jobOf } from "../support/jobs.ts";

const cpu = oneThread();
const gpu = denoEngine();
const MODEL = { ...BLACK_SCHOLES, volatility: 0.25 };
const STILL = { ...BLACK_SCHOLES, rate: 0, volatility: 0 };
const ASIAN = { ...CALL, type: "asian", fixings: [0.5, 1, 1, 1] };

test("a fixing that is listed more than once", async () => {
  const known = {
    job: jobOf(MODEL, { ...ASIAN, average: "geometric" }, { epsilon: 0.005 }),
    expected: 10.6692156,
    source: "lognormal average, with each listed fixing counted",
  };
  for (const engine of [cpu, gpu]) expectPass(known, await engine.price(known.job));
});

test("an arithmetic Asian, with its control variate, counts repeats as a contract does", async () => {
  const more = { epsilon: 0.01, valuationDate: "2026-12-18" };
  const fixings = ["2026-11-18", "2026-11-18", 0.25, 0.25, 0.5, 1, 1, 1];
  const events = [on(fixings.slice(2), "sum = sum + S"), atMaturity("pay max(sum / 8 - 100, 0)")];
  const [asian, written] = await gpu.priceAll([
    jobOf(MODEL, { ...ASIAN, fixings, pastFixings: [90, 90] }, more),
    jobOf(MODEL, contract(events, { variables: { sum: 180 } }), more),
  ]);
  expect(Math.abs(asian.value - written.value)).toBeLessThan(4 * Math.hypot(asian.rmse, written.rmse));
  await expect(cpu.price(jobOf(MODEL, { ...ASIAN, fixings, pastFixings: [90] }, more))).rejects.toThrow(
    "has 1 values, but 2 of the fixings",
  );
});

const digits = (at, digit) =>
  jobOf(
    STILL,
    contract(
      [{ at, with: { digit }, do: ["x = 10 * x + digit"] }, on([0.5], "x = 10 * x"), atMaturity("pay x")],
      { variables: { x: 0 } },
    ),
  );

test("an event runs for each repeat, with its own entry of a with list, before the next event", async () => {
  const result = await cpu.price(digits([0.25, 0.5, 0.5, "6M", 1, 1], [1, 2, 3, 4, 5, 6]));
  expect([result.value, codesOf(result)]).toEqual([1234056, []]);
});

test("a with list that leaves the repeats out runs each date once, and says so", async () => {
  const result = await cpu.price(digits([0.25, 0.5, 0.5, 1], [1, 2, 3]));
  expect([result.value, codesOf(result)]).toEqual([1203, ["repeated-date"]]);
});

test("a right to exercise gains nothing from a repeat", async () => {
  const right = (at) => jobOf(MODEL, contract([on(at, "holder may take 100 - S")]), { epsilon: 0.05 });
  const [once, twice] = await cpu.priceAll([right([0.5, 1]), right([0.5, 0.5, 1, 1])]);
  expect(Math.abs(once.value - twice.value)).toBeLessThan(4 * Math.hypot(once.rmse, twice.rmse));
});

test("repeats count towards the limit on lines", async () => {
  const job = jobOf(STILL, contract([on(Array(300).fill(1), "pay 1")]));
  await expect(cpu.price(job)).rejects.toThrow("each repeat of a date");
});

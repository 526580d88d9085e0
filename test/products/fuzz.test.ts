import fc from "fast-check";
import { expect, test } from "vitest";
import { MlmcError } from "../../src/node.ts";
import { ON_CURVES, oneThread } from "../support/contracts.ts";
import { BLACK_SCHOLES, HESTON, jobOf } from "../support/jobs.ts";

const cpu = oneThread();

const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((texts) => texts.join(""));
const among = (words) => fc.constantFrom(...words.split(" "));

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 2 },
    among("S S a b k t pi 0 1 0.5 100 minimum(S) average(S) integral(t<k)"),
    joined("(", tie("formula"), " ", among("+ - * / ^ < >= == and or"), " ", tie("formula"), ")"),
    joined(among("exp( log( sqrt( abs( (not\t"), tie("formula"), ")"),
    joined(among("min( max("), tie("formula"), ", ", tie("formula"), ")"),
  ),
}));
const action = fc.oneof(joined(among("pay pay a= b="), " ", formula), fc.constant("stop"));
const sound = fc.oneof(action, joined(action, " if ", formula));
const scrambled = fc
  .array(among("pay stop if not and a = == S ( ) , 1 - min minimum w t é"))
  .map((words) => words.join(" "));

const schedule = fc.oneof(
  fc.constant("maturity"),
  fc.subarray([-0.5, 0, 1e-9, "1D", 0.25, "3M", 0.250000001, "2027-06-18", 1], { minLength: 1 }),
  fc.record(
    { every: fc.constantFrom("2M", 0.3, "1Y"), from: fc.constantFrom(-0.3, "1W") },
    { requiredKeys: ["every"] },
  ),
);

function jobsOf(line) {
  const event = fc.record(
    { at: schedule, do: fc.array(line, { minLength: 1, maxLength: 4 }), lag: fc.constantFrom("2D", 3) },
    { requiredKeys: ["at", "do"] },
  );
  const payoff = fc.record({
    type: fc.constant("contract"),
    parameters: fc.record({ k: fc.constantFrom(0, 0.25, -1, 1e15) }),
    variables: fc.record({ a: fc.constantFrom(0, "S", "log(k)"), b: fc.constant(1) }),
    events: fc.array(event, { minLength: 1, maxLength: 3 }),
    report: fc.subarray(["a", "b"]),
  });
  const model = fc.constantFrom(BLACK_SCHOLES, HESTON, {
    ...ON_CURVES,
    cashDividends: [{ time: 0.25, amount: 90 }],
  });
  const greeks = fc.subarray(["delta", "theta", "payoff.k"], { maxLength: 1 });
  const more = { valuationDate: "2026-12-18", maxSeconds: 0.002, method: { sampling: "random" } };
  return fc
    .tuple(model, payoff, greeks)
    .map(([model, payoff, greeks]) => jobOf(model, payoff, { ...more, greeks }));
}

/** Gives how many of the jobs were priced. */
async function expectSound(jobs, runs) {
  let priced = 0;
  async function isSound(job) {
    const outcome = await cpu.price(job).catch((error) => error);
    if (outcome instanceof MlmcError) {
      expect(outcome.field ?? outcome.message).toMatch(/^(payoff\.(events|variables)|greeks)/);
      if (outcome.code === "invalid-formula") expect(outcome.column).toBeGreaterThan(0);
      return;
    }
    if (outcome instanceof Error) throw outcome;
    priced++;
    JSON.stringify(outcome, (key, value) => {
      if (typeof value === "number") expect(value, key).toSatisfy(Number.isFinite);
      return value;
    });
    expect(outcome.converged || outcome.warnings.length > 0).toBe(true);
  }
  await fc.assert(fc.asyncProperty(jobs, isSound), { seed: 1, numRuns: runs });
  return priced;
}

test("a contract of well-formed lines gives a finite result or a located error", async () => {
  expect(await expectSound(jobsOf(sound), 80)).toBeGreaterThan(30);
});

test("a contract of scrambled words does too", () => expectSound(jobsOf(scrambled), 1000));

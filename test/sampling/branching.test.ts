import { expect, test } from "vitest";
import { prepare } from "../../src/job/prepare.ts";
import { branchingPaths } from "../../src/sampling/branching.ts";
import { Simulation } from "../../src/simulate/simulation.ts";
import { denoEngine } from "../support/deno.ts";
import { engineOn } from "../support/engines.ts";
import { BLACK_SCHOLES, jobOf, TWO_ASSETS } from "../support/jobs.ts";

const engine = denoEngine();
const cpu = engineOn("cpu");
const QUARTERLY = { every: "3M" };
const note = (stops, asset = "S", at = QUARTERLY) => ({
  type: "contract",
  variables: { called: 0, life: 0 },
  events: [
    { at, do: ["life = t", `called = ${stops}`, `pay 50 + ${asset} / 2 if called`, "stop if called"] },
    { at: "maturity", do: [`pay ${asset} * (${asset} < 90) + 100 * (${asset} >= 90)`] },
  ],
  report: ["called", "life"],
});
const pair = (rho) => ({
  ...TWO_ASSETS,
  spot: [100, 100],
  correlation: [
    [1, rho],
    [rho, 1],
  ],
});
const withEvents = (payoff, ...first) => ({ ...payoff, events: [...first, ...payoff.events] });
const CURVE = { times: [0.4, 1], values: [0.15, 0.3] };

const branches = (model, payoff) =>
  Boolean(branchingPaths(new Simulation(prepare(jobOf(model, payoff)).structure), { iterations: "one" }));

/** Gives the share of the variance that is left. */
async function expectSameMeans(model, payoff, on = engine) {
  expect(branches(model, payoff)).toBe(true);
  const [branched, plain] = await on.priceAll(
    ["sobol", "random"].map((sampling) => jobOf(model, payoff, { epsilon: 0.02, method: { sampling } })),
  );
  expect([branched.converged, plain.converged]).toEqual([true, true]);
  const estimatesOf = (result) => ({ value: result, ...result.report });
  for (const [name, a] of Object.entries(estimatesOf(branched))) {
    const b = estimatesOf(plain)[name];
    expect(Math.abs(a.value - b.value), name).toBeLessThan(4 * Math.hypot(a.standardError, b.standardError));
  }
  return branched.levels[0].variance / plain.levels[0].variance;
}

test("paths that branch keep a note's value and reports, with less variance", async () =>
  expect(await expectSameMeans(BLACK_SCHOLES, note("S >= 102"))).toBeLessThan(0.9));

test("a line that overflows far out is not run there, where double precision would give no number", async () => {
  const coupons = { at: [0.25, 0.5], do: ["pay 2 / (1 + exp((S - 100) / 2))"] };
  await expectSameMeans(BLACK_SCHOLES, withEvents(note("S > 110", "S", [0.75, 1]), coupons), cpu);
});

test("the default epsilon is a share of the deviation of plain paths", async () => {
  const job = jobOf(BLACK_SCHOLES, note("S >= 95"), { epsilon: undefined });
  const [own, plain] = await engine.priceAll([job, { ...job, method: { sampling: "random" } }]);
  expect(own.epsilon / plain.epsilon).toBeCloseTo(1, 1);
});

test("a note that may stop on one date only is still simulated", async () => {
  const payoff = { type: "contract", events: [{ at: [0.5], do: ["pay 1 if S > 100", "stop if S > 100"] }] };
  const { levels } = await engine.price(
    jobOf(BLACK_SCHOLES, payoff, { epsilon: 0.001, method: { sampling: "sobol" } }),
  );
  expect(levels[0].variance).toBeGreaterThan(0.2);
});

test.each([
  ["below a level", BLACK_SCHOLES, note("not S > 97")],
  [
    "on some of the dates",
    { ...BLACK_SCHOLES, volatility: CURVE },
    withEvents(note("S > 100 and t > 0.3"), { at: [0.1, 0.6], do: ["pay S / 10"] }),
  ],
  [
    "on two events",
    BLACK_SCHOLES,
    withEvents(note("S > 105"), { at: [0.25, 0.6], do: ["pay 90 if S > 110", "stop if S > 110"] }),
  ],
  ["on either side", BLACK_SCHOLES, note("S > 105 or S < 80")],
  ["on each of 250 days", BLACK_SCHOLES, note("S > 115", "S", { every: 1 / 250 })],
  ["by the worse of two assets", pair(0.5), note("min(S1, S2) >= 100", "S2")],
  ["by the better of two that move apart", pair(-0.5), note("max(S1, S2) >= 110", "S2")],
  ["by assets that are opposite", pair(-1), note("min(S1, S2) >= 95", "S2")],
  ["by a factor that is negative", BLACK_SCHOLES, { ...note("sign * S > -98"), parameters: { sign: -1 } }],
  ["at a level that falls with time", BLACK_SCHOLES, note("S >= 105 - 10 * t")],
])("so they do if it stops %s", async (_, model, payoff) => {
  await expectSameMeans(model, payoff);
});

test.each([
  ["cannot be solved", pair(0.5), note("S1 + S2 > 200", "S2")],
  ["may tie at a floor", BLACK_SCHOLES, note("max(S, 115) / 100 > 1.15 and S > 100")],
  ["looks between dates", BLACK_SCHOLES, note("S > 100 and minimum(S) > 80")],
  ["may have no value", BLACK_SCHOLES, note("S > 100", "log(S - 20)")],
  [
    "adds up to a target",
    BLACK_SCHOLES,
    {
      type: "contract",
      variables: { sum: 0 },
      events: [{ at: QUARTERLY, do: ["sum = sum + S", "pay S", "stop if sum > 250"] }],
    },
  ],
])("paths do not branch for a contract that %s", (_, model, payoff) =>
  expect(branches(model, payoff)).toBe(false),
);

import { expect, test } from "vitest";
import { kernelJavaScript } from "../../src/backends/cpu/javascript.ts";
import { fingerprint } from "../../src/compiler/formula/traverse.ts";
import { KernelCache } from "../../src/estimate/kernels.ts";
import { levelsOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import { keyOfStructure } from "../../src/simulate/structure.ts";
import { CASE_FILES, casesIn } from "../support/cases.ts";
import { BLACK_SCHOLES, CALL, formula, HESTON, jobOf } from "../support/jobs.ts";

const curve = (value) => ({ times: [0.5, 1], values: [value, 1.1 * value] });
const withAll = (x) => ({
  rate: curve(0.05 * x),
  spot: 100 * x,
  cashDividends: [{ time: 0.3 * x, amount: x }],
  jumps: { intensity: x, mean: -0.1 * x, volatility: 0.1 * x },
});
const barrier = { ...CALL, type: "barrier", kind: "down-and-out", barrier: 80, rebate: 1 };
const keyOf = (job) => keyOfStructure(planRun(job).structure);

test("a cache that has seen a job's near twins gives it the kernels that a new cache does", () => {
  const changes = [
    {},
    ...Object.entries(withAll(1)).map(([key, value]) => ({ model: { ...BLACK_SCHOLES, [key]: value } })),
    ...[
      { ...CALL, option: "put" },
      ...[{}, { kind: "down-and-in" }, { rebateAt: "hit" }, { fixings: 4 }].map((more) => ({
        ...barrier,
        ...more,
      })),
      ...["S - 1", "S - 2", "2 - S", "S - maximum(S)", "S - minimum(S)"].map(formula),
    ].map((payoff) => ({ payoff })),
    ...["euler", "milstein"].map((scheme) => ({ method: { scheme } })),
    ...[true, false].map((antithetic) => ({ model: HESTON, method: { antithetic } })),
    ...["sobol", "random"].map((sampling) => ({ method: { sampling } })),
    ...["delta", "vega", "gamma"].map((greek) => ({ greeks: [greek] })),
  ];
  const shared = new KernelCache();
  for (const change of changes) {
    const prepared = planRun({ ...jobOf(BLACK_SCHOLES, CALL), ...change });
    const [found, due] = [shared, new KernelCache()].map((cache) =>
      [0, 1].map((level) => {
        const kernel = levelsOf(prepared, cache)(level).kernel();
        return kernelJavaScript(kernel) + fingerprint(kernel.constants.map(({ formula }) => formula));
      }),
    );
    expect(found, JSON.stringify(change)).toEqual(due);
  }
});

test.each([
  [
    "numbers, dates and curves",
    (x) => jobOf({ ...HESTON, ...withAll(x) }, { ...barrier, strike: 90 * x }, { maturity: x }),
  ],
  ["the length of a schedule", (x) => jobOf(BLACK_SCHOLES, { ...barrier, fixings: { every: x / 12 } })],
  ["a list of one spot", (x) => jobOf({ ...BLACK_SCHOLES, spot: x === 1 ? 100 : [100] }, CALL)],
])("%s leave a structure as it is", (_, jobAt) => expect(keyOf(jobAt(1.2))).toBe(keyOf(jobAt(1))));

test("no structure of a known case holds one of its job's prices", () => {
  const pairs = CASE_FILES.flatMap(casesIn).flatMap(({ job }) =>
    typeof job.model.spot === "number" && job.payoff.strike
      ? [
          [
            job,
            {
              ...job,
              model: { ...job.model, spot: 0.999 * job.model.spot },
              payoff: { ...job.payoff, strike: 0.999 * job.payoff.strike },
            },
          ],
        ]
      : [],
  );
  expect(pairs.length).toBeGreaterThan(50);
  for (const [job, moved] of pairs) expect(keyOf(moved)).toBe(keyOf(job));
});

test("a number that changes the formulas changes the structure", () => {
  const withRebate = (rebate) => jobOf(BLACK_SCHOLES, { ...barrier, rebate, rebateAt: "hit" });
  expect(keyOf(withRebate(0))).not.toBe(keyOf(withRebate(1)));
});

import { expect, test } from "vitest";
import { KernelCache } from "../../src/estimate/kernels.ts";
import { levelsOf } from "../../src/estimate/levels.ts";
import { planRun } from "../../src/estimate/run.ts";
import { cpuBackend, gpuBackend, valuesOn } from "../support/engines.ts";
import {
  BLACK_SCHOLES,
  CALIBRATED,
  CALL,
  CLARK_CAMERON,
  formula,
  HESTON,
  HESTON_WRITTEN_OUT,
  jobOf,
  pathPayoffs,
  TWO_ASSETS,
  withJumps,
} from "../support/jobs.ts";

const gpu = gpuBackend();
const cpu = cpuBackend();
const cache = new KernelCache();

const onSpot100 = pathPayoffs(100, 85);
const onSpot1 = pathPayoffs(1, 0.1);
const areas = { scheme: "milstein", levyAreas: "subsampled" };
const JOBS = [
  ["euler", BLACK_SCHOLES, CALL, { scheme: "euler" }, [0, 3]],
  ["milstein", TWO_ASSETS, { type: "best-of", option: "call", strike: 100 }, { scheme: "milstein" }, [0, 3]],
  ["exact", TWO_ASSETS, { type: "basket", option: "put", strike: 110 }, { scheme: "exact" }, [0, 3]],
  ["antithetic milstein", CLARK_CAMERON, onSpot1.european, {}, [0, 3]],
  ["ninomiya-victoir", HESTON, CALL, { scheme: "ninomiya-victoir" }, [0, 3]],
  ["numerical flows", HESTON_WRITTEN_OUT, CALL, { scheme: "ninomiya-victoir", antithetic: false }, [2]],
  ["qe", { ...HESTON, sigma: 1, kappa: 0.5 }, CALL, { scheme: "qe" }, [0, 2]],
  ["exact-variance", CALIBRATED, CALL, { scheme: "exact-variance" }, [0, 2]],
  ["counted jumps", withJumps(BLACK_SCHOLES, 100, 0, 0.02), CALL, {}, [0]],
  [
    "jumps and fixings",
    withJumps(BLACK_SCHOLES),
    onSpot100["barrier with fixings"],
    { scheme: "euler" },
    [2],
  ],
  ["from jump to jump", withJumps(BLACK_SCHOLES, 3), onSpot100.barrier, {}, [0]],
  ["exact-variance from jump to jump", withJumps(CALIBRATED), onSpot100.lookback, {}, [1]],
  ...["digital", "asian", "lookback", "barrier", "barrier with fixings"].map((name) => [
    name,
    BLACK_SCHOLES,
    onSpot100[name],
    { scheme: "milstein" },
    [0, 3],
  ]),
  ["geometric asian", HESTON, { ...onSpot100.asian, average: "geometric" }, { scheme: "euler" }, [2]],
  ["worst-of", TWO_ASSETS, { type: "worst-of", option: "put", strike: 100 }, {}, [0]],
  ["range and average", BLACK_SCHOLES, formula("maximum(S) - minimum(S) + average(S)"), {}, [2]],
  ["lookback with areas", CLARK_CAMERON, onSpot1.lookback, areas, [1, 4]],
  ["barrier with areas", CLARK_CAMERON, onSpot1.barrier, { ...areas, bridge: "step" }, [3]],
  ["digital with areas", CLARK_CAMERON, onSpot1.digital, areas, [2]],
];

// Under Sobol points: each way to spread a point over a path, and each kind of level 0.
const fixed = (payoff, fixings) => ({ ...payoff, fixings });
const SOBOL_JOBS = [
  ["assets along their axes", TWO_ASSETS, { type: "basket", option: "put", strike: 110 }, {}, [0]],
  ["an exponential", BLACK_SCHOLES, onSpot100.lookback, {}, [0]],
  ["a smoothed last step", BLACK_SCHOLES, onSpot100.digital, { scheme: "milstein", baseSteps: 2 }, [0, 1]],
  ["both signs", HESTON, CALL, { baseSteps: 2 }, [0, 1]],
  ["one subinterval of areas", CLARK_CAMERON, onSpot1.lookback, areas, [1]],
  ["a control and axes in time", BLACK_SCHOLES, fixed(onSpot100.asian, 12), {}, [0]],
  ["survival, filled in by Philox", BLACK_SCHOLES, fixed(onSpot100.barrier, 37), {}, [0]],
];
/** Past each replicate's first points, which no direction number enters. */
const FIRST = { random: 0, sobol: 123_456 };
const sampled = (sampling, jobs) => jobs.map((row) => [sampling, ...row]);

test.each([...sampled("random", JOBS), ...sampled("sobol", SOBOL_JOBS)])(
  "GPU and CPU agree path by path, %s: %s",
  async (sampling, _, model, payoff, method, levels) => {
    const prepared = planRun(jobOf(model, payoff, { method: { ...method, sampling } }));
    for (const level of levels) {
      const source = levelsOf(prepared, cache)(level).source();
      expect(source.kernel.dimensions > 0).toBe(sampling === "sobol");
      const [got, due] = await Promise.all(
        [gpu, cpu].map(async (backend) => (await valuesOn(backend, source, 64, FIRST[sampling])).flat()),
      );
      const spot = model === CLARK_CAMERON ? 1 : 100;
      // Single precision on the scale of the spot, over some dozen operations a step.
      expect(Math.max(...got.map((value, i) => Math.abs(value - due[i])))).toBeLessThan(2e-5 * spot);
      expect(Math.max(...due.map(Math.abs))).toBeGreaterThan(0.003 * spot);
    }
  },
);

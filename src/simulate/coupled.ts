import { add, type Expr, mul } from "../compiler/formula/expression.ts";
import { FINE_STEP } from "../models/clock.ts";
import { type CoarseStep, coarseStepOf, type Subdivision } from "./coarse-step.ts";
import type { Simulation } from "./simulation.ts";
import type { Path, PathSet } from "./walk.ts";

const COARSE_STEP = mul(2, FINE_STEP);

interface Variant extends Path {
  /** Multiplies the signs that a splitting scheme draws. */
  sign: number;
  /** True for an antithetic path, which meets the two halves of each coarse step in the other order. */
  reversed: boolean;
}

/**
 * Each fine path has its own track. Reversing changes a coarse path only inside its steps, so those of one sign share.
 */
function variantsOf(sim: Simulation): { fine: Variant[]; coarse: Variant[]; signs: number[] } {
  const { antithetic, bridge } = sim.structure.coupling;
  const signs = antithetic && sim.drawsSigns ? [1, -1] : [1];
  const looksInside = Boolean(sim.contract.smoothed) || (sim.monitors.length > 0 && bridge !== "step");
  const variants = (role: Path["role"], labels: (string | undefined)[]) =>
    signs.flatMap((sign) =>
      labels.map((label, i) => ({ role, sign, reversed: i === 1, label: sign > 0 ? label : undefined })),
    );
  const fine = variants("fine", antithetic ? ["fine", "antithetic"] : ["fine"]);
  const coarse = variants("coarse", antithetic && looksInside ? ["coarse", undefined] : ["coarse"]);
  return {
    fine: fine.map((variant, track) => ({ ...variant, track })),
    coarse: coarse.map((variant) => ({ ...variant, track: fine.length + signs.indexOf(variant.sign) })),
    signs,
  };
}

/** The fine paths of a level, and the coarse paths of the level before, on one Brownian motion. */
export function coupledPaths(sim: Simulation, subdivision: Subdivision): PathSet {
  const { fine, coarse, signs } = variantsOf(sim);
  const paths = [...fine, ...coarse];

  function fineStep(noise: CoarseStep, variant: Variant, half: number, state: Expr[], start: Expr, h: Expr) {
    const increment = noise.halves(variant.reversed)[half];
    const sign = mul(variant.sign, noise.signs[half]);
    return sim.step(state, add(start, mul(half, h)), h, { ...increment, sign, extra: noise.extras[half] });
  }

  return {
    paths,
    stride: 2,
    advance(states, ledgers, time, h) {
      const noise = coarseStepOf(sim, h, subdivision);
      const fineSteps = fine.map((variant) => {
        const first = fineStep(noise, variant, 0, states[variant.track], time, h);
        return [first, fineStep(noise, variant, 1, first.to, time, h)];
      });
      const coarseSteps = signs.map((sign, i) => {
        const whole = { ...noise.whole, sign: mul(sign, noise.signs[0]) };
        return [sim.step(states[fine.length + i], time, mul(2, h), whole, fineSteps[0])];
      });
      const steps = [...fineSteps, ...coarseSteps];
      const legs = paths.map((path, i) => ({
        ...path,
        steps: steps[path.track],
        monitorStates: ledgers[i].monitorStates,
      }));
      if (sim.monitors.length === 0) return { steps, ledgers };
      return {
        steps,
        ledgers: noise.monitor(legs).map((monitorStates, i) => ({ ...ledgers[i], monitorStates })),
      };
    },
    // Both levels are conditioned on the first half of the last coarse step's noise, to keep their probabilities close.
    smoothEnd(states, time) {
      const noise = coarseStepOf(sim, FINE_STEP, subdivision);
      const steps = fine.map((variant) =>
        fineStep(noise, variant, 0, states[variant.track], time, FINE_STEP),
      );
      return {
        steps: [...steps.map((step) => [step]), ...signs.map(() => [])],
        probabilities: [
          ...steps.map(({ to }) => sim.probability(to, add(time, FINE_STEP), FINE_STEP, FINE_STEP)),
          ...coarse.map(({ track, reversed }) =>
            sim.probability(states[track], time, COARSE_STEP, FINE_STEP, noise.halves(reversed)[0].dW),
          ),
        ],
      };
    },
  };
}

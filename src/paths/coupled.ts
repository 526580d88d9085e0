import { add, average, div, type Expr, guard, mul, sub } from "../formula/expression.ts";
import { type Program, STEP_INDEX } from "../kernel/program.ts";
import { MATURITY } from "../models/model.ts";
import { type CoarseStep, type Leg, singleCell, streamedCells } from "./coarse-step.ts";
import { FINE_STEP, type Simulation, STEPS } from "./simulation.ts";

/** How a coarse step is cut up: see coarse-step.ts. */
export type Cutting = "no areas" | "one cell" | "cells of 2" | "cells of 4";

const CUTTINGS: Record<Cutting, (sim: Simulation) => CoarseStep> = {
  "no areas": (sim) => singleCell(sim, false),
  "one cell": (sim) => singleCell(sim, true),
  "cells of 2": (sim) => streamedCells(sim, 2),
  "cells of 4": (sim) => streamedCells(sim, 4),
};

const COARSE_STEP = mul(2, FINE_STEP);

/** One of the paths whose payoffs are averaged. Coarse variants of one sign share a state. */
interface Variant {
  sign: number;
  reversed: boolean;
  label?: string;
}

function variantsOf(sim: Simulation): { signs: number[]; fine: Variant[]; coarse: Variant[] } {
  const { antithetic, bridge } = sim.problem.method;
  const signs = antithetic && sim.signed ? [1, -1] : [1];
  const looksInside = Boolean(sim.payoff.condition) || (sim.bridged.length > 0 && bridge !== "step");
  const variants = (labels: (string | undefined)[]) =>
    signs.flatMap((sign) =>
      labels.map((label, i) => ({ sign, reversed: i === 1, label: sign > 0 ? label : undefined })),
    );
  return {
    signs,
    fine: variants(antithetic ? ["fine", "antithetic"] : ["fine"]),
    coarse: variants(antithetic && looksInside ? ["coarse", undefined] : ["coarse"]),
  };
}

/**
 * The fine paths and the coarse paths of one sample. The outputs are the correction, the fault flags,
 * the first fine payoff, and the gap between the fine and the coarse underlying.
 */
export function coupledProgram(sim: Simulation, cutting: Cutting): Program {
  const { model, payoff, builder } = sim;
  const { signs, fine, coarse } = variantsOf(sim);
  const all = [...fine, ...coarse];
  const countdown = sim.countdown(div(STEPS, 2));
  const initial = {
    fineStates: fine.map(() => model.initial),
    coarseStates: signs.map(() => model.initial),
    held: all.map(() => sim.initialHeld()),
    left: countdown.initial,
    faults: sim.noFaults(),
  };
  for (const { label } of all) sim.tracePoint(label, model.initial);

  function fineStep(noise: CoarseStep, variant: Variant, half: number, state: Expr[], start: Expr) {
    const increment = noise.halves(variant.reversed)[half];
    return sim.step(
      state,
      add(start, mul(half, FINE_STEP)),
      FINE_STEP,
      increment,
      mul(variant.sign, noise.signs[half]),
    );
  }

  const final = builder.loop("step", initial, ({ fineStates, coarseStates, held, left, faults }) => {
    const time = mul(STEP_INDEX, COARSE_STEP);
    const noise = CUTTINGS[cutting](sim);
    const fineSteps = fine.map((variant, i) => {
      const first = fineStep(noise, variant, 0, fineStates[i], time);
      return [first, fineStep(noise, variant, 1, first.to, time)];
    });
    const coarseSteps = signs.map((sign, i) =>
      sim.step(coarseStates[i], time, COARSE_STEP, noise.whole, mul(sign, noise.signs[0])),
    );
    const steps = [...fineSteps, ...coarse.map(({ sign }) => [coarseSteps[signs.indexOf(sign)]])];
    const legs = all.map((variant, i): Leg => ({ ...variant, steps: steps[i], held: held[i] }));
    for (const { label, steps } of legs) for (const { to } of steps) sim.tracePoint(label, to);
    return {
      fineStates: fineSteps.map(([, second]) => second.to),
      coarseStates: coarseSteps.map(({ to }) => to),
      held:
        sim.bridged.length > 0
          ? noise.watch(legs)
          : legs.map((leg) => sim.fix(leg.held, leg.steps[leg.steps.length - 1], left)),
      left: countdown.next(left),
      faults: fineSteps[0].reduce((sofar, step) => sim.faultsAfter(sofar, step), faults),
    };
  });

  let { fineStates, faults } = final;
  const coarseStates = coarse.map(({ sign }) => final.coarseStates[signs.indexOf(sign)]);
  let chances: Expr[] = [];
  if (payoff.condition) {
    // The loop has stopped one coarse step early. Both levels learn the first half of that step's noise.
    const time = sub(MATURITY, COARSE_STEP);
    const noise = CUTTINGS[cutting](sim);
    const steps = fine.map((variant, i) => fineStep(noise, variant, 0, fineStates[i], time));
    faults = sim.faultsAfter(faults, steps[0]);
    fineStates = steps.map(({ to }) => to);
    chances = [
      ...fineStates.map((state) => sim.chance(state, add(time, FINE_STEP), FINE_STEP, FINE_STEP)),
      ...coarse.map(({ reversed }, i) =>
        sim.chance(coarseStates[i], time, COARSE_STEP, FINE_STEP, noise.halves(reversed)[0].dW),
      ),
    ];
  }

  const paid = [...fineStates, ...coarseStates].map((state, i) => sim.pay(state, final.held[i], chances[i]));
  const correction = sub(average(paid.slice(0, fine.length)), average(paid.slice(fine.length)));
  return builder.finish([
    guard(correction, [...fineStates, ...final.coarseStates, ...final.held].flat()),
    ...sim.finalFaults(faults, fineStates[0], final.held[0]),
    paid[0],
    sub(sim.shown(final.fineStates[0]), sim.shown(final.coarseStates[0])),
  ]);
}

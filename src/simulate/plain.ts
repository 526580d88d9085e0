import { mul } from "../compiler/formula/expression.ts";
import { FINE_STEP } from "../models/clock.ts";
import { straight } from "./increments.ts";
import { type Simulation, STEP_SITE } from "./simulation.ts";
import type { PathSet } from "./walk.ts";

/**
 * Paths with no coarse partner. Each of `factors` gives one, and multiplies the signs that a splitting scheme draws.
 */
export function plainPaths(sim: Simulation, factors = [1]): PathSet {
  const paths = factors.map((_, track) => ({
    track,
    role: "fine" as const,
    label: track === 0 ? "fine" : undefined,
  }));
  return {
    paths,
    stride: 1,
    advance(states, ledgers, time, h) {
      const { pieces, signs } = sim.draw(STEP_SITE, 1, h, { signs: 1 });
      const increment = straight(pieces[0].dW, false);
      const steps = factors.map((factor, i) =>
        sim.step(states[i], time, h, { ...increment, sign: mul(factor, signs[0]), extra: pieces[0].extra }),
      );
      const monitored = paths.map(({ track, label }) => ({
        ...ledgers[track],
        monitorStates: ledgers[track].monitorStates.map((state, i) =>
          sim.monitorStep(i, steps[track], state, pieces, label),
        ),
      }));
      return { steps: steps.map((step) => [step]), ledgers: monitored };
    },
    smoothEnd: (states, time) => ({
      steps: states.map(() => []),
      probabilities: states.map((state) => sim.probability(state, time, FINE_STEP, FINE_STEP)),
    }),
  };
}

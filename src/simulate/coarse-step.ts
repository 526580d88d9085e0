import { add, div, type Expr, input, mul, sub, ZERO } from "../compiler/formula/expression.ts";
import type { Increment } from "../models/schemes/scheme.ts";
import { MONITORING, type MonitorState, type Step } from "./bridge.ts";
import { chunks, join, straight } from "./increments.ts";
import { type Cursor, type Piece, type Simulation, STEP_SITE } from "./simulation.ts";

// Lévy areas are approximated by sampling the Brownian path inside a step (Giles and Szpruch). A coarse step, of two
// fine steps of length h, is cut into sub-intervals, and each of those into pieces. The coarse path's areas come from
// the sub-intervals and the fine path's from the pieces. The antithetic path reverses each sub-interval's pieces.

/** The sub-intervals in half a coarse step. */
export const SUBINTERVALS = input("subintervals");

/** The pieces in each sub-interval. A coarse step is one sub-interval, or if it is streamed a loop over many. */
export type Subdivision = { pieces: number; isStreamed: boolean };

/** A path's way through one coarse step: two steps if it is fine, one if it is coarse. */
export interface Leg {
  steps: Step[];
  reversed: boolean;
  monitorStates: MonitorState[];
  label?: string;
}

/** The Brownian motion over one coarse step. */
export interface CoarseStep {
  /** The two fine increments, as the fine path or as the antithetic path meets them. */
  halves(reversed: boolean): Increment[];
  whole: Increment;
  /** One for each fine step. */
  signs: Expr[];
  extras: Piece["extra"][];
  /** The state of each leg's monitors at the end of the step. */
  monitor(legs: Leg[]): MonitorState[][];
}

function merged(sim: Simulation, pieces: Piece[]): Piece {
  return {
    dW: join(pieces.map(({ dW }) => straight(dW, false))).dW,
    draws: sim.monitors.map(({ kind }, i) => MONITORING[kind].merge(pieces.map(({ draws }) => draws[i]))),
  };
}

/** Reverses the Brownian increments alone. The monitors' draws keep their order, which gives the lower variance. */
function ordered(pieces: Piece[], reversed: boolean): Piece[] {
  return reversed ? pieces.map(({ draws }, i) => ({ dW: pieces[pieces.length - 1 - i].dW, draws })) : pieces;
}

/**
 * Whether a coarse path's monitor uses the Brownian points inside a sub-interval. Only one may. When this level is the
 * fine one, its monitors are bridged independently; a shared inner point would tie them together here, the two roles
 * would have different means, and the levels would no longer add up to the finest.
 */
function looksInside(sim: Simulation, index: number): boolean {
  if (sim.structure.scheme.samplesVariance) return false;
  const firstExtremum = sim.monitors.findIndex(({ kind }) => kind !== "integral");
  return index === Math.max(firstExtremum, 0);
}

/** Carries the legs' monitors along pieces that cover the whole coarse step. */
function monitorAlong(sim: Simulation, legs: Leg[], piecesOf: (reversed: boolean) => Piece[]) {
  return legs.map(({ steps, reversed, monitorStates, label }) =>
    sim.monitors.map((_, i) => {
      const inside = steps.length === 2 || looksInside(sim, i);
      const pieces = inside ? piecesOf(reversed) : [merged(sim, piecesOf(false))];
      return chunks(pieces, steps.length).reduce(
        (sofar, own, k) => sim.monitorStep(i, steps[k], sofar, own, label),
        monitorStates[i],
      );
    }),
  );
}

/** The coarse step is one sub-interval, so the antithetic path's two steps change places. */
function oneSubinterval(sim: Simulation, h: Expr, count: number): CoarseStep {
  const withAreas = sim.structure.coupling.levyAreas !== "none";
  const { pieces, signs } = sim.draw(STEP_SITE, count, div(h, count / 2), { signs: 2 });
  const halves = (reversed: boolean) =>
    chunks(ordered(pieces, reversed), 2).map((half) => join(half.map(({ dW }) => straight(dW, withAreas))));
  const bridged =
    sim.structure.coupling.bridge === "step" ? chunks(pieces, 2).map((half) => merged(sim, half)) : pieces;
  return {
    halves,
    whole: straight(join(halves(false)).dW, withAreas),
    signs,
    extras: pieces.map(({ extra }) => extra),
    monitor: (legs) => monitorAlong(sim, legs, (reversed) => ordered(bridged, reversed)),
  };
}

/** Many sub-intervals of `count` pieces. No piece is stored: the monitors draw them a second time. */
function streamedSubintervals(sim: Simulation, h: Expr, count: number): CoarseStep {
  const { builder } = sim;
  const piecesPerStep = mul(SUBINTERVALS, count);
  const duration = div(h, piecesPerStep);
  const drawSubinterval = (half: number) =>
    sim.draw(`half ${half}`, count, duration, { monitors: false }).pieces;
  const nothing = straight(Array(sim.motions).fill(ZERO), true);

  const sums = [0, 1].map((half) =>
    builder.loop("subinterval", { between: nothing, within: nothing.areas }, ({ between, within }) => {
      const subinterval = join(drawSubinterval(half).map(({ dW }) => straight(dW, true)));
      return {
        between: join([between, straight(subinterval.dW, true)]),
        within: within.map((area, pair) => add(area, subinterval.areas[pair])),
      };
    }),
  );

  function alongSteps(legs: Leg[]): MonitorState[][] {
    const { pieces } = sim.draw("bridge", 2, h, { motions: false });
    return monitorAlong(sim, legs, () =>
      pieces.map(({ draws }, half) => ({ dW: sums[half].between.dW, draws })),
    );
  }

  function alongSubintervals(legs: Leg[]): MonitorState[][] {
    const routes = legs.flatMap((leg) =>
      sim.bridges.map((bridgeOver, index) => {
        const isFine = leg.steps.length === 2;
        const inside = isFine || looksInside(sim, index);
        const pieces = isFine ? piecesPerStep : mul(2, inside ? piecesPerStep : SUBINTERVALS);
        const bridges = leg.steps.map((step) => bridgeOver(step, pieces));
        return { ...leg, index, inside, bridges, state: leg.monitorStates[index] };
      }),
    );
    let cursors: Cursor[] = routes.map(({ bridges, state }) => ({ position: bridges[0].start, state }));
    for (const half of [0, 1]) {
      cursors = builder.loop("subinterval", cursors, (current) => {
        const extra = sim.draw(`bridge ${half}`, count, duration, { motions: false }).pieces;
        const pieces = drawSubinterval(half).map(({ dW }, k) => ({ dW, draws: extra[k].draws }));
        return routes.map(({ index, inside, bridges, reversed, label }, r) => {
          const own = inside ? ordered(pieces, reversed) : [merged(sim, pieces)];
          return sim.cross(index, bridges[half] ?? bridges[0], current[r], own, false, label);
        });
      });
    }
    return chunks(cursors, legs.length).map((own) => own.map(({ state }) => state));
  }

  return {
    // Reversing a sub-interval's pieces negates the area inside it (Giles and Szpruch, Lemma 3).
    halves: (reversed) =>
      sums.map(({ between, within }) => ({
        dW: between.dW,
        areas: between.areas.map((area, pair) => (reversed ? sub : add)(area, within[pair])),
      })),
    whole: join(sums.map(({ between }) => between)),
    signs: [ZERO, ZERO],
    extras: [],
    monitor: sim.structure.coupling.bridge === "step" ? alongSteps : alongSubintervals,
  };
}

export function coarseStepOf(sim: Simulation, h: Expr, { pieces, isStreamed }: Subdivision): CoarseStep {
  return (isStreamed ? streamedSubintervals : oneSubinterval)(sim, h, pieces);
}

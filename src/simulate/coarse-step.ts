import { add, div, type Expr, input, mul, sub, ZERO } from "../compiler/formula/expression.ts";
import type { Increment } from "../models/schemes/scheme.ts";
import { MONITORING, type MonitorState, type Step } from "./bridge.ts";
import { chunks, join, straight } from "./increments.ts";
import { type Cursor, type Piece, type Simulation, STEP_SITE } from "./simulation.ts";

// A coarse step, of two fine steps of length h, is cut into cells, and each cell into pieces. The coarse path's Lévy areas see only the
// cells, the fine path's see the pieces, and the antithetic path meets each cell's pieces in reverse.

/** Cells in half a coarse step. */
export const SUBINTERVALS = input("subintervals");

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
  /** What each leg's monitors hold at the end of the step. */
  monitor(legs: Leg[]): MonitorState[][];
}

function merged(sim: Simulation, pieces: Piece[]): Piece {
  return {
    dW: join(pieces.map(({ dW }) => straight(dW, false))).dW,
    draws: sim.monitors.map(({ kind }, i) => MONITORING[kind].merge(pieces.map(({ draws }) => draws[i]))),
  };
}

/** The monitors' draws keep their order, as in the paper; that gives the lower variance. */
function ordered(pieces: Piece[], reversed: boolean): Piece[] {
  return reversed ? pieces.map(({ draws }, i) => ({ dW: pieces[pieces.length - 1 - i].dW, draws })) : pieces;
}

/**
 * Whether a coarse path's monitor looks inside a cell. Only one may. When this level is the fine one, its
 * monitors are bridged independently; a shared inner point would tie them together here, the two roles would have
 * different means, and the levels would no longer add up to the finest.
 */
function looksInside(sim: Simulation, index: number): boolean {
  if (sim.structure.scheme.samplesVariance) return false;
  const firstExtremum = sim.monitors.findIndex(({ kind }) => kind !== "integral");
  return index === Math.max(firstExtremum, 0);
}

/** Watches legs along pieces that cover the whole coarse step. */
function monitorAlong(
  sim: Simulation,
  legs: Leg[],
  piecesOf: (reversed: boolean) => Piece[],
): MonitorState[][] {
  return legs.map(({ steps, reversed, monitorStates, label }) =>
    sim.bridges.map((bridgeOver, i) => {
      const inside = steps.length === 2 || looksInside(sim, i);
      const pieces = inside ? piecesOf(reversed) : [merged(sim, piecesOf(false))];
      return chunks(pieces, steps.length).reduce((sofar, own, k) => {
        const bridge = bridgeOver(steps[k], own.length);
        return sim.cross(i, bridge, { position: bridge.start, state: sofar }, own, true, label).state;
      }, monitorStates[i]);
    }),
  );
}

/** One cell: two pieces with no areas, or four with them. The antithetic path's two steps change places. */
export function oneSubinterval(sim: Simulation, h: Expr, withAreas: boolean): CoarseStep {
  const count = withAreas ? 4 : 2;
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

/** Several cells of `count` pieces, streamed: no piece is stored, and bridging draws them a second time. */
export function streamedSubintervals(sim: Simulation, h: Expr, count: number): CoarseStep {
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
        return { ...leg, index, inside, bridges: leg.steps.map((step) => bridgeOver(step, pieces)) };
      }),
    );
    let cursors = routes.map(
      ({ bridges, monitorStates, index }): Cursor => ({
        position: bridges[0].start,
        state: monitorStates[index],
      }),
    );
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
    // Reversing a cell's pieces negates the area inside it (Giles and Szpruch, Lemma 3).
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

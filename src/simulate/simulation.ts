import {
  abs,
  add,
  cdf,
  div,
  dot,
  type Expr,
  ifLess,
  mul,
  ONE,
  type Operand,
  root,
  TINY,
  ZERO,
} from "../compiler/formula/expression.ts";
import { bind, substitution } from "../compiler/formula/traverse.ts";
import { ProgramBuilder } from "../compiler/program.ts";
import { MATURITY } from "../market/dates.ts";
import { along, at, correlate, diffusionOf, motionCount } from "../models/calculus.ts";
import { type Dynamics, leadingAsset, observe } from "../models/dynamics.ts";
import { withCompensatedJumps } from "../models/jumps.ts";
import type { Extra, Increment, Stepping } from "../models/schemes/scheme.ts";
import { type Contract, LEAST, type Monitor } from "../products/contract.ts";
import {
  type Bridge,
  bridgeMinimum,
  bridgesOf,
  MONITORING,
  type MonitorState,
  type Step,
  withValue,
} from "./bridge.ts";
import type { ExerciseRule } from "./exercise-rule.ts";
import { chunks } from "./increments.ts";
import type { Opportunity } from "./ledger.ts";
import type { Structure } from "./structure.ts";
import type { Segment } from "./survival.ts";

/** Where a whole step's numbers are drawn. Streamed sub-intervals and their bridges have sites of their own. */
export const STEP_SITE = "step";

/** The shortest part of the Brownian path that is drawn: its increment, and one random number for each monitor. */
export interface Piece {
  dW: Expr[];
  draws: Expr[];
  /** The scheme's own random numbers, if the piece is a whole step. */
  extra?: Extra<Expr[]>;
}

/** The random numbers of one step. */
export type Noise = Increment & { sign: Expr; extra?: Extra<Expr[]> };

export interface SimulationOptions {
  /** Needed if the contract has rights. */
  exercise?: ExerciseRule;
  /** For `engine.paths`: records the points and bridge minima of the paths that have a label. */
  isPictured?: boolean;
}

/** How far a monitor has come along a bridge: its coordinate there, and its state. */
export type Cursor = { position: Expr; state: MonitorState };

/** distance / deviation. The two small terms keep it finite, and of the right sign, where the deviation is 0. */
export function standardised(distance: Expr, deviation: Expr): Expr {
  return div(distance, add(deviation, TINY, mul(1e-9, abs(distance))));
}

/** For a normal variable. With no variance, the outcome is certain. */
function probabilityAbove0(mean: Expr, variance: Expr): Expr {
  const deviation = root(variance);
  return ifLess(0, deviation, cdf(standardised(mean, deviation)), ifLess(0, mean, 1, 0));
}

/** The parts from which the plain and the coupled programs of a structure are put together. */
export class Simulation {
  readonly builder = new ProgramBuilder();
  readonly model: Dynamics;
  readonly contract: Contract;
  readonly motions: number;
  /** True if each step draws a sign, by which a splitting scheme orders the Brownian motions. */
  readonly drawsSigns: boolean;
  readonly monitors: Monitor[];
  readonly bridges: ((step: Step, pieces: Operand) => Bridge)[];
  /** False if something looks at the path between dates. */
  readonly onlyDatesMatter: boolean;
  readonly stepping: Stepping;
  readonly exercise?: ExerciseRule;
  private readonly isPictured: boolean;

  constructor(
    readonly structure: Structure,
    { exercise, isPictured = false }: SimulationOptions = {},
  ) {
    const { contract, scheme } = structure;
    this.exercise = exercise;
    this.isPictured = isPictured;
    this.onlyDatesMatter = contract.monitors.length === 0 && !isPictured;
    const model = this.onlyDatesMatter ? withCompensatedJumps(structure.model) : structure.model;
    this.model = model;
    this.contract = contract;
    this.motions = motionCount(model);
    this.drawsSigns = Boolean(scheme.isSplitting) && !model.commutes;
    this.monitors = contract.monitors;
    this.bridges = this.monitors.map(({ coordinate }) => bridgesOf(model, coordinate));
    this.stepping = scheme.stepping(model, this.onlyDatesMatter);
  }

  readonly decide = (opportunity: Opportunity): Expr => {
    if (!this.exercise) throw new Error("A contract with rights was simulated with no rule of exercise");
    return this.exercise.decide(this, opportunity);
  };

  get initial(): Expr[] {
    return [...this.model.initial, ...Array<Expr>(this.stepping.ownStates).fill(ZERO)];
  }

  /** A coarse step is given the `fine` steps that it spans. */
  step(from: Expr[], time: Expr, h: Expr, noise: Noise, fine?: Step[]): Step {
    const { step, coarseStep } = this.stepping;
    const input = { ...noise, extra: noise.extra ?? { normals: [], exponentials: [] }, state: from, time, h };
    const fineStates = fine?.map(({ to }) => to);
    const to = fineStates && coarseStep ? coarseStep(input, fineStates) : step(input);
    return { from, to, time, h, dW: noise.dW };
  }

  /** Draws `count` pieces that last `duration` each, and `signs` signs. Ask only for the parts that will be used. */
  draw(site: string, count: number, duration: Expr, { motions = true, monitors = true, signs = 0 }) {
    const needs = this.monitors.map(({ kind }) => (monitors ? MONITORING[kind].draw : undefined));
    const [ownNormals, exponentials] = ["normals", "exponentials"].map(
      (kind) => needs.filter((n) => n === kind).length,
    );
    const driving = motions ? this.motions : 0;
    const { extra } = this.stepping;
    const drawn = this.builder.draw(
      site,
      {
        normals: count * (driving + extra.normals + ownNormals),
        exponentials: count * (extra.exponentials + exponentials),
        signs: this.drawsSigns ? signs : 0,
      },
      site === STEP_SITE ? { pieces: count, motions: driving } : undefined,
    );
    // A barrier needs no minimum, so a picture of one draws it apart from the price's numbers.
    const pictured =
      this.isPictured && monitors && this.monitors[0]?.kind === "survival"
        ? this.builder.draw(`${site} picture`, { exponentials: count })
        : undefined;
    const pieces = chunks(drawn.normals, count).map((normals, i): Piece => {
      const rest = { normals: normals.slice(driving), exponentials: chunks(drawn.exponentials, count)[i] };
      return {
        extra: {
          normals: rest.normals.splice(0, extra.normals),
          exponentials: rest.exponentials.splice(0, extra.exponentials),
        },
        dW: normals.slice(0, driving).map((z) => mul(root(duration), z)),
        draws: needs.map((need) => (need ? rest[need].shift() : pictured?.exponentials[i]) ?? ZERO),
      };
    });
    return { pieces, signs: Array.from({ length: signs }, (_, i): Expr => drawn.signs[i] ?? ONE) };
  }

  /** Carries a monitor along pieces of a bridge; `closing` if the last of them ends the step. */
  cross(
    index: number,
    bridge: Bridge,
    cursor: Cursor,
    pieces: Piece[],
    closing: boolean,
    label?: string,
  ): Cursor {
    return pieces.reduce(({ position, state }, { dW, draws }, i) => {
      const free = bridge.segment(position, dW);
      const segment = closing && i === pieces.length - 1 ? { ...free, to: bridge.end } : free;
      this.traceMinimum(label, index, segment, draws[index]);
      const monitor = this.monitors[index];
      const value = MONITORING[monitor.kind].over(state.value, segment, draws[index], monitor);
      return { position: segment.to, state: withValue(state, value, bridge.discount) };
    }, cursor);
  }

  /** Carries a monitor through one step, which `pieces` make up. */
  monitorStep(index: number, step: Step, state: MonitorState, pieces: Piece[], label?: string): MonitorState {
    const bridge = this.bridges[index](step, pieces.length);
    return this.cross(index, bridge, { position: bridge.start, state }, pieces, true, label).state;
  }

  /**
   * The probability that the contract's `smoothed` quantity is above 0 after an Euler step of `h`. The Brownian motion
   * has already moved by `known`, and is still random over `unknownTime`.
   */
  probability(state: Expr[], time: Expr, h: Expr, unknownTime: Expr, known?: Expr[]): Expr {
    const { model } = this;
    const condition = this.contract.smoothed ?? ZERO;
    const here = at(model, state, time);
    const { variance } = diffusionOf(model, condition);
    const velocity = model.drift.map((drift, i) => add(mul(drift, h), known ? this.noiseOf(i, known) : 0));
    const mean = here(add(condition, along(model, velocity)(condition)));
    return probabilityAbove0(mean, mul(here(variance), unknownTime));
  }

  /** The same, over the noise that the scheme has deferred and not yet added to the final state. */
  probabilityOverDeferred(state: Expr[], variance: Expr): Expr {
    return probabilityAbove0(at(this.model, state, MATURITY)(this.contract.smoothed ?? ZERO), variance);
  }

  private noiseOf(state: number, dW: Expr[]): Expr {
    return dot(this.model.diffusion[state], correlate(this.model, dW));
  }

  underlyingIn(state: Expr[]): Expr {
    return at(this.model, state, MATURITY)(observe(leadingAsset(this.model)));
  }

  tracePoint(label: string | undefined, state: Expr[], time: Expr): void {
    if (!this.isPictured || !label) return;
    this.builder.trace(`${label} time`, time);
    this.builder.trace(`${label} value`, this.underlyingIn(state));
  }

  private traceMinimum(label: string | undefined, index: number, segment: Segment, exponential: Expr): void {
    const { extremum } = this.monitors[index];
    if (!this.isPictured || !label || !extremum) return;
    const atMinimum = substitution(bind([LEAST], [bridgeMinimum(segment, exponential)]));
    this.builder.trace(`${label} extremum`, atMinimum(extremum));
  }
}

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
import { withJumpsOffset } from "../models/jumps.ts";
import type { Extra, Increment, Stepping } from "../models/schemes/scheme.ts";
import type { Contract, Monitor } from "../products/contract.ts";
import { LEAST } from "../products/contract.ts";
import {
  type Bridge,
  bridgeMinimum,
  bridgesOf,
  MONITORING,
  type MonitorState,
  type Segment,
  type Step,
  withValue,
} from "./bridge.ts";
import type { ExerciseRule } from "./exercise-rule.ts";
import { chunks } from "./increments.ts";
import type { Opportunity } from "./ledger.ts";
import type { Structure } from "./structure.ts";

/** The site of the draws that make up a step whole. Streamed cells and bridges have sites of their own. */
export const STEP_SITE = "step";

/** A piece of Brownian path, with one draw for each monitor. */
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
  /** Traces the points and bridge minima of the paths that have a label. */
  isPictured?: boolean;
}

export type Cursor = { position: Expr; state: MonitorState };

function probabilityAbove0(mean: Expr, variance: Expr): Expr {
  const deviation = root(variance);
  // With no diffusion left, the outcome is certain.
  return ifLess(
    0,
    deviation,
    cdf(div(mean, add(deviation, TINY, mul(1e-9, abs(mean))))),
    ifLess(0, mean, 1, 0),
  );
}

/** The parts from which the plain and the coupled programs of a structure are put together. */
export class Simulation {
  readonly builder = new ProgramBuilder();
  readonly model: Dynamics;
  readonly contract: Contract;
  readonly motions: number;
  /** True if each step draws a sign, which orders the motions. */
  readonly signed: boolean;
  readonly monitors: Monitor[];
  readonly bridges: ((step: Step, pieces: Operand) => Bridge)[];
  /** False if something looks at the path between dates. */
  readonly onlyDatesMatter: boolean;
  readonly stepping: Stepping;
  readonly exercise?: ExerciseRule;
  private readonly tracing: boolean;

  constructor(
    readonly structure: Structure,
    { exercise, isPictured = false }: SimulationOptions = {},
  ) {
    const { contract, scheme } = structure;
    this.exercise = exercise;
    this.tracing = isPictured;
    this.onlyDatesMatter = contract.monitors.length === 0 && !isPictured;
    const model = this.onlyDatesMatter ? withJumpsOffset(structure.model) : structure.model;
    this.model = model;
    this.contract = contract;
    this.motions = motionCount(model);
    this.signed = Boolean(scheme.isSplitting) && !model.commutes;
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
    const to =
      fine && coarseStep
        ? coarseStep(
            input,
            fine.map((each) => each.to),
          )
        : step(input);
    return { from, to, time, h, dW: noise.dW };
  }

  /** `count` pieces that last `duration` each, and `signs` signs. Ask only for the parts that will be used. */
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
        signs: this.signed ? signs : 0,
      },
      site === STEP_SITE ? { pieces: count, motions: driving } : undefined,
    );
    // A barrier needs no minimum, so a picture of one draws it apart from the price's numbers.
    const pictured =
      this.tracing && monitors && this.monitors[0]?.kind === "survival"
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

  /** The chance that the contract's smoothed quantity is above 0 after an Euler step of `h`, of which `known` is not random. */
  probability(state: Expr[], time: Expr, h: Expr, unknownTime: Expr, known?: Expr[]): Expr {
    const { model } = this;
    const condition = this.contract.smoothed ?? ZERO;
    const here = at(model, state, time);
    const { variance } = diffusionOf(model, condition);
    const velocity = model.drift.map((drift, i) => add(mul(drift, h), known ? this.noiseOf(i, known) : 0));
    const mean = here(add(condition, along(model, velocity)(condition)));
    return probabilityAbove0(mean, mul(here(variance), unknownTime));
  }

  /** The same chance for a final state to which the scheme has yet to add its deferred noise. */
  probabilityOverDeferred(state: Expr[], variance: Expr): Expr {
    return probabilityAbove0(at(this.model, state, MATURITY)(this.contract.smoothed ?? ZERO), variance);
  }

  private noiseOf(state: number, dW: Expr[]): Expr {
    return dot(this.model.diffusion[state], correlate(this.model, dW));
  }

  shown(state: Expr[]): Expr {
    return at(this.model, state, MATURITY)(observe(leadingAsset(this.model)));
  }

  tracePoint(label: string | undefined, state: Expr[], time: Expr): void {
    if (!this.tracing || !label) return;
    this.builder.trace(`${label} time`, time);
    this.builder.trace(`${label} value`, this.shown(state));
  }

  private traceMinimum(label: string | undefined, index: number, segment: Segment, exponential: Expr): void {
    const { extremum } = this.monitors[index];
    if (!this.tracing || !label || !extremum) return;
    this.builder.trace(
      `${label} extremum`,
      substitution(bind([LEAST], [bridgeMinimum(segment, exponential)]))(extremum),
    );
  }
}

import {
  abs,
  add,
  cdf,
  div,
  dot,
  type Expr,
  exp,
  ifLess,
  input,
  max,
  mul,
  neg,
  ONE,
  type Operand,
  root,
  sub,
  TINY,
  ZERO,
} from "../formula/expression.ts";
import type { DomainCheck } from "../formula/parse.ts";
import { bind, substitution } from "../formula/traverse.ts";
import { ProgramBuilder } from "../kernel/program.ts";
import { along, at, correlate, diffusionOf, motionCount } from "../models/calculus.ts";
import { leadingAsset, MATURITY, type Model, observe, TIME } from "../models/model.ts";
import { bridgedWatchers, CHANCE, FIXINGS, type Payoff, type Watcher, watched } from "../payoffs/payoff.ts";
import type { Method } from "../schema/job.ts";
import type { Increment, Scheme, Stepper } from "../schemes/scheme.ts";
import { type Bridge, bridgeMinimum, bridgesOf, type Segment, type Step, WATCHING } from "./bridge.ts";
import { runs } from "./increments.ts";

/** Steps of the fine path. */
export const STEPS = input("steps");
export const FINE_STEP = div(MATURITY, STEPS);

/** Everything that decides the structure of a job's programs. */
export interface Problem {
  model: Model;
  payoff: Payoff;
  scheme: Scheme;
  method: Pick<Method, "antithetic" | "levyAreas" | "bridge">;
}

/** A piece of Brownian path, with one draw for each watcher. */
export interface Piece {
  dW: Expr[];
  draws: Expr[];
}

export type Cursor = { position: Expr; held: Expr };

function modelChecks({ model, scheme }: Problem): DomainCheck[] {
  return [...(model.checks ?? []), ...((scheme.isSplitting && model.edges) || [])];
}

export function checksOf(problem: Problem): DomainCheck[] {
  const { payoff } = problem;
  return [...modelChecks(problem), ...(payoff.pathChecks ?? []), ...(payoff.finalChecks ?? [])];
}

/** The kinds of fault that the problem's programs report, in the order of those outputs. */
export function faultKinds(problem: Problem): DomainCheck["kind"][] {
  return [...new Set(checksOf(problem).map(({ kind }) => kind))].sort();
}

/** The parts from which the plain and the coupled programs of a problem are put together. */
export class Simulation {
  readonly builder = new ProgramBuilder();
  readonly model: Model;
  readonly payoff: Payoff;
  readonly motions: number;
  readonly signed: boolean;
  readonly bridged: Watcher[];
  readonly bridges: ((step: Step, pieces: Operand) => Bridge)[];
  private readonly watchers: Watcher[];
  private readonly stepper: Stepper;

  /** With `tracing`, the program also reports the points and bridge minima of the paths that have a label. */
  constructor(
    readonly problem: Problem,
    private readonly tracing = false,
  ) {
    const { model, payoff, scheme } = problem;
    this.model = model;
    this.payoff = payoff;
    this.motions = motionCount(model);
    this.signed = Boolean(scheme.isSplitting) && !model.commutes;
    this.watchers = payoff.watchers ?? [];
    this.bridged = bridgedWatchers(payoff);
    this.bridges = this.bridged.map(({ coordinate }) => bridgesOf(model, coordinate));
    this.stepper = scheme.stepper(model);
  }

  step(from: Expr[], time: Expr, h: Expr, increment: Increment, sign: Expr): Step {
    return {
      from,
      to: this.stepper({ ...increment, state: from, time, h, sign }),
      time,
      h,
      dW: increment.dW,
    };
  }

  /** `count` pieces that last `duration` each, and `signs` signs. Ask only for the parts that will be used. */
  draw(site: string, count: number, duration: Expr, { motions = true, watchers = true, signs = 0 }) {
    const needs = this.bridged.map(({ kind }) => (watchers ? WATCHING[kind].draw : undefined));
    const [ownNormals, exponentials] = ["normals", "exponentials"].map(
      (kind) => needs.filter((n) => n === kind).length,
    );
    const driving = motions ? this.motions : 0;
    const drawn = this.builder.draw(site, {
      normals: count * (driving + ownNormals),
      exponentials: count * exponentials,
      signs: this.signed ? signs : 0,
    });
    // A barrier needs no minimum, so a picture of one draws it apart from the price's numbers.
    const pictured =
      this.tracing && watchers && this.bridged[0]?.kind === "survival"
        ? this.builder.draw(`${site} picture`, { exponentials: count })
        : undefined;
    const pieces = runs(drawn.normals, count).map((normals, i): Piece => {
      const rest = { normals: normals.slice(driving), exponentials: runs(drawn.exponentials, count)[i] };
      return {
        dW: normals.slice(0, driving).map((z) => mul(root(duration), z)),
        draws: needs.map((need) => (need ? rest[need].shift() : pictured?.exponentials[i]) ?? ZERO),
      };
    });
    return { pieces, signs: Array.from({ length: signs }, (_, i): Expr => drawn.signs[i] ?? ONE) };
  }

  initialHeld(): Expr[] {
    const start = at(this.model, this.model.initial, 0);
    return this.watchers.map(({ kind, coordinate }) => WATCHING[kind].initial(start(coordinate)));
  }

  /** Carries a watcher along pieces of a bridge; `closing` if the last of them ends the step. */
  cross(
    index: number,
    bridge: Bridge,
    cursor: Cursor,
    pieces: Piece[],
    closing: boolean,
    label?: string,
  ): Cursor {
    return pieces.reduce(({ position, held }, { dW, draws }, i) => {
      const free = bridge.segment(position, dW);
      const segment = closing && i === pieces.length - 1 ? { ...free, to: bridge.end } : free;
      this.traceMinimum(label, segment, draws[index]);
      return {
        position: segment.to,
        held: WATCHING[this.bridged[index].kind].over(held, segment, draws[index]),
      };
    }, cursor);
  }

  /** Counts down the turns to the next fixing, which always ends a turn; at 1 it is due. */
  countdown(turns: Expr): { initial: Expr; next(left: Expr): Expr } {
    const stride = div(turns, FIXINGS);
    return { initial: stride, next: (left) => ifLess(left, 1.5, stride, sub(left, 1)) };
  }

  /** What the watchers hold after a step, at whose end a fixing may be due. */
  fix(held: Expr[], { to, time, h }: Step, left: Expr): Expr[] {
    const end = at(this.model, to, add(time, h));
    return this.watchers.map(({ kind, coordinate }, i) =>
      ifLess(left, 1.5, WATCHING[kind].atFixing(held[i], end(coordinate)), held[i]),
    );
  }

  /** The chance that the payoff's condition holds after an Euler step of `h`, of which `known` is not random. */
  chance(state: Expr[], time: Expr, h: Expr, unknownTime: Expr, known?: Expr[]): Expr {
    const { model } = this;
    const condition = this.payoff.condition ?? ZERO;
    const here = at(model, state, time);
    const { variance } = diffusionOf(model, condition);
    const velocity = model.drift.map((drift, i) => add(mul(drift, h), known ? this.noiseOf(i, known) : 0));
    const mean = here(add(condition, along(model, velocity)(condition)));
    const deviation = root(mul(here(variance), unknownTime));
    // With no diffusion left, the outcome is certain.
    return ifLess(
      0,
      deviation,
      cdf(div(mean, add(deviation, TINY, mul(1e-9, abs(mean))))),
      ifLess(0, mean, 1, 0),
    );
  }

  private noiseOf(state: number, dW: Expr[]): Expr {
    return dot(this.model.diffusion[state], correlate(this.model, dW));
  }

  private atMaturity(state: Expr[], held: Expr[], chance: Expr): (formula: Expr) => Expr {
    const inputs = [...this.model.states, TIME, CHANCE, ...held.map((_, i) => watched(i))];
    return substitution(bind(inputs, [...state, MATURITY, chance, ...held]));
  }

  /** The discounted payoff of a path. */
  pay(state: Expr[], held: Expr[], chance: Expr = ZERO): Expr {
    return mul(
      exp(neg(mul(this.model.rate, MATURITY))),
      this.atMaturity(state, held, chance)(this.payoff.value),
    );
  }

  noFaults(): Expr[] {
    return faultKinds(this.problem).map(() => ZERO);
  }

  private withFaults(faults: Expr[], checks: DomainCheck[], place: (formula: Expr) => Expr): Expr[] {
    return faultKinds(this.problem).map((kind, i) =>
      checks
        .filter((check) => check.kind === kind)
        .reduce((any, { violated }) => max(any, place(violated)), faults[i]),
    );
  }

  /** Sets the flag of each kind of fault that a step runs into. */
  faultsAfter(faults: Expr[], { from, to, time, h }: Step): Expr[] {
    const inModel = this.withFaults(faults, modelChecks(this.problem), at(this.model, from, time));
    return this.withFaults(inModel, this.payoff.pathChecks ?? [], at(this.model, to, add(time, h)));
  }

  finalFaults(faults: Expr[], state: Expr[], held: Expr[]): Expr[] {
    const last = this.payoff.condition ? (this.model.checks ?? []) : (this.payoff.finalChecks ?? []);
    return this.withFaults(faults, last, this.atMaturity(state, held, ZERO));
  }

  shown(state: Expr[]): Expr {
    return at(this.model, state, MATURITY)(observe(leadingAsset(this.model)));
  }

  tracePoint(label: string | undefined, state: Expr[]): void {
    if (this.tracing && label) this.builder.trace(`${label} value`, this.shown(state));
  }

  private traceMinimum(label: string | undefined, segment: Segment, exponential: Expr): void {
    const { extremum } = this.payoff;
    if (!this.tracing || !label || !extremum) return;
    this.builder.trace(`${label} extremum`, extremum(bridgeMinimum(segment, exponential)));
  }
}

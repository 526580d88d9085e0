// The one loop over time. A sample is a few paths on one Brownian motion.
// A PathSet says which paths these are and how they advance; this file takes them through the grid and the contract.

import {
  add,
  average,
  div,
  type Expr,
  guard,
  ifLess,
  mul,
  ONE,
  sub,
  ZERO,
} from "../compiler/formula/expression.ts";
import { LAST_SPAN, type Program, SPAN_INDEX, STEP_INDEX } from "../compiler/program.ts";
import { MATURITY } from "../market/dates.ts";
import { at } from "../models/calculus.ts";
import { FINE_STEP, SPAN_END, SPAN_START, STEPS_PER_SPAN } from "../models/clock.ts";
import { afterJump } from "../models/jumps.ts";
import { type Action, rightsOf } from "../products/contract.ts";
import type { Step } from "./bridge.ts";
import { fromJumpToJump, jumpsOfSpan } from "./jumps.ts";
import {
  afterActions,
  afterEvents,
  checked,
  checkedOver,
  type Ledger,
  openingLedger,
  outcomeOf,
  substitutionAt,
} from "./ledger.ts";
import { OUTPUTS } from "./outputs.ts";
import type { Simulation } from "./simulation.ts";

export interface Path {
  /** The index of its state among those of the set. Paths that differ only between the steps share one. */
  track: number;
  /** A sample's value is the mean payment of its fine paths, less that of its coarse paths. */
  role: "fine" | "coarse";
  /** Its name in pictures, if it is shown. */
  label?: string;
}

export interface PathSet {
  /** The first is a fine path. */
  paths: Path[];
  /** The fine steps in one iteration of the loop. */
  stride: number;
  /** A control variate: a formula of the contract's end that has the mean 0, and is subtracted from the value. */
  control?: Expr;
  /** One iteration, whose fine steps last `h`: the steps of each track, and each path's ledger after them. */
  advance(states: Expr[][], ledgers: Ledger[], time: Expr, h: Expr): { steps: Step[][]; ledgers: Ledger[] };
  /** Replaces a smoothed contract's last iteration: the steps that are still drawn, and each path's probability. */
  smoothEnd(states: Expr[][], time: Expr): { steps: Step[][]; probabilities: Expr[] };
}

/**
 * Which loops a program has. Where one is left out, much of its work is the same on all paths, and moves to the host.
 */
export interface Loops {
  spans: "one" | "many";
  /** Iterations in each span. */
  iterations: "none" | "one" | "many";
}

type Position = { states: Expr[][]; ledgers: Ledger[] };

class Walk {
  constructor(
    private readonly sim: Simulation,
    private readonly pathSet: PathSet,
    private readonly loops: Loops,
  ) {}

  program(): Program {
    const { sim, pathSet } = this;
    const tracks = 1 + Math.max(...pathSet.paths.map(({ track }) => track));
    const { state, ledger } = this.beginning();
    const start: Position = {
      states: Array(tracks).fill(state),
      ledgers: Array(pathSet.paths.length).fill(ledger),
    };
    for (const { label } of pathSet.paths) sim.tracePoint(label, sim.model.initial, ZERO);
    const end =
      this.loops.spans === "one"
        ? this.span(start)
        : sim.builder.loop("span", start, (from) => this.span(from));
    const closed = this.close(end);
    sim.exercise?.finish?.(sim, closed.ledgers[0]);
    return sim.builder.finish(sim.exercise?.finish ? {} : this.outputs(end, closed));
  }

  private beginning(): { state: Expr[]; ledger: Ledger } {
    const { structure, contract, initial: state, exercise } = this.sim;
    if (exercise?.resume) return exercise.resume(state, openingLedger(structure));
    const ledger = this.act(
      { ...openingLedger(structure), recorded: exercise?.recorded ?? [] },
      contract.opening,
      state,
      ZERO,
    );
    exercise?.afterDate?.(this.sim, state, ledger);
    return { state, ledger };
  }

  private act(ledger: Ledger, actions: Action[], state: Expr[], time: Expr, probability?: Expr): Ledger {
    const { structure, decide } = this.sim;
    return afterActions(structure, ledger, actions, { state, time, isDue: ONE, probability, decide });
  }

  private span(from: Position): Position {
    const { sim, pathSet } = this;
    const reached = this.toEndOfSpan(from);
    const states = reached.states.map((state) => this.exDividend(this.withDeferredNoise(state)));
    const ledgers = pathSet.paths.map(({ track }, i) =>
      afterEvents(sim.structure, reached.ledgers[i], states[track], sim.decide),
    );
    sim.exercise?.afterDate?.(sim, states[0], ledgers[0]);
    return { states, ledgers };
  }

  /** A scheme's own states follow the model's, and stay as they are. */
  private exDividend(state: Expr[]): Expr[] {
    const { model } = this.sim;
    const paid = model.exDividend?.map(at(model, state, SPAN_END)) ?? [];
    return [...paid, ...state.slice(paid.length)];
  }

  private toEndOfSpan(from: Position): Position {
    const { builder, model, onlyDatesMatter } = this.sim;
    const { jumps } = model;
    if (!jumps) return this.evenSteps(from);
    const jumped = ({ states, ledgers }: Position, logFactor: Expr) => ({
      states: states.map((state) => afterJump(model, state, logFactor)),
      ledgers,
    });
    // Jumps and steps both multiply the asset, so their order within a span does not matter to its end.
    if (onlyDatesMatter) return this.evenSteps(jumped(from, jumpsOfSpan(builder, jumps)));
    return fromJumpToJump(builder, jumps, from, (position, { start, length, logFactor }) => {
      const h = mul(div(1, STEPS_PER_SPAN), length);
      const crossed = builder.loop("step", { position, time: start }, (now) => ({
        position: this.advance(now.position, now.time, h),
        time: add(now.time, mul(this.pathSet.stride, h)),
      }));
      return jumped(crossed.position, logFactor);
    });
  }

  private evenSteps(from: Position): Position {
    const { sim, pathSet, loops } = this;
    const [start, stepsBefore] =
      loops.spans === "one" ? [ZERO, ZERO] : [SPAN_START, mul(SPAN_INDEX, STEPS_PER_SPAN)];
    if (loops.iterations !== "many")
      return loops.iterations === "one" ? this.advance(from, start, FINE_STEP) : from;
    const iteration = sub(STEP_INDEX, mul(stepsBefore, 1 / pathSet.stride));
    const time = add(start, mul(iteration, mul(pathSet.stride, FINE_STEP)));
    return sim.builder.loop("step", from, (current) => this.advance(current, time, FINE_STEP));
  }

  /** Adds the scheme's deferred noise. A smoothed contract holds back that of its last span, to integrate over. */
  private withDeferredNoise(state: Expr[]): Expr[] {
    const { stepping, contract } = this.sim;
    const applied = stepping.deferred?.apply(state, sub(SPAN_END, SPAN_START)) ?? state;
    if (applied === state || !contract.smoothed) return applied;
    return applied.map((entry, i) => ifLess(SPAN_INDEX, LAST_SPAN, entry, state[i]));
  }

  private advance({ states, ledgers: before }: Position, time: Expr, h: Expr): Position {
    const { steps, ledgers } = this.pathSet.advance(states, before, time, h);
    for (const { track, label } of this.pathSet.paths)
      for (const step of steps[track]) this.sim.tracePoint(label, step.to, add(step.time, step.h));
    return this.afterSteps({ states, ledgers }, steps);
  }

  /** Only the first path is checked for leaving a formula's domain: that is enough to count how often it happens. */
  private afterSteps({ states, ledgers }: Position, steps: Step[][]): Position {
    const { sim } = this;
    const over = (ledger: Ledger, step: Step) =>
      checkedOver(sim.structure, sim.exercise?.afterStep?.(sim, ledger, step) ?? ledger, step);
    const first = steps[0].reduce(over, ledgers[0]);
    return {
      states: states.map((state, track) => steps[track].at(-1)?.to ?? state),
      ledgers: ledgers.with(0, first),
    };
  }

  private close(end: Position): Position {
    const { pathSet } = this;
    const { model, contract } = this.sim;
    let { states, ledgers } = end;
    let probabilities: Expr[] = [];
    const { deferred } = this.sim.stepping;
    if (contract.smoothed && deferred) {
      probabilities = pathSet.paths.map(({ track }) =>
        this.sim.probabilityOverDeferred(states[track], deferred.variance(states[track])),
      );
    } else if (contract.smoothed) {
      const last = pathSet.smoothEnd(states, sub(MATURITY, mul(pathSet.stride, FINE_STEP)));
      ({ states, ledgers } = this.afterSteps(end, last.steps));
      probabilities = last.probabilities;
      // The probability evaluates the model's formulas in this state, so it is checked too.
      const checks = model.checks.filter(({ kind }) => kind !== "edge");
      ledgers = ledgers.with(0, checked(ledgers[0], checks, at(model, states[0], MATURITY)));
    }
    return {
      states,
      ledgers: pathSet.paths.map(({ track }, i) =>
        this.act(ledgers[i], contract.closing, states[track], MATURITY, probabilities[i]),
      ),
    };
  }

  private outputs(end: Position, { states, ledgers }: Position): Program["outputs"] {
    const { sim, loops } = this;
    const { paths, control } = this.pathSet;
    const correction = (of: (ledger: Ledger) => Expr) => {
      const [fine, coarse] = (["fine", "coarse"] as const).map((side) => {
        const own = paths.flatMap(({ role }, i) => (role === side ? [of(ledgers[i])] : []));
        return own.length > 0 ? average(own) : ZERO;
      });
      return sub(fine, coarse);
    };
    const atEnd = substitutionAt(sim.structure, ledgers[0], { state: states[0], time: MATURITY });
    const paid = correction((ledger) => outcomeOf(ledger).paid);
    const value = sub(paid, control ? atEnd(control) : ZERO);
    // A payoff's min, max or comparison could hide a path that blew up. One step of a built-in model cannot blow up.
    const canBlowUp =
      loops.iterations === "many" || loops.spans === "many" || sim.model.mayExplode || sim.model.jumps;
    const inputsOfValue = [
      ...states.map((state) => state.slice(0, sim.model.states.length)),
      ...ledgers.flatMap((each) => [each.monitorStates.map(({ value }) => value), each.variables]),
    ].flat();
    const coarse = paths.find(({ role }) => role === "coarse");
    const faults = Object.entries(ledgers[0].faults).map(([kind, flag]) => [OUTPUTS.fault(kind), flag]);
    const reports = sim.contract.report.map(({ variable }, i) => {
      const index = sim.contract.variables.findIndex(({ input }) => input === variable);
      return [OUTPUTS.report(i), correction((ledger) => outcomeOf(ledger).variables[index])];
    });
    return {
      [OUTPUTS.value]: canBlowUp ? guard(value, inputsOfValue) : value,
      ...Object.fromEntries([...faults, ...reports]),
      ...(rightsOf(sim.contract).length > 0 && { [OUTPUTS.early]: correction(({ early }) => early) }),
      ...((coarse || control) && { [OUTPUTS.fine]: ledgers[0].paid }),
      ...(coarse && {
        [OUTPUTS.gap]: sub(sim.underlyingIn(end.states[0]), sim.underlyingIn(end.states[coarse.track])),
      }),
    };
  }
}

/** Which paths a sample has. */
export interface PathDesign {
  /** Equal for designs that build the same programs. */
  name: string;
  paths(sim: Simulation, loops: Loops): PathSet;
}

export function programOf(sim: Simulation, design: PathDesign, loops: Loops): Program {
  return new Walk(sim, design.paths(sim, loops), loops).program();
}

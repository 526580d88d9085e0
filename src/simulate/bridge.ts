// Between the ends of a step, a path is taken to be a Brownian bridge: a Brownian motion tied down at both ends. The
// laws of its minimum, its integral and its staying above 0 are known, so monitors need no finer steps.

import {
  add,
  div,
  dot,
  type Expr,
  exp,
  min,
  mul,
  type Operand,
  root,
  square,
  sub,
} from "../compiler/formula/expression.ts";
import { at, correlate, diffusionOf } from "../models/calculus.ts";
import { SPAN_START } from "../models/clock.ts";
import { type Dynamics, discountAt } from "../models/dynamics.ts";
import type { Monitor } from "../products/contract.ts";
import { type Segment, staysBetween, staysPositive } from "./survival.ts";

/** One step of one path. */
export interface Step {
  from: Expr[];
  to: Expr[];
  time: Expr;
  h: Expr;
  dW: Expr[];
}

/** A monitor's coordinate between the ends of a step, with its diffusion frozen at the start. */
export interface Bridge {
  start: Expr;
  end: Expr;
  /** The discount factor of mid-step. All pieces share it, so that a level has the same mean as fine and as coarse. */
  discount: Expr;
  /** The segment from `from` over one of the step's equal pieces, in which the motions move by `dW`. */
  segment(from: Expr, dW: Expr[]): Segment;
}

export function bridgesOf(model: Dynamics, coordinate: Expr): (step: Step, pieces: Operand) => Bridge {
  const { loadings, variance: rate } = diffusionOf(model, coordinate);
  return (step, pieces) => {
    const frozen = at(model, step.from, step.time);
    const noise = (dW: Expr[]) => dot(loadings.map(frozen), correlate(model, dW));
    const start = frozen(coordinate);
    const end = at(model, step.to, add(step.time, step.h))(coordinate);
    const slope = mul(div(1, pieces), sub(sub(end, start), noise(step.dW)));
    const duration = div(step.h, pieces);
    const variance = mul(frozen(rate), duration);
    const middle = add(step.time, mul(0.5, step.h));
    return {
      start,
      end,
      discount: mul(discountAt(model, SPAN_START), exp(mul(model.rate, sub(SPAN_START, middle)))),
      segment: (from, dW) => ({ from, to: add(from, add(slope, noise(dW))), duration, variance }),
    };
  };
}

/** The least value of a bridge, from a unit exponential. */
export function bridgeMinimum({ from, to, variance }: Segment, exponential: Expr): Expr {
  return mul(0.5, sub(add(from, to), root(add(square(sub(to, from)), mul(2, variance, exponential)))));
}

interface Monitoring {
  /** The kind of random number that each segment takes, if any. */
  draw?: "exponentials" | "normals";
  /** The monitor's running value after a segment. */
  over(value: Expr, segment: Segment, draw: Expr, monitor: Monitor): Expr;
  /** The draw of a coarse path's segment, from those of the fine segments within it. */
  merge(draws: Expr[]): Expr;
}

export const MONITORING: Record<Monitor["kind"], Monitoring> = {
  minimum: {
    draw: "exponentials",
    over: (value, segment, draw) => min(value, bridgeMinimum(segment, draw)),
    merge: ([first]) => first,
  },
  survival: {
    over: (value, segment, _, { ceiling }) =>
      mul(value, ceiling ? staysBetween(segment, ceiling) : staysPositive(segment)),
    merge: ([first]) => first,
  },
  integral: {
    draw: "normals",
    over: (value, { from, to, duration, variance }, draw) =>
      add(value, mul(mul(0.5, duration), add(from, to, mul(root(div(variance, 3)), draw)))),
    merge: (draws) => mul(1 / Math.sqrt(draws.length), add(...draws)),
  },
};

/** A monitor's running value, and its discounted falls: for a barrier, what 1 paid at the hit is worth. */
export type MonitorState = { value: Expr; atHit: Expr };

export function withValue({ value: before, atHit }: MonitorState, value: Expr, discount: Expr): MonitorState {
  return { value, atHit: add(atHit, mul(discount, sub(before, value))) };
}

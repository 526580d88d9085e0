import { add, type Expr, mul, sub, ZERO } from "../compiler/formula/expression.ts";
import { motionPairs } from "../models/calculus.ts";
import type { Increment } from "../models/schemes/scheme.ts";

/** A straight piece of Brownian path, which encloses no area. */
export function straight(dW: Expr[], withAreas: boolean): Increment {
  return { dW, areas: withAreas ? motionPairs(dW.length).map(() => ZERO) : [] };
}

/** The increment of one piece after another. Chen's relation gives its Lévy areas. */
export function join(pieces: Increment[]): Increment {
  return pieces.reduce((a, b) => {
    const pairs = a.areas.length > 0 ? motionPairs(a.dW.length) : [];
    const wedge = ([j, k]: [number, number]) => sub(mul(a.dW[j], b.dW[k]), mul(a.dW[k], b.dW[j]));
    return {
      dW: a.dW.map((first, j) => add(first, b.dW[j])),
      areas: pairs.map((pair, p) => add(a.areas[p], add(b.areas[p], wedge(pair)))),
    };
  });
}

/** Splits a list into `count` parts of equal length. */
export function chunks<T>(items: T[], count: number): T[][] {
  const length = items.length / count;
  return Array.from({ length: count }, (_, i) => items.slice(i * length, (i + 1) * length));
}

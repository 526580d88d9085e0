// Sobol points are best in their first dimensions, so those should decide the most: where the path ends, then where it
// is half way, and so on. This is the Brownian bridge construction, written as a rotation. It takes independent
// standard normals to others, one for each interval of time, so its weights can change the speed but never the value.

import { add, type Expr, entry, mul, sub } from "../compiler/formula/expression.ts";

export const BRIDGE_WEIGHTS = "bridge weights";

/** From normals by importance, a power of two of them, to normals in the order of time. */
export function bridged(normals: Expr[]): Expr[] {
  let intervals = normals.slice(0, 1);
  while (intervals.length < normals.length) {
    const { length } = intervals;
    intervals = intervals.flatMap((whole, i) => {
      const node = length + i;
      const [early, late] = [0, 1].map((side) => entry(BRIDGE_WEIGHTS, 2 * node + side));
      return [
        add(mul(early, whole), mul(late, normals[node])),
        sub(mul(late, whole), mul(early, normals[node])),
      ];
    });
  }
  return intervals;
}

/** For intervals of these lengths: the root of the share that each half has in its whole. Unused intervals last 0. */
export function bridgeWeights(durations: number[]): Float64Array {
  // A binary tree in a list: the halves of node k are 2k and 2k + 1, and the intervals are the leaves.
  const totals = [...durations.map(() => 0), ...durations];
  for (let node = durations.length - 1; node > 0; node--)
    totals[node] = totals[2 * node] + totals[2 * node + 1];
  return Float64Array.from(totals, (total, node) => {
    const whole = totals[node >> 1];
    return whole > 0 ? Math.sqrt(total / whole) : 1 - (node % 2);
  });
}

/** The Brownian motion at the end of each interval that is used, as loadings on the normals that `bridged` takes. */
export function bridgeLoadings(durations: number[], weights: Float64Array): number[][] {
  const { length } = durations;
  const reached = Array<number>(length).fill(0);
  return durations.flatMap((duration, interval) => {
    let loading = Math.sqrt(duration);
    for (let node = length + interval; node > 1; node >>= 1) {
      reached[node >> 1] += loading * weights[node ^ 1] * (node % 2 === 0 ? 1 : -1);
      loading *= weights[node];
    }
    reached[0] += loading;
    return duration > 0 ? [[...reached]] : [];
  });
}

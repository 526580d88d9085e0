import type { Expr, Input } from "../compiler/formula/expression.ts";
import { isFlag } from "../compiler/formula/parse.ts";
import { fold } from "../compiler/formula/traverse.ts";
import type { PathDependence } from "../models/switches.ts";
import { type Action, type Contract, monitored } from "./contract.ts";

/**
 * True for a formula that follows the `noisy` inputs on every path, so that it ties with probability 0. A cap, a floor
 * or a factor that may be 0 lets it tie. A running minimum, which is `assigned`, is as noisy as what it takes in.
 */
function followsNoise(
  noisy: Set<string>,
  dependsOnPath: PathDependence,
  assigned?: Input,
): (formula: Expr) => boolean {
  return fold<boolean>((node, args) => {
    switch (node.op) {
      case "input":
        return noisy.has(node.name);
      case "min":
      case "max":
        return args.every((isNoisy, i) => isNoisy || node.args[i] === assigned);
      case "mul":
        return args.includes(true) && args.every((isNoisy, i) => isNoisy || !dependsOnPath(node.args[i]));
      case "ifLess":
        return args[2] && args[3];
      case "guard":
        return args[0];
      default:
        return node.op !== "positive" && args.includes(true);
    }
  });
}

/** Tells which of a contract's formulas tie with probability 0, given all that is assigned to its variables. */
export function noisinessIn(
  { monitors, events }: Pick<Contract, "monitors" | "events">,
  states: Input[],
  dependsOnPath: PathDependence,
): (formula: Expr) => boolean {
  const noisy = new Set(states.map(({ name }) => name));
  const assignments = [
    ...monitors.map(({ coordinate }, i) => ({ variable: monitored(i), value: coordinate })),
    ...events.flatMap(({ actions }) => actions.filter((action) => action.kind === "set")),
  ];
  for (let known = 0; known < noisy.size; ) {
    known = noisy.size;
    const calm = assignments.filter(
      ({ variable, value }) => !followsNoise(noisy, dependsOnPath, variable)(value),
    );
    const mayTie = new Set(calm.map(({ variable }) => variable.name));
    for (const { variable } of assignments) if (!mayTie.has(variable.name)) noisy.add(variable.name);
  }
  return followsNoise(noisy, dependsOnPath);
}

/**
 * Tells whether two formulas of an action may hold the same noise, which can then cancel: `S1` and `90 * best` do
 * after `best = max(S1 / 90, S2 / 70)`. `S` and a `last` that is assigned further down do not.
 */
export function noiseSharingIn(
  { monitors, events }: Pick<Contract, "monitors" | "events">,
  states: Input[],
): (action: Action, a: Expr, b: Expr) => boolean {
  const EARLIER = "the noise of earlier dates";
  const sources = new Map<Expr, string[]>(states.map((state) => [state, [state.name]]));
  const sourcesUnder = (known: typeof sources) =>
    fold<string[]>((node, args) => known.get(node) ?? (isFlag(node) ? [] : [...new Set(args.flat())]));
  const actions = events.flatMap((event) => event.actions);
  for (const [i, { coordinate }] of monitors.entries())
    sources.set(monitored(i), [EARLIER, ...sourcesUnder(sources)(coordinate)]);
  for (const action of actions) if (action.kind === "set") sources.set(action.variable, [EARLIER]);

  const sourcesIn = new Map<Action, (formula: Expr) => string[]>();
  for (const action of actions) {
    const sourcesOf = sourcesUnder(new Map(sources));
    sourcesIn.set(action, sourcesOf);
    if (action.kind === "set")
      sources.set(action.variable, [...sourcesOf(action.variable), ...sourcesOf(action.value)]);
  }
  return (action, a, b) => {
    const [ofA, ofB] = [a, b].map((side) => sourcesIn.get(action)?.(side) ?? []);
    return ofA.some((source) => ofB.includes(source));
  };
}

import type { Expr, Input } from "../compiler/formula/expression.ts";
import { fold } from "../compiler/formula/traverse.ts";
import type { PathDependence } from "../models/switches.ts";
import { type Contract, monitored } from "./contract.ts";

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

import type { Expr, Input } from "./expression.ts";
import { applyOperation, OPERATIONS } from "./operations.ts";
import { fold, type Numbers, numberOf, tableOf } from "./traverse.ts";

/** Computes one node, from the values of those before it. */
type Step = (values: number[], numbers: Numbers) => number;

function stepOf(node: Expr, args: number[]): Step {
  const [a, b] = args;
  if (node.op === "constant") return () => node.value;
  if (node.op === "input") return (_, numbers) => numberOf(numbers, node.name);
  if (node.op === "entry") return (values, numbers) => tableOf(numbers, node.table)[values[a]];
  const evaluate: (...args: number[]) => number = OPERATIONS[node.op].evaluate;
  if (args.length === 1) return (values) => evaluate(values[a]);
  if (args.length === 2) return (values) => evaluate(values[a], values[b]);
  return (values) =>
    applyOperation(
      node.op,
      args.map((arg) => values[arg]),
    );
}

/** Expressions laid out as a list of steps, to be evaluated many times. */
export class Tape {
  /** The first step is the varied input. */
  private readonly steps: Step[] = [(values) => values[0]];
  /** The steps that depend on it. */
  private readonly varying = new Set([0]);
  private readonly roots: number[];

  constructor(roots: readonly Expr[], varied?: Input) {
    const { steps, varying } = this;
    this.roots = roots.map(
      fold<number>((node, args) => {
        if (node.op === "input" && node.name === varied?.name) return 0;
        if (args.some((arg) => varying.has(arg))) varying.add(steps.length);
        return steps.push(stepOf(node, args)) - 1;
      }),
    );
  }

  /** Writes each root's values, with the varied input at 0, 1, … `count` - 1, into `out` from its offset on. */
  write(numbers: Numbers, out: Float64Array, offsetOf: (root: number) => number, count = 1): void {
    const { steps, roots } = this;
    const values = [0];
    for (let index = 1; index < steps.length; index++) values.push(steps[index](values, numbers));
    for (let at = 0; at < count; at++) {
      values[0] = at;
      if (at > 0) for (const index of this.varying) values[index] = steps[index](values, numbers);
      for (let root = 0; root < roots.length; root++) out[offsetOf(root) + at] = values[roots[root]];
    }
  }
}

import { type Expr, type Input, input } from "./formula/expression.ts";
import { fingerprint, fold } from "./formula/traverse.ts";

/** Random numbers, fresh in each iteration of the enclosing loops. */
export interface Draw {
  /** Draws that share a site and sizes give the same numbers at the same step and subinterval. */
  site: string;
  normals: Input[];
  exponentials: Input[];
  /** Fair ±1, from bits that the normals leave over: at most one for two normals. */
  signs: Input[];
  /**
   * Set if it is the next stretch of the Brownian path. Each list is then shared equally among `pieces` pieces, and
   * the first `motions` normals of a piece drive the equation.
   */
  path?: { pieces: number; motions: number };
}

/** A loop-carried value. */
export interface Carried {
  /** Its value at the start of an iteration. */
  inside: Input;
  /** Its value when the loop has ended. */
  after: Input;
  initial: Expr;
  next: Expr;
  /** In a jump loop: it repeats while any value that has this mark, in any lane, is above 0. */
  isRemainder?: boolean;
}

/**
 * The kinds of loop, from the outside in: over the spans of the time grid, over the jumps in a span, over steps, and over
 * the subintervals of a step. How often each repeats is given when the program is run, but a jump loop ends by itself.
 */
export type Counter = "span" | "jump" | "step" | "subinterval";

export interface Loop {
  kind: "loop";
  counter: Counter;
  carried: Carried[];
  body: Block;
}

export interface Trace {
  kind: "trace";
  label: string;
  value: Expr;
}

export interface Block {
  draws: Draw[];
  items: (Loop | Trace)[];
}

/** The computation of one sample. Any input that it does not define is a number of the job. */
export interface Program {
  body: Block;
  outputs: Record<string, Expr>;
}

/** Inside the step loop: its iterations so far, over all spans. */
export const STEP_INDEX = input("step index");
/**
 * The span under way, from 0: the first before the span loop, and the last after it. What depends only on this and
 * on the job's numbers is computed on the host, and the kernel reads it from a table.
 */
export const SPAN_INDEX = input("span index");
export const LAST_SPAN = input("last span");

/** Expressions in lists and records, to any depth. */
export type Tree = Expr | readonly Tree[] | { readonly [key: string]: Tree };

function mapTree<T extends Tree>(tree: T, change: (leaf: Expr) => Expr): T {
  if (Array.isArray(tree)) return tree.map((branch) => mapTree(branch, change)) as Tree as T;
  if ("op" in tree) return change(tree as Expr) as T;
  return Object.fromEntries(Object.entries(tree).map(([key, branch]) => [key, mapTree(branch, change)])) as T;
}

/** The leaves of `tree`, in the order in which mapTree visits those of `shape`. */
function leavesLike(shape: Tree, tree: Tree): Expr[] {
  if (!Array.isArray(shape) && "op" in shape) return [tree as Expr];
  return Object.entries(shape).flatMap(([key, branch]) =>
    leavesLike(branch, (tree as Record<string, Tree>)[key]),
  );
}

export function loopsOf(block: Block): Loop[] {
  return block.items.flatMap((item) => (item.kind === "loop" ? [item, ...loopsOf(item.body)] : []));
}

export function drawsOf(body: Block): Draw[] {
  return [body, ...loopsOf(body).map((loop) => loop.body)].flatMap((block) => block.draws);
}

/** The loop with `change` applied to every expression in it, and `changeStart` to its initial values. */
export function changedLoop(loop: Loop, change: (node: Expr) => Expr, changeStart = change): Loop {
  const carried = loop.carried.map((each) => ({
    ...each,
    initial: changeStart(each.initial),
    next: change(each.next),
  }));
  return { ...loop, carried, body: changedBlock(loop.body, change) };
}

function changedBlock({ draws, items }: Block, change: (node: Expr) => Expr, inLoop = changedLoop): Block {
  return {
    draws,
    items: items.map((item) =>
      item.kind === "loop" ? inLoop(item, change) : { ...item, value: change(item.value) },
    ),
  };
}

/** The program with `change` applied to every expression. `inLoop` may treat the outermost loops otherwise. */
export function changedProgram(
  program: Program,
  change: (node: Expr) => Expr,
  inLoop = changedLoop,
): Program {
  const outputs = Object.entries(program.outputs).map(([name, output]) => [name, change(output)]);
  return { body: changedBlock(program.body, change, inLoop), outputs: Object.fromEntries(outputs) };
}

/** `Data` if it is made of formulas, text, numbers, flags, lists and records, and has no function or map in it. */
type Plain<Data> = Data extends Expr | string | number | boolean | undefined
  ? Data
  : Data extends (...args: never[]) => unknown
    ? never
    : { [Key in keyof Data]: Plain<Data[Key]> };

/** Text that is equal only for equal data. The type keeps out whatever the text could not show. */
export function fingerprintOf<Data>(data: Data & Plain<Data>): string {
  const expressions: Expr[] = [];
  const outline = JSON.stringify(data, (_, part) =>
    typeof part === "object" && "op" in part ? expressions.push(part) : part,
  );
  return outline + fingerprint(expressions);
}

/** The carried values that the given expressions need. */
export function carriedBehind(program: Program, roots: Expr[]): Set<Carried> {
  const byName = new Map<string, Carried>();
  for (const carried of loopsOf(program.body).flatMap((loop) => loop.carried)) {
    byName.set(carried.inside.name, carried).set(carried.after.name, carried);
  }
  const needed = new Set<Carried>();
  const visit = fold<void>((node) => {
    const carried = node.op === "input" && byName.get(node.name);
    if (carried) needed.add(carried);
  });
  roots.forEach(visit);
  for (const carried of byName.values()) if (carried.isRemainder) needed.add(carried);
  // The set grows while it is walked.
  for (const { initial, next } of needed) [initial, next].forEach(visit);
  return needed;
}

/** Collects the draws and loops of a program while ordinary functions build its expressions. */
export class ProgramBuilder {
  private block: Block = { draws: [], items: [] };
  private inputs = 0;

  private fresh(): Input {
    return input(`local ${this.inputs++}`);
  }

  draw(site: string, { normals = 0, exponentials = 0, signs = 0 }, path?: Draw["path"]): Draw {
    const several = (length: number) => Array.from({ length }, () => this.fresh());
    const draw = {
      site,
      normals: several(normals),
      exponentials: several(exponentials),
      signs: several(signs),
      path,
    };
    this.block.draws.push(draw);
    return draw;
  }

  /** Applies `iterate` once in each iteration, and gives the last value. */
  loop<T extends Tree>(counter: Counter, initial: T, iterate: (current: T) => T): T {
    const outer = this.block;
    const body: Block = { draws: [], items: [] };
    const current = mapTree(initial, () => this.fresh());
    const final = mapTree(initial, () => this.fresh());
    this.block = body;
    const [starts, insides, nexts, afters] = [initial, current, iterate(current), final].map((tree) =>
      leavesLike(initial, tree),
    );
    const carried = starts.map((start, i) => ({
      initial: start,
      inside: insides[i] as Input,
      next: nexts[i],
      after: afters[i] as Input,
    }));
    outer.items.push({ kind: "loop", counter, carried, body });
    this.block = outer;
    // What no iteration changes need not be carried.
    const results = carried.map(({ initial, inside, next, after }) => (next === inside ? initial : after));
    let leaf = 0;
    return mapTree(initial, () => results[leaf++]);
  }

  /** Applies `iterate` while `remainder` is above 0. It may be applied more often, and must then change nothing. */
  repeat<T extends { remainder: Expr } & Tree>(initial: T, iterate: (current: T) => T): T {
    let remainder: Expr | undefined;
    const final = this.loop("jump", initial, (current) => {
      remainder = current.remainder;
      return iterate(current);
    });
    for (const carried of (this.block.items.at(-1) as Loop).carried)
      carried.isRemainder = carried.inside === remainder;
    return final;
  }

  trace(label: string, value: Expr): void {
    this.block.items.push({ kind: "trace", label, value });
  }

  finish(outputs: Program["outputs"]): Program {
    return { body: this.block, outputs };
  }
}

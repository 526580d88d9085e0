// Turns a program into a kernel. Each operation is hoisted to the outermost scope that has its operands: to the host
// if it needs only the job's numbers, to a table if it needs the span too, or else into a loop.

import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { getOrCreate } from "../base/memoised.ts";
import { withIncrementsFenced } from "./fences.ts";
import { type Expr, input, labelOf } from "./formula/expression.ts";
import { OPERATIONS, type OperationName } from "./formula/operations.ts";
import { bind, fold, substitution } from "./formula/traverse.ts";
import { gatherCoefficients } from "./gather.ts";
import { indexArithmetic, operandType } from "./integers.ts";
import type {
  Computation,
  Kernel,
  KernelTable,
  Numeric,
  Statement,
  Type,
  Value,
  Variable,
} from "./kernel.ts";
import { philoxSource } from "./philox-source.ts";
import {
  type Block,
  type Carried,
  type Counter,
  carriedBehind,
  changedLoop,
  changedProgram,
  type Draw,
  LAST_SPAN,
  type Loop,
  loopsOf,
  type Program,
  SPAN_INDEX,
  STEP_INDEX,
} from "./program.ts";
import type { Supply } from "./random-source.ts";

/** The modelled work of a read by a computed index, and of adding a sample to an output's moments. */
const ACCESS_WORK = OPERATIONS.pick.cost;
/** Beyond this many, constants are read where they are used rather than kept in registers. */
const PRELOADED_CONSTANTS = 64;

/** A block of statements under construction. */
interface Scope {
  /** The loops around it, from the outside in. */
  nesting: Counter[];
  work: number;
  statements: Statement[];
  /** What this scope has computed, so that nothing is computed twice. */
  known: Map<string, Variable[]>;
}

/** A value on the device, and the outermost scope in which it can be had. */
type Placed = { value: Value; scope: Scope };
/** An expression of the job's numbers alone, and perhaps of the span; equal ones share an id. */
type OnHost = { node: Expr; id: number; bySpan: boolean };
type Lowered = Placed | OnHost;

/** Equal for computations that give the same value. */
function keyOf(computation: Computation): string {
  if (computation.kind !== "operation") return JSON.stringify(computation);
  const { op, args } = computation;
  const keys = args.map((arg) => ("name" in arg ? arg.name : arg.literal));
  return `${op} ${op === "add" || op === "mul" ? keys.sort() : keys}`;
}

/** A few blocks are best drawn side by side, so that their latencies overlap; many would crowd the registers. */
function drawsFirst(statements: Statement[]): Statement[] {
  const count = (wanted: Statement["kind"]) => statements.filter(({ kind }) => kind === wanted).length;
  if (count("block") > 4 || count("loop") > 0) return statements;
  const rank = ({ kind }: Statement) =>
    kind === "block" ? 0 : kind === "normals" || kind === "exponential" ? 1 : 2;
  return statements.toSorted((a, b) => rank(a) - rank(b));
}

function tracedValues({ items }: Block): Expr[] {
  return items.flatMap((item) => (item.kind === "trace" ? [item.value] : tracedValues(item.body)));
}

function isLiteral(node: Expr): node is Extract<Expr, { op: "constant" }> {
  return (
    node.op === "constant" &&
    (node.value === 0 || (Math.abs(node.value) > 1e-37 && Math.abs(node.value) < 1e37))
  );
}

/** Replaces SPAN_INDEX outside the span loop: by the first span before it, and by the last after it. */
function withSpanIndexBound(program: Program): Program {
  const [first, last] = [0, LAST_SPAN].map((span) => substitution(bind([SPAN_INDEX], [span])));
  return changedProgram(program, last, (loop) =>
    loop.counter === "span" ? changedLoop(loop, (node) => node, first) : changedLoop(loop, last),
  );
}

class Compiler {
  readonly constants: Kernel["constants"] = [];
  readonly tables = new Map<string, KernelTable>();
  readonly prelude: Statement[] = [];
  readonly loops: Kernel["loops"] = [];
  readonly top: Scope = { nesting: [], work: 0, statements: [], known: new Map() };
  private readonly locals = new Map<string, (lane: number) => Placed>();
  private readonly drawn = new Set<string>();
  private readonly gather = gatherCoefficients((name) =>
    this.drawn.has(name) ? "drawn" : this.locals.has(name) ? "carried" : undefined,
  );
  private readonly integers = indexArithmetic();
  private readonly hostIds = new Map<string, number>();
  private readonly slots = new Map<string, number>();
  private readonly lowerings: ((node: Expr) => Lowered)[];
  private spanIndex?: () => Placed;
  private names = 0;

  constructor(
    private readonly supply: Supply,
    private readonly used: Set<Carried>,
  ) {
    this.lowerings = Array.from({ length: supply.lanes }, (_, lane) =>
      fold<Lowered>((node, args) => this.lower(node, args, lane)),
    );
  }

  inLanes(node: Expr, scope: Scope): Value<"float">[] {
    const gathered = this.gather(node);
    this.integers.findIn(gathered);
    return this.lowerings.map((lower) => this.onDevice("float", lower(gathered), scope));
  }

  block({ draws, items }: Block, scope: Scope): void {
    for (const draw of draws) this.declare(draw, scope);
    for (const item of items) {
      if (item.kind === "loop") {
        this.loop(item, scope);
        continue;
      }
      for (const [lane, value] of this.inLanes(item.value, scope).entries()) {
        scope.statements.push({ kind: "trace", label: item.label, lane, value });
      }
    }
  }

  private variable<T extends Type>(type: T): Variable<T> {
    if (this.names === LIMITS.kernelSize) {
      const remedy = 'Use fewer states or Greeks, shorter formulas, or the scheme "euler".';
      throw invalidJob("model", `the job needs more than ${LIMITS.kernelSize} operations a step. ${remedy}`);
    }
    return { type, name: `v${this.names++}` };
  }

  private define<T extends Type>(scope: Scope, type: T, what: Computation, work = 0, count?: number) {
    const key = `${type} ${keyOf(what)}`;
    const known = scope.known.get(key);
    if (known) return known as Variable<T>[];
    const results = [this.variable(type)];
    while (count && results.length < count) results.push(this.variable(type));
    scope.statements.push((count ? { results, ...what } : { result: results[0], ...what }) as Statement);
    scope.work += work;
    scope.known.set(key, results);
    return results;
  }

  private placed(scope: Scope, type: Numeric, what: Computation, work?: number): Placed {
    return { value: this.define(scope, type, what, work)[0], scope };
  }

  private onHost(node: Expr, args: OnHost[] = []): OnHost {
    const key = `${labelOf(node)} ${args.map(({ id }) => id)}`;
    const id = getOrCreate(this.hostIds, key, () => this.hostIds.size);
    const bySpan = node === SPAN_INDEX || args.some((arg) => arg.bySpan);
    return { node, id, bySpan };
  }

  /** As a value of the given type, for use in `scope`. */
  private onDevice<T extends Numeric>(type: T, lowered: Lowered, scope: Scope): Value<T> {
    if ("node" in lowered && !lowered.bySpan) return this.constant(type, lowered, scope);
    const { value, scope: home } = "node" in lowered ? this.fromColumn(lowered) : lowered;
    return value.type === type ? (value as Value<T>) : this.define(home, type, { kind: "convert", value })[0];
  }

  private constant<T extends Numeric>(type: T, { node, id }: OnHost, scope: Scope): Value<T> {
    if (isLiteral(node)) return { type, literal: node.value };
    const key = `${type} constant ${id}`;
    const isNew = !this.slots.has(key);
    if (isNew) this.slots.set(key, this.constants.push({ type, formula: node }) - 1);
    const slot = this.slots.get(key) as number;
    if (slot >= PRELOADED_CONSTANTS) return this.define(scope, type, { kind: "constant", slot })[0];
    const result = { type, name: `c${slot}` };
    if (isNew) this.prelude.push({ kind: "constant", result, slot });
    return result;
  }

  private fromColumn({ node, id }: OnHost): Placed {
    if (!this.spanIndex) throw new Error("A value by span is used outside the span loop.");
    return this.entry(`column ${id}`, { bySpan: node }, this.spanIndex());
  }

  private entry(key: string, content: { name: string } | { bySpan: Expr }, index: Lowered): Placed {
    const table = getOrCreate(this.tables, key, () => ({
      ...content,
      firstSlot: input(`first slot of ${key}`),
    }));
    const sum = this.operation("integer", "add", [this.onHost(table.firstSlot), index]);
    const slot = this.onDevice("integer", sum, sum.scope);
    return this.placed(sum.scope, "float", { kind: "entry", slot }, ACCESS_WORK);
  }

  private innermost(args: (OnHost | { scope: Scope })[]): Scope {
    return args
      .flatMap((arg) => ("scope" in arg ? [arg.scope] : []))
      .reduce((a, b) => (b.nesting.length > a.nesting.length ? b : a), this.top);
  }

  /** The list is made once, outside the loop that runs through it. */
  private pick([position, ...choices]: Lowered[]): Placed {
    const home = this.innermost(choices);
    const values = choices.map((choice) => this.onDevice("float", choice, home));
    const [list] = this.define(home, "list", { kind: "list", values });
    const scope = this.innermost([position, { scope: home }]);
    const index = this.onDevice("integer", position, scope);
    return this.placed(scope, "float", { kind: "pick", list, index }, ACCESS_WORK);
  }

  private operation(type: Numeric, op: OperationName, operands: Lowered[]): Placed {
    const scope = this.innermost(operands);
    const args = operands.map((operand, i) => this.onDevice(operandType(op, type, i), operand, scope));
    return this.placed(scope, type, { kind: "operation", op, args }, OPERATIONS[op].cost);
  }

  private lower(node: Expr, args: Lowered[], lane: number): Lowered {
    if (node.op === "constant") return this.onHost(node);
    if (node.op === "input") return this.locals.get(node.name)?.(lane) ?? this.onHost(node);
    if (args.every((arg) => "node" in arg)) return this.onHost(node, args);
    const operands = args.map((arg) => ("node" in arg && arg.bySpan ? this.fromColumn(arg) : arg));
    if (node.op === "entry") return this.entry(`table ${node.table}`, { name: node.table }, operands[0]);
    if (node.op === "pick") return this.pick(operands);
    return this.operation(this.integers.found.has(node) ? "integer" : "float", node.op, operands);
  }

  private declare(draw: Draw, scope: Scope): void {
    const served = this.supply.serve(draw, {
      isInSubinterval: scope.nesting.includes("subinterval"),
      define: (...what) => this.define(scope, ...what),
    });
    for (const [name, valueIn] of served) {
      this.drawn.add(name);
      this.locals.set(name, (lane) => ({ value: valueIn(lane), scope }));
    }
  }

  private loop({ counter: written, carried: all, body }: Loop, outer: Scope): void {
    // Spans of one step need no loop of their own, and each must still count as a step for its random numbers.
    const hasSteps = loopsOf(body).some(({ counter }) => counter === "step");
    const counter = written === "span" && !hasSteps ? "step" : written;
    const scope: Scope = { nesting: [...outer.nesting, counter], work: 0, statements: [], known: new Map() };
    if (counter === "span" || counter === "step") {
      const index = () => this.placed(scope, "integer", { kind: "counter", counter });
      if (counter === "step") this.locals.set(STEP_INDEX.name, index);
      if (written === "span") this.spanIndex = index;
    }
    const carried = all
      .filter((each) => this.used.has(each))
      .map(({ inside, after, initial, next, isRemainder }) => {
        const inLane = this.lowerings.map(() => this.variable("float"));
        this.locals.set(inside.name, (lane) => ({ value: inLane[lane], scope }));
        this.locals.set(after.name, (lane) => ({ value: inLane[lane], scope: outer }));
        return { inLane, initials: this.inLanes(initial, outer), next, isRemainder };
      });
    this.block(body, scope);
    const variables = carried.flatMap(({ inLane, initials, next, isRemainder }) =>
      this.inLanes(next, scope).map((value, lane) => ({
        ...inLane[lane],
        initial: initials[lane],
        next: value,
        isRemainder,
      })),
    );
    if (counter === "subinterval" && variables.length === 0) return;
    this.loops.push({ nesting: scope.nesting, work: scope.work });
    const statements = withIncrementsFenced(drawsFirst(scope.statements), variables);
    outer.statements.push({ kind: "loop", counter, within: outer.nesting, variables, body: statements });
  }
}

/** `lanes` overrides the source's choice, so that two programs can run on the same random numbers. */
export function compile(written: Program, source = philoxSource, lanes?: number): Kernel {
  const supply = source.supply(withSpanIndexBound(written), lanes);
  const { program } = supply;
  const needed = carriedBehind(program, [...Object.values(program.outputs), ...tracedValues(program.body)]);
  const compiler = new Compiler(supply, needed);
  const { top, constants, prelude, loops } = compiler;
  compiler.block(program.body, top);
  const outputs = Object.entries(program.outputs).map(([name, output]) => ({
    name,
    values: compiler.inLanes(output, top),
  }));
  return {
    lanes: supply.lanes,
    dimensions: supply.dimensions,
    constants,
    directions: supply.directions,
    tables: [...compiler.tables.values()],
    prelude,
    body: drawsFirst(top.statements),
    outputs,
    work: top.work + ACCESS_WORK * outputs.length * supply.lanes,
    loops,
  };
}

// Turns a program into a kernel. Each operation is hoisted to the outermost scope that has its operands: to the host
// if it needs only the job's numbers, to a table if it needs the span too, or else into a loop.

import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { withIncrementsFenced } from "./fences.ts";
import { type Expr, input, labelOf } from "./formula/expression.ts";
import { OPERATIONS, type OperationName } from "./formula/operations.ts";
import { bind, fold, substitution } from "./formula/traverse.ts";
import { gatherCoefficients } from "./gather.ts";
import { indexArithmetic } from "./integers.ts";
import {
  INTEGER_OPERANDS,
  type Kernel,
  type KernelTable,
  type Numeric,
  type Statement,
  type Value,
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
import type { NewVariable, Supply } from "./random-source.ts";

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
  known: Map<string, Statement>;
}

/** A value on the device, and the outermost scope in which it can be had. */
type Placed = { value: Value<Numeric>; scope: Scope };
/** An expression of the job's numbers alone, and perhaps of the span; equal ones share an id. */
type OnHost = { node: Expr; id: number; bySpan: boolean };
type Lowered = Placed | OnHost;

const keyOf = (value: Value) => ("name" in value ? value.name : value.literal);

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

  private readonly variable: NewVariable = (type) => {
    if (this.names === LIMITS.kernelSize) {
      const remedy = 'Use fewer states or Greeks, shorter formulas, or the scheme "euler".';
      throw invalidJob("model", `the job needs more than ${LIMITS.kernelSize} operations a step. ${remedy}`);
    }
    return { type, name: `v${this.names++}` };
  };

  private once<S extends Statement>(
    scope: Scope,
    key: string,
    work: number,
    make: (variable: NewVariable) => S,
  ): S {
    const known = scope.known.get(key);
    if (known) return known as S;
    const statement = make(this.variable);
    scope.statements.push(statement);
    scope.work += work;
    scope.known.set(key, statement);
    return statement;
  }

  private placed(
    scope: Scope,
    key: string,
    work: number,
    make: (variable: NewVariable) => Extract<Statement, { result: unknown }>,
  ): Placed {
    return { value: this.once(scope, key, work, make).result, scope };
  }

  private onHost(node: Expr, args: OnHost[] = []): OnHost {
    const key = `${labelOf(node)} ${args.map(({ id }) => id)}`;
    if (!this.hostIds.has(key)) this.hostIds.set(key, this.hostIds.size);
    const bySpan = node === SPAN_INDEX || args.some((arg) => arg.bySpan);
    return { node, id: this.hostIds.get(key) as number, bySpan };
  }

  /** As a value of the given type, for use in `scope`. */
  private onDevice<T extends Numeric>(type: T, lowered: Lowered, scope: Scope): Value<T> {
    if ("node" in lowered && !lowered.bySpan) return this.constant(type, lowered, scope);
    const { value, scope: home } = "node" in lowered ? this.fromColumn(lowered) : lowered;
    if (value.type === type) return value as Value<T>;
    return this.once(home, `convert ${keyOf(value)}`, 0, (variable) => ({
      kind: "convert",
      result: variable(type),
      value,
    })).result;
  }

  private constant<T extends Numeric>(type: T, { node, id }: OnHost, scope: Scope): Value<T> {
    if (isLiteral(node)) return { type, literal: node.value };
    const key = `${type} constant ${id}`;
    const isNew = !this.slots.has(key);
    if (isNew) this.slots.set(key, this.constants.push({ type, formula: node }) - 1);
    const slot = this.slots.get(key) as number;
    if (slot >= PRELOADED_CONSTANTS)
      return this.once(scope, key, 0, (variable) => ({ kind: "constant", result: variable(type), slot }))
        .result;
    const result = { type, name: `c${slot}` };
    if (isNew) this.prelude.push({ kind: "constant", result, slot });
    return result;
  }

  private fromColumn({ node, id }: OnHost): Placed {
    if (!this.spanIndex) throw new Error("A value by span is used outside the span loop.");
    return this.entry(`column ${id}`, { bySpan: node }, this.spanIndex());
  }

  private entry(key: string, content: { name: string } | { bySpan: Expr }, index: Lowered): Placed {
    const table = this.tables.get(key) ?? { ...content, firstSlot: input(`first slot of ${key}`) };
    this.tables.set(key, table);
    const sum = this.operation("integer", "add", [this.onHost(table.firstSlot), index]);
    const slot = this.onDevice("integer", sum, sum.scope);
    return this.placed(sum.scope, `entry ${keyOf(slot)}`, ACCESS_WORK, (variable) => ({
      kind: "entry",
      result: variable("float"),
      slot,
    }));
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
    const { name: list } = this.once(home, `list ${values.map(keyOf)}`, 0, (variable) => ({
      kind: "list",
      name: variable("float").name,
      values,
    }));
    const scope = this.innermost([position, { scope: home }]);
    const index = this.onDevice("integer", position, scope);
    return this.placed(scope, `pick ${list} ${keyOf(index)}`, ACCESS_WORK, (variable) => ({
      kind: "pick",
      result: variable("float"),
      list,
      index,
    }));
  }

  private operation(type: Numeric, op: OperationName, operands: Lowered[]): Placed {
    const scope = this.innermost(operands);
    const args = operands.map((operand, i) =>
      this.onDevice(INTEGER_OPERANDS[op]?.includes(i) ? type : "float", operand, scope),
    );
    const keys = args.map(keyOf);
    const key = `${type} ${op} ${op === "add" || op === "mul" ? keys.sort() : keys}`;
    return this.placed(scope, key, OPERATIONS[op].cost, (variable) => ({
      kind: "operation",
      result: variable(type),
      op,
      args,
    }));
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
      once: (key, work, statement) => this.once(scope, key, work, statement),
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
      const index = () =>
        this.placed(scope, "counter", 0, (variable) => ({
          kind: "counter",
          result: variable("integer"),
          counter,
        }));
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

// Iterations a program into straight statements. Each operation goes to the outermost place that has its arguments:
// to the host if it needs only the job's numbers, to a table if it needs the span too, or else into a loop.

import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { withChangesSealed } from "./accumulate.ts";
import { type Expr, input, labelOf } from "./formula/expression.ts";
import { OPERATIONS, type OperationName } from "./formula/operations.ts";
import { bind, fold, substitution } from "./formula/traverse.ts";
import { gatherCoefficients } from "./gather.ts";
import type { Kernel, KernelTable, Statement, Value } from "./kernel.ts";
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

const WORK = { output: 0.15, entry: 0.15 };
/** Beyond this many, constants are read where they are used rather than kept in registers. */
const PRELOADED_CONSTANTS = 64;

/** A block of statements under construction. */
interface Scope {
  /** The loops around it, from the outside in. */
  nesting: Counter[];
  work: number;
  statements: Statement[];
  /** What this scope has computed, so that nothing is computed twice. */
  known: Map<string, Placed>;
}

/** A value on the device, and the outermost scope in which it can be had. */
type Placed = { value: Value; scope: Scope };
/** An expression of the job's numbers alone, and perhaps of the span; equal ones share an id. */
type OnHost = { node: Expr; id: number; bySpan: boolean };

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

/** Leaves SPAN_INDEX inside the span loop only. */
function withSpansSettled(program: Program): Program {
  const [first, last] = [0, LAST_SPAN].map((span) => substitution(bind([SPAN_INDEX], [span])));
  return changedProgram(program, last, (loop) =>
    loop.counter === "span" ? changedLoop(loop, (node) => node, first) : changedLoop(loop, last),
  );
}

class Compiler {
  readonly constants: Expr[] = [];
  readonly tables = new Map<string, KernelTable>();
  readonly prelude: Statement[] = [];
  readonly loops: Kernel["loops"] = [];
  readonly top: Scope = { nesting: [], work: 0, statements: [], known: new Map() };
  private readonly locals = new Map<string, (lane: number) => Placed>();
  private readonly drawn = new Set<string>();
  private readonly gather = gatherCoefficients((name) =>
    this.drawn.has(name) ? "drawn" : this.locals.has(name) ? "carried" : undefined,
  );
  private readonly hostIds = new Map<string, number>();
  private readonly slots = new Map<number, number>();
  private readonly lowerings: ((node: Expr) => Placed | OnHost)[];
  private spanIndex?: () => Placed;
  private names = 0;

  constructor(
    private readonly supply: Supply,
    private readonly used: Set<Carried>,
  ) {
    this.lowerings = Array.from({ length: supply.lanes }, (_, lane) =>
      fold<Placed | OnHost>((node, args) => this.lower(node, args, lane)),
    );
  }

  inLanes(node: Expr, scope: Scope): Value[] {
    const gathered = this.gather(node);
    return this.lowerings.map((lower) => this.onDevice(lower(gathered), scope));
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

  private freshName(): string {
    if (this.names === LIMITS.kernelSize) {
      const remedy = 'Use fewer states or Greeks, shorter formulas, or the scheme "euler".';
      throw invalidJob("model", `the job needs more than ${LIMITS.kernelSize} operations a step. ${remedy}`);
    }
    return `v${this.names++}`;
  }

  private once(scope: Scope, key: string, work: number, statement: (name: string) => Statement): Placed {
    let placed = scope.known.get(key);
    if (!placed) {
      const name = this.freshName();
      scope.statements.push(statement(name));
      scope.work += work;
      placed = { value: name, scope };
      scope.known.set(key, placed);
    }
    return placed;
  }

  private onHost(node: Expr, args: OnHost[] = []): OnHost {
    const key = `${labelOf(node)} ${args.map(({ id }) => id)}`;
    if (!this.hostIds.has(key)) this.hostIds.set(key, this.hostIds.size);
    const bySpan = node === SPAN_INDEX || args.some((arg) => arg.bySpan);
    return { node, id: this.hostIds.get(key) as number, bySpan };
  }

  private onDevice(lowered: Placed | OnHost, scope: Scope): Value {
    if ("value" in lowered) return lowered.value;
    if (lowered.bySpan) return this.fromColumn(lowered).value;
    if (isLiteral(lowered.node)) return lowered.node.value;
    let slot = this.slots.get(lowered.id);
    if (slot === undefined) {
      slot = this.constants.push(lowered.node) - 1;
      this.slots.set(lowered.id, slot);
      if (slot < PRELOADED_CONSTANTS) this.prelude.push({ kind: "constant", name: `c${slot}`, slot });
    }
    if (slot < PRELOADED_CONSTANTS) return `c${slot}`;
    return this.once(scope, `constant ${slot}`, 0, (name) => ({ kind: "constant", name, slot })).value;
  }

  private fromColumn({ node, id }: OnHost): Placed {
    if (!this.spanIndex) throw new Error("A value by span is used outside the span loop.");
    return this.entry(`column ${id}`, { bySpan: node }, this.spanIndex());
  }

  private entry(key: string, content: { name: string } | { bySpan: Expr }, index: Placed): Placed {
    const table = this.tables.get(key) ?? { ...content, firstSlot: input(`first slot of ${key}`) };
    this.tables.set(key, table);
    const { value: slot, scope } = this.operation("add", [this.onHost(table.firstSlot), index]);
    return this.once(scope, `entry ${slot}`, WORK.entry, (name) => ({ kind: "entry", name, slot }));
  }

  private innermost(args: (Placed | OnHost)[]): Scope {
    return args
      .flatMap((arg) => ("scope" in arg ? [arg.scope] : []))
      .reduce((a, b) => (b.nesting.length > a.nesting.length ? b : a), this.top);
  }

  /** The list is made once, outside the loop that runs through it. */
  private pick([place, ...choices]: (Placed | OnHost)[]): Placed {
    const home = this.innermost(choices);
    const values = choices.map((choice) => this.onDevice(choice, home));
    const made = this.once(home, `list ${values}`, 0, (name) => ({ kind: "list", name, values }));
    const scope = this.innermost([place, made]);
    const [list, index] = [String(made.value), this.onDevice(place, scope)];
    return this.once(scope, `pick ${list} ${index}`, OPERATIONS.pick.cost, (name) => ({
      kind: "pick",
      name,
      list,
      index,
    }));
  }

  private operation(op: OperationName, given: (Placed | OnHost)[]): Placed {
    const args = given.map((arg) => ("bySpan" in arg && arg.bySpan ? this.fromColumn(arg) : arg));
    const scope = this.innermost(args);
    const values = args.map((arg) => this.onDevice(arg, scope));
    const key = `${op} ${op === "add" || op === "mul" ? values.toSorted() : values}`;
    return this.once(scope, key, OPERATIONS[op].cost, (name) => ({
      kind: "operation",
      name,
      op,
      args: values,
    }));
  }

  private lower(node: Expr, args: (Placed | OnHost)[], lane: number): Placed | OnHost {
    if (node.op === "constant") return this.onHost(node);
    if (node.op === "input") return this.locals.get(node.name)?.(lane) ?? this.onHost(node);
    if (args.every((arg) => "node" in arg)) return this.onHost(node, args);
    if (node.op === "entry")
      return this.entry(`table ${node.table}`, { name: node.table }, args[0] as Placed);
    return node.op === "pick" ? this.pick(args) : this.operation(node.op, args);
  }

  private declare(draw: Draw, scope: Scope): void {
    const served = this.supply.serve(draw, {
      isInCell: scope.nesting.includes("cell"),
      once: (key, work, statement) => String(this.once(scope, key, work, statement).value),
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
      const index = () => this.once(scope, "index", 0, (name) => ({ kind: "index", name, counter }));
      if (counter === "step") this.locals.set(STEP_INDEX.name, index);
      if (written === "span") this.spanIndex = index;
    }
    const carried = all
      .filter((each) => this.used.has(each))
      .map(({ inside, after, initial, next, isRemainder }) => {
        const names = this.lowerings.map(() => this.freshName());
        this.locals.set(inside.name, (lane) => ({ value: names[lane], scope }));
        this.locals.set(after.name, (lane) => ({ value: names[lane], scope: outer }));
        return { names, initials: this.inLanes(initial, outer), next, isRemainder };
      });
    this.block(body, scope);
    const variables = carried.flatMap(({ names, initials, next, isRemainder }) =>
      this.inLanes(next, scope).map((value, lane) => ({
        name: names[lane],
        initial: initials[lane],
        next: value,
        isRemainder,
      })),
    );
    if (counter === "cell" && variables.length === 0) return;
    this.loops.push({ nesting: scope.nesting, work: scope.work });
    const statements = withChangesSealed(
      drawsFirst(scope.statements),
      variables.map(({ name }) => name),
    );
    outer.statements.push({ kind: "loop", counter, within: outer.nesting, variables, body: statements });
  }
}

/** `lanes` overrides the source's choice, so that two programs can run on the same random numbers. */
export function compile(written: Program, source = philoxSource, lanes?: number): Kernel {
  const supply = source.supply(withSpansSettled(written), lanes);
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
    tables: [...compiler.tables.values()],
    prelude,
    body: drawsFirst(top.statements),
    outputs,
    work: top.work + WORK.output * outputs.length * supply.lanes,
    loops,
  };
}

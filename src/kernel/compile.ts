import { invalidJob } from "../errors.ts";
import type { Expr } from "../formula/expression.ts";
import { OPERATIONS } from "../formula/operations.ts";
import { fold } from "../formula/traverse.ts";
import { LIMITS } from "../limits.ts";
import { gatherCoefficients } from "./gather.ts";
import type { Kernel, Statement, Value, Word } from "./kernel.ts";
import {
  type Block,
  type Carried,
  type Counter,
  carriedBehind,
  type Draw,
  type Loop,
  type Program,
  STEP_INDEX,
} from "./program.ts";
import { blocksOf, lanesFor, normalWords } from "./random-layout.ts";

const WORK = { block: 2.8, normals: 0.6, exponential: 0.2, output: 0.15 };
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
/** An expression of the job's numbers alone; equal ones share an id. */
type OnHost = { node: Expr; id: number };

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

/** Places each operation in the outermost scope that has its arguments: on the host, if it can. */
class Compiler {
  readonly constants: Expr[] = [];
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
  private readonly siteOffsets = new Map<string, number>();
  private readonly lowerings: ((node: Expr) => Placed | OnHost)[];
  private blocks = 0;
  private names = 0;

  constructor(
    lanes: number,
    private readonly used: Set<Carried>,
  ) {
    this.lowerings = Array.from({ length: lanes }, (_, lane) =>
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

  private onHost(node: Expr, key: string): OnHost {
    if (!this.hostIds.has(key)) this.hostIds.set(key, this.hostIds.size);
    return { node, id: this.hostIds.get(key) as number };
  }

  private onDevice(lowered: Placed | OnHost, scope: Scope): Value {
    if ("value" in lowered) return lowered.value;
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

  private lower(node: Expr, args: (Placed | OnHost)[], lane: number): Placed | OnHost {
    if (node.op === "constant") return this.onHost(node, String(node.value));
    if (node.op === "input")
      return this.locals.get(node.name)?.(lane) ?? this.onHost(node, `input ${node.name}`);
    const { op } = node;
    const scopes = args.flatMap((arg) => ("scope" in arg ? [arg.scope] : []));
    if (scopes.length === 0) return this.onHost(node, `${op} ${args.map((arg) => (arg as OnHost).id)}`);
    const scope = scopes.reduce((a, b) => (b.nesting.length > a.nesting.length ? b : a));
    const values = args.map((arg) => this.onDevice(arg, scope));
    const key = `${op} ${op === "add" || op === "mul" ? values.toSorted() : values}`;
    return this.once(scope, key, OPERATIONS[op].cost, (name) => ({
      kind: "operation",
      name,
      op,
      args: values,
    }));
  }

  /** Nothing is drawn until it is first used. */
  private declare(draw: Draw, scope: Scope): void {
    const lanes = this.lowerings.length;
    const first = this.siteOffsets.get(draw.site) ?? this.blocks;
    this.siteOffsets.set(draw.site, first);
    this.blocks = Math.max(this.blocks, first + blocksOf(draw, lanes));

    const word = (position: number): Word => {
      const offset = first + Math.floor(position / 4);
      const inCell = scope.nesting.includes("cell");
      const block = this.once(scope, `block ${offset}`, WORK.block, (name) => ({
        kind: "block",
        name,
        offset,
        inCell,
      }));
      return { block: String(block.value), index: position % 4 };
    };
    const normal = (position: number): Placed => {
      const index = position % 2;
      const [radius, angle] = [word(position - index), word(position - index + 1)];
      const key = `${radius.block} ${radius.index}`;
      const pair = this.once(scope, key, WORK.normals, (name) => ({
        kind: "normals",
        name,
        radius,
        angle,
      })).value;
      return this.once(scope, `${key} ${index}`, 0, (name) => ({
        kind: "normal",
        name,
        pair: String(pair),
        index,
      }));
    };
    const fromWord = (kind: "exponential" | "sign", position: number, work: number): Placed => {
      const source = word(position);
      return this.once(scope, `${kind} ${source.block} ${source.index}`, work, (name) => ({
        kind,
        name,
        word: source,
      }));
    };

    const define = (inputs: Draw["normals"], place: (position: number) => Placed) => {
      for (const [i, { name }] of inputs.entries())
        this.locals.set(name, (lane) => place(lane * inputs.length + i));
    };
    for (const { name } of [...draw.normals, ...draw.signs, ...draw.exponentials]) this.drawn.add(name);
    define(draw.normals, normal);
    define(draw.signs, (position) => fromWord("sign", 2 * position, 0));
    define(draw.exponentials, (position) =>
      fromWord("exponential", normalWords(draw, lanes) + position, WORK.exponential),
    );
  }

  private loop({ counter, carried: all, body }: Loop, outer: Scope): void {
    const scope: Scope = { nesting: [...outer.nesting, counter], work: 0, statements: [], known: new Map() };
    if (counter === "step") {
      this.locals.set(STEP_INDEX.name, () =>
        this.once(scope, "step index", 0, (name) => ({ kind: "step-index", name })),
      );
    }
    const carried = all
      .filter((each) => this.used.has(each))
      .map(({ inside, after, initial, next }) => {
        const names = this.lowerings.map(() => this.freshName());
        this.locals.set(inside.name, (lane) => ({ value: names[lane], scope }));
        this.locals.set(after.name, (lane) => ({ value: names[lane], scope: outer }));
        return { names, initials: this.inLanes(initial, outer), next };
      });
    this.block(body, scope);
    const variables = carried.flatMap(({ names, initials, next }) =>
      this.inLanes(next, scope).map((value, lane) => ({
        name: names[lane],
        initial: initials[lane],
        next: value,
      })),
    );
    if (counter === "cell" && variables.length === 0) return;
    this.loops.push({ nesting: scope.nesting, work: scope.work });
    outer.statements.push({ kind: "loop", counter, variables, body: drawsFirst(scope.statements) });
  }
}

export function compile(program: Program, lanes = lanesFor(program.body)): Kernel {
  const compiler = new Compiler(
    lanes,
    carriedBehind(program, [...program.outputs, ...tracedValues(program.body)]),
  );
  const { top, constants, prelude, loops } = compiler;
  compiler.block(program.body, top);
  const outputs = program.outputs.map((output) => compiler.inLanes(output, top));
  const work = top.work + WORK.output * outputs.length * lanes;
  return { lanes, constants, prelude, body: drawsFirst(top.statements), outputs, work, loops };
}

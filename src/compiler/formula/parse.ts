import { quote, suggest } from "../../base/suggest.ts";
import {
  abs,
  add,
  constantOf,
  cos,
  div,
  type Expr,
  exp,
  expr,
  guard,
  ifLess,
  isNonNegative,
  isZero,
  max,
  min,
  mul,
  neg,
  root,
  safeLog,
  sin,
  sub,
  tanh,
} from "./expression.ts";
import { isFractional, power } from "./power.ts";
import { DIFFERENTIAL, formulaError, LEAVE_OUT, parseSyntax, type Syntax } from "./syntax.ts";

/** A place where a formula can leave its domain. The formula itself stays finite there. */
export interface DomainCheck {
  /** At an `edge`, a root in the diffusion is 0: only some schemes mind that. */
  kind: "root" | "log" | "edge";
  /** 1 outside the domain, else 0. */
  violated: Expr;
  field: string;
  column?: number;
}

export interface Formula {
  value: Expr;
  checks: DomainCheck[];
  /** True if it holds a comparison, or may hold a sign written as abs(x) / x. */
  jumps: boolean;
}

export interface Scope {
  names: ReadonlyMap<string, Expr>;
  /** The user's own functions. They win over the built-in ones. */
  functions?: ReadonlyMap<string, OwnFunction>;
  /** Functions of a whole path. Their argument is a formula that may not hold another. */
  functionals?: ReadonlyMap<string, (argument: Formula) => Expr>;
}

type Callable = (...args: Expr[]) => Expr;

export interface OwnFunction {
  arity: number;
  call: Callable;
}

/** True for a comparison, which gives 0 or 1. */
export function isFlag(node: Expr): node is Extract<Expr, { args: unknown }> {
  return node.op === "ifLess" && node.args.slice(2).every((side) => constantOf(side) === 1 || isZero(side));
}

/** 1 for a condition that holds, which is any number but 0; else 0. */
export function truthOf(condition: Expr): Expr {
  const bare = condition.op === "guard" ? condition.args[0] : condition;
  return isFlag(bare) ? condition : guarded(ifLess(0, abs(condition), 1, 0), [condition]);
}

/** For operations that can turn a computed overflow into an ordinary number: it is passed on, to be reported. */
function guarded(value: Expr, args: Expr[]): Expr {
  const computed = args.filter((arg) => "args" in arg && arg.op !== "entry");
  return guard(value, computed);
}

const COMPARISONS = new Map<string, Callable>([
  ["<", (a, b) => ifLess(a, b, 1, 0)],
  [">", (a, b) => ifLess(b, a, 1, 0)],
  ["<=", (a, b) => ifLess(b, a, 0, 1)],
  [">=", (a, b) => ifLess(a, b, 0, 1)],
  ["==", (a, b) => ifLess(0, abs(sub(a, b)), 0, 1)],
  ["!=", (a, b) => ifLess(0, abs(sub(a, b)), 1, 0)],
]);

const OPERATORS = new Map<string, Callable>([
  ["+", add],
  ["-", sub],
  ["*", mul],
  ["/", (a, b) => guarded(div(a, b), [b])],
  ["(-)", neg],
  ["and", (a, b) => mul(truthOf(a), truthOf(b))],
  ["or", (a, b) => guarded(max(truthOf(a), truthOf(b)), [a, b])],
  ["(not)", (a) => sub(1, truthOf(a))],
  ...[...COMPARISONS].map(([name, compare]): [string, Callable] => [
    name,
    (a, b) => guarded(compare(a, b), [a, b]),
  ]),
]);

const FUNCTIONS = new Map<string, { arity: number | "several"; call: Callable }>([
  ["sqrt", { arity: 1, call: root }],
  ["exp", { arity: 1, call: exp }],
  ["log", { arity: 1, call: safeLog }],
  ["abs", { arity: 1, call: abs }],
  ["min", { arity: "several", call: (...args) => guarded(args.reduce(min), args) }],
  ["max", { arity: "several", call: (...args) => guarded(args.reduce(max), args) }],
  ["sin", { arity: 1, call: sin }],
  ["cos", { arity: 1, call: cos }],
  ["tanh", { arity: 1, call: tanh }],
  ["pow", { arity: 2, call: power }],
]);

const LOGICAL = ["and", "or", "(not)"];
const LARGEST_F32 = 3.4e38;

type Call = Extract<Syntax, { kind: "call" }>;

function domainOf(name: string, [a, b]: Expr[]): Pick<DomainCheck, "kind" | "violated"> | undefined {
  if (name === "log") return { kind: "log", violated: ifLess(0, a, 0, 1) };
  if (isNonNegative(a)) return undefined;
  if (name === "sqrt") return { kind: "root", violated: ifLess(a, 0, 1, 0) };
  return name === "pow" ? { kind: "root", violated: ifLess(a, 0, isFractional(b), 0) } : undefined;
}

/** Iterations a parsed formula into the graph. */
export function translate(tree: Syntax, field: string, scope: Scope): Formula {
  const checks: DomainCheck[] = [];
  let jumps = false;
  let hasAbs = false;
  let dividesByFormula = false;

  function lookUp(name: string, column: number): Expr {
    const value = scope.names.get(name);
    if (value) return value;
    if (name === "pi") return expr(Math.PI);
    const isFunction = FUNCTIONS.has(name) || scope.functions?.has(name) || scope.functionals?.has(name);
    const remedy = isFunction ? `Call it as ${name}(x).` : nameRemedy(name, [...scope.names.keys()]);
    throw formulaError(field, column, `unknown name ${quote(name)}`, remedy);
  }

  function checkArity({ name, args, column }: Call, arity: number | "several"): void {
    if (arity === "several" ? args.length >= 2 : args.length === arity) return;
    const remedy = `It takes ${arity === "several" ? "2 or more" : arity}.`;
    throw formulaError(field, column, `${name} is given ${args.length} argument(s)`, remedy);
  }

  function callFunction(node: Call): Expr {
    const { name, column } = node;
    const own = scope.functions?.get(name);
    if (own) {
      checkArity(node, own.arity);
      const args = node.args.map(visit);
      return guarded(own.call(...args), args);
    }
    const functional = scope.functionals?.get(name);
    if (functional) {
      checkArity(node, 1);
      const argument = translate(node.args[0], field, { names: scope.names, functions: scope.functions });
      jumps ||= argument.jumps;
      return functional(argument);
    }
    const known = FUNCTIONS.get(name);
    if (!known)
      throw formulaError(field, column, `unknown function ${quote(name)}`, functionRemedy(name, scope));
    checkArity(node, known.arity);
    hasAbs ||= name === "abs";
    const args = node.args.map(visit);
    const domain = domainOf(name, args);
    if (domain && constantOf(domain.violated) === 1) {
      const problem =
        domain.kind === "log" ? "log of a number that is not positive" : "root of a negative number";
      throw formulaError(field, column, problem, "Change its argument.");
    }
    if (domain && !isZero(domain.violated)) checks.push({ ...domain, field, column });
    return known.call(...args);
  }

  function inRange(value: Expr, column: number): Expr {
    if (Math.abs(constantOf(value) ?? 0) <= LARGEST_F32) return value;
    throw formulaError(field, column, "a number too large for single precision", "Rescale the formula.");
  }

  function visit(node: Syntax): Expr {
    // A long sum leans left, so that side is walked in a loop.
    const spine: [Call, Callable][] = [];
    let first = node;
    while (first.kind === "call") {
      const operator = OPERATORS.get(first.name);
      if (!operator) break;
      spine.push([first, operator]);
      first = first.args[0];
    }
    let value: Expr;
    if (first.kind === "name") value = lookUp(first.name, first.column);
    else value = inRange(first.kind === "number" ? expr(first.value) : callFunction(first), first.column);
    for (const [{ name, args, column }, operator] of spine.reverse()) {
      const others = args.slice(1).map(visit);
      if (name === "/" && isZero(others[0])) throw formulaError(field, column, "division by 0", "Remove it.");
      jumps ||= COMPARISONS.has(name) || LOGICAL.includes(name);
      dividesByFormula ||= name === "/" && others[0].op !== "constant";
      value = inRange(operator(value, ...others), column);
    }
    return value;
  }

  const value = visit(tree);
  return { value, checks, jumps: jumps || (hasAbs && dividesByFormula) };
}

function nameRemedy(name: string, known: string[]): string {
  if (DIFFERENTIAL.test(name)) return LEAVE_OUT;
  if (known.includes(`${name}1`)) return `Say which, as in ${name}1.`;
  if (name === "e") return "Write e^x as exp(x).";
  if (name === "π") return 'Write "pi".';
  // Any one letter is one edit from any other, so the nearest name would be no help.
  return /^[α-ω]$/.test(name) ? "Define it as a parameter, or spell out its name." : suggest(name, known);
}

function functionRemedy(name: string, scope: Scope): string {
  if (scope.names.has(name)) return `To multiply, write ${name} * (…).`;
  if (name === "ln") return 'The natural logarithm is "log".';
  if (["minimum", "maximum", "average", "integral"].includes(name)) {
    return "It belongs in a payoff, and not inside another function of the path. To compare, use min or max.";
  }
  return suggest(name, [
    ...FUNCTIONS.keys(),
    ...(scope.functions?.keys() ?? []),
    ...(scope.functionals?.keys() ?? []),
  ]);
}

/** Reads a user's formula into the graph. No part of the text survives into generated code. */
export function parseFormula(text: string | number, field: string, scope: Scope): Formula {
  return translate(parseSyntax(String(text), field, scope.names), field, scope);
}

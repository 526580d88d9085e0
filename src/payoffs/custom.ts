import { invalidJob } from "../errors.ts";
import { derivative } from "../formula/derivative.ts";
import { div, type Expr, mul } from "../formula/expression.ts";
import { type DomainCheck, type Formula, parseFormula } from "../formula/parse.ts";
import { bind, evaluation, fingerprint } from "../formula/traverse.ts";
import { LIMITS } from "../limits.ts";
import { MATURITY, type Model, observe, TIME } from "../models/model.ts";
import { probeStart } from "../models/probe.ts";
import type { PayoffSpec } from "../schema/job.ts";
import { type Payoff, type Watcher, watched } from "./payoff.ts";

const FIELD = "payoff.expression";

/** How far the payoff moves when every quantity in it is off by its own size, just above and below the start. */
function leverageOf(value: Expr, watchers: Watcher[], model: Model, maturity: number): number {
  const start = probeStart(model);
  const inLogs = new Set(model.assets.filter(({ scale }) => scale).map(({ coordinate }) => coordinate));
  const quantities = [
    ...model.states.map((state) => ({ input: state, at: start(state), inLogs: inLogs.has(state) })),
    ...watchers.map(({ kind, coordinate }, i) => ({
      input: watched(i),
      at: start(coordinate) * (kind === "integral" ? maturity : 1),
      inLogs: inLogs.has(coordinate),
    })),
  ].map(({ input, at, inLogs }) => ({ input, at, size: inLogs ? 1 : at }));

  const moves = [-0.01, 0.01].flatMap((shift) => {
    const point = quantities.map(({ input, at, size }) => [input.name, at + shift * size] as const);
    const probe = evaluation(
      new Map([...model.numbers, [TIME.name, maturity], [MATURITY.name, maturity], ...point]),
    );
    return quantities.map(({ input, size }) => Math.abs(probe(derivative(bind([input], [size]))(value))));
  });
  return Math.max(0, ...moves.filter(Number.isFinite));
}

export function customPayoff({ expression }: PayoffSpec<"custom">, model: Model, maturity: number): Payoff {
  const observed = [...model.observables].map(([name, observable]) => ({
    name,
    observable,
    value: observe(observable),
  }));
  const names = new Map<string, Expr>([
    ["t", TIME],
    ...(model.constants ?? []),
    ...observed.map(({ name, value }) => [name, value] as const),
  ]);
  const watchers = new Map<string, Watcher>();
  const pathChecks: DomainCheck[] = [];

  function watch(watcher: Watcher): Expr {
    const key = watcher.kind + fingerprint([watcher.coordinate]);
    watchers.set(key, watcher);
    if (watchers.size > LIMITS.pathFunctionals) {
      throw invalidJob(FIELD, `watches more than ${LIMITS.pathFunctionals} different quantities. Use fewer.`);
    }
    return watched([...watchers.keys()].indexOf(key));
  }

  const extremum = (side: number) => (argument: Formula) => {
    pathChecks.push(...argument.checks);
    const named = observed.find(({ value }) => value === argument.value)?.observable;
    const observable = named ?? { coordinate: argument.value };
    const least = watch({
      kind: "minimum",
      coordinate: mul(side, observable.coordinate),
      linear: Boolean(named),
    });
    return observe(observable, mul(side, least));
  };
  const integral = (argument: Formula) => {
    pathChecks.push(...argument.checks);
    return watch({ kind: "integral", coordinate: argument.value, linear: false });
  };
  const functionals = new Map([
    ["minimum", extremum(1)],
    ["maximum", extremum(-1)],
    ["integral", integral],
    ["average", (argument: Formula) => div(integral(argument), MATURITY)],
  ]);

  const { value, checks, jumps } = parseFormula(expression, FIELD, { names, functionals });
  return {
    value,
    watchers: [...watchers.values()],
    numbers: {},
    continuity: jumps ? "jumps" : undefined,
    magnitude: leverageOf(value, [...watchers.values()], model, maturity),
    settled: value.op === "constant",
    pathChecks,
    finalChecks: checks,
  };
}

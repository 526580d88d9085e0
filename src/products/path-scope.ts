import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import { div, type Expr, mul, ZERO } from "../compiler/formula/expression.ts";
import type { DomainCheck, Formula, Scope } from "../compiler/formula/parse.ts";
import { dependenceOn, fingerprint } from "../compiler/formula/traverse.ts";
import { TIME } from "../models/clock.ts";
import { observe } from "../models/dynamics.ts";
import type { Model } from "../models/model.ts";
import { betweenDates, onDates, type WrittenFormula } from "../models/switches.ts";
import { type Contract, type Monitor, monitored } from "./contract.ts";

/** What a user's payoff may say of the model and its path. It collects the monitors that this takes. */
export class PathScope {
  /** The time, and the model's names. */
  readonly names: ReadonlyMap<string, Expr>;
  private readonly monitors = new Map<string, Monitor>();
  private readonly formulas: WrittenFormula[] = [];
  private readonly checks: DomainCheck[] = [];
  private readonly observed;
  private readonly dependsOnPath;

  /** `isOwn` tells a formula that has a value on the contract's dates only. */
  constructor(
    private readonly model: Model,
    private readonly isOwn: (formula: Expr) => boolean = () => false,
  ) {
    const { observables, constants = [] } = model.names;
    this.observed = [...observables].map(([name, observable]) => ({
      name,
      observable,
      value: observe(observable),
    }));
    this.names = new Map([
      ["t", TIME],
      ...constants,
      ...this.observed.map(({ name, value }) => [name, value] as const),
    ]);
    this.dependsOnPath = dependenceOn(...model.dynamics.states);
  }

  get parts(): Pick<Contract, "monitors" | "formulas" | "checks"> {
    return { monitors: [...this.monitors.values()], formulas: this.formulas, checks: this.checks };
  }

  /** For the formula at `field`. */
  scope(field: string, names = this.names): Scope {
    const extremum = (side: number) => (argument: Formula) => {
      const named = this.observed.find(({ value }) => value === argument.value)?.observable;
      const observable = named ?? { coordinate: argument.value };
      const least = this.monitor(
        "minimum",
        mul(side, observable.coordinate),
        Boolean(named),
        argument,
        field,
      );
      return observe(observable, mul(side, least));
    };
    const integral = (argument: Formula) => this.monitor("integral", argument.value, false, argument, field);
    const functionals = new Map([
      ["minimum", extremum(1)],
      ["maximum", extremum(-1)],
      ["integral", integral],
      ["average", (argument: Formula) => div(integral(argument), TIME)],
    ]);
    return { names, functions: this.model.names.functions, functionals };
  }

  private monitor(
    kind: Monitor["kind"],
    written: Expr,
    isExact: boolean,
    { checks }: Formula,
    field: string,
  ): Expr {
    if (this.isOwn(written)) {
      const problem =
        "minimum, maximum, average and integral follow the path between the dates, where a contract's variables do not count";
      throw invalidJob(
        field,
        `${problem}. Use the model's names, t and parameters inside them; min and max compare variables.`,
      );
    }
    const inSpan = betweenDates(this.dependsOnPath);
    const coordinate = inSpan(written);
    const key = kind + fingerprint([written]);
    const switches = fingerprint([coordinate]) !== fingerprint([written]);
    const [now, later] = [onDates(this.dependsOnPath, ZERO), onDates(this.dependsOnPath)].map((on) =>
      on(written),
    );
    this.monitors.set(key, { kind, coordinate, isExact, onDates: switches ? { now, later } : undefined });
    if (this.monitors.size > LIMITS.pathFunctionals)
      throw invalidJob(field, `watches more than ${LIMITS.pathFunctionals} different quantities. Use fewer.`);
    this.formulas.push({ formula: written, field });
    this.checks.push(...checks.map((check) => ({ ...check, violated: inSpan(check.violated) })));
    return monitored([...this.monitors.keys()].indexOf(key));
  }
}

import { div, type Expr, exp, type Input, ifLess, input, log, mul } from "../formula/expression.ts";
import type { DomainCheck } from "../formula/parse.ts";
import type { Numbers } from "../formula/traverse.ts";
import type { Correlation } from "./correlation.ts";

export const TIME = input("time");
export const MATURITY = input("maturity");

export function stateInputs(count: number): Input[] {
  return Array.from({ length: count }, (_, i) => input(`state ${i}`));
}

/** A quantity that payoffs can name. Bridges run in its coordinate. */
export interface Observable {
  coordinate: Expr;
  /** If given, the quantity is scale × exp(coordinate); otherwise it is the coordinate. */
  scale?: Expr;
}

export function observe({ coordinate, scale }: Observable, at: Expr = coordinate): Expr {
  return scale ? mul(scale, exp(at)) : at;
}

/** Stands for the logarithm of a level that is not positive; its square is still an f32. */
const UNREACHABLE = -1e9;

export function coordinateOf({ scale }: Observable, level: Expr): Expr {
  return scale ? ifLess(0, level, log(div(level, scale)), UNREACHABLE) : level;
}

/** A number of the model, by which a Greek may differentiate. */
export interface Parameter {
  /** Its input's name: `model.volatility`, or with several assets `model.volatility.S2`. */
  name: string;
  value: number;
  least?: number;
  most?: number;
  /** The size by which steps are measured when the value is smaller. */
  typical?: number;
  /** The observable that starts at this value. */
  starts?: Observable;
  /** True if paths are not differentiable in it. */
  rough?: boolean;
}

/** The solutions of the ordinary equations that Ninomiya–Victoir composes. */
export interface Flows {
  /** Along the Stratonovich drift. */
  drift(state: Expr[], time: Expr, duration: Expr): Expr[];
  /** Along the field of one independent Brownian motion. */
  motion(index: number, state: Expr[], time: Expr, distance: Expr): Expr[];
}

/** An Itô equation, as formulas in `states`, TIME and the inputs named in `numbers`. */
export interface Model {
  type: string;
  states: Input[];
  initial: Expr[];
  drift: Expr[];
  /** A row a state, a column a Brownian motion. */
  diffusion: Expr[][];
  /** Of the Brownian motions; absent if they are independent. */
  correlation?: Correlation;
  rate: Expr;
  numbers: Numbers;
  parameters: Parameter[];
  /** The parameters that the named Greeks differentiate by. */
  greeks: { delta: string[]; vega: string[]; rho: string[] };
  /** True if the vega parameter is a variance; vega is then per unit of its root. */
  vegaByVariance?: boolean;
  observables: ReadonlyMap<string, Observable>;
  /** Further names that a payoff's formula may use. */
  constants?: ReadonlyMap<string, Expr>;
  /** What best-of, worst-of and basket options are written on. */
  assets: Observable[];
  /** Absent where no one asset stands out. */
  underlying?: Observable;
  /** True if the assets stay positive and their diffusion never vanishes along the way. */
  lognormal?: boolean;
  /** True if Lévy areas have no effect on the solution. */
  commutes: boolean;
  /** The fastest rate of change, per year: an explicit step should be shorter than its inverse. */
  stiffness: number;
  /** True if paths are not differentiable in the maturity. */
  rough?: boolean;
  /** True if the bias is not a series in the step, as where paths reach a boundary. */
  irregular?: boolean;
  /** True if the diffusion jumps as the state moves. */
  diffusionJumps?: boolean;
  checks?: DomainCheck[];
  /** Where the diffusion's slope has no bound. */
  edges?: DomainCheck[];
  flows?: Flows;
}

/** The underlying, or the first asset where none stands out. */
export function leadingAsset(model: Model): Observable {
  return model.underlying ?? model.assets[0];
}

export function numbersOf(parameters: Parameter[], correlation?: Correlation): Map<string, number> {
  const own = parameters.map(({ name, value }) => [name, value] as const);
  return new Map([...own, ...(correlation?.numbers ?? [])]);
}

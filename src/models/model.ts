import {
  div,
  type Expr,
  exp,
  type Input,
  ifLess,
  input,
  log,
  mul,
  neg,
} from "../compiler/formula/expression.ts";
import type { DomainCheck, OwnFunction } from "../compiler/formula/parse.ts";
import { joined, NO_NUMBERS, type Numbers } from "../compiler/formula/traverse.ts";
import type { Correlation } from "../market/correlation.ts";
import type { Series } from "../market/dates.ts";
import type { Timed } from "./switches.ts";

const STATES: Input[] = [];

export function stateInputs(count: number): Input[] {
  while (STATES.length < count) STATES.push(input(`state ${STATES.length}`));
  return STATES.slice(0, count);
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
  /** Steps are measured by this instead, if it is smaller. */
  reach?: number;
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
export interface Equation {
  states: Input[];
  initial: Expr[];
  drift: Expr[];
  /** A row a state, a column a Brownian motion. */
  diffusion: Expr[][];
  /** Of the Brownian motions; absent if they are independent. */
  correlation?: Correlation;
  numbers: Numbers;
}

/** What payoffs are written on. */
export interface Market {
  /** The interest rate over the span under way. */
  rate: Expr;
  /** What 1 paid at this time is worth now. */
  discount(time: Expr): Expr;
  observables: ReadonlyMap<string, Observable>;
  /** Further names that a payoff's formula may use. */
  constants: ReadonlyMap<string, Expr>;
  functions: ReadonlyMap<string, OwnFunction>;
  /** What best-of, worst-of and basket options are written on. */
  assets: Observable[];
  /** Undefined where no one asset stands out. */
  underlying: Observable | undefined;
}

/** What Greeks may differentiate by. */
export interface Sensitivities {
  parameters: Parameter[];
  /** The parameters of the named Greeks. */
  delta: string[];
  vega: string[];
  rho: string[];
  /** Iterations the derivative by vega's parameter into vega. */
  vegaFactor: number;
}

/** How the paths behave. This chooses methods and guards, and never enters a value. */
export interface Behaviour {
  /** The assets stay positive, and their diffusion never vanishes along the way. */
  isLognormal: boolean;
  /** The order in which the Brownian motions move does not matter, so Lévy areas have no effect. */
  commutes: boolean;
  /** The fastest rate of change, per year: an explicit step should be shorter than its inverse. */
  stiffness: number;
  /** Paths are not differentiable in the maturity. */
  isRough: boolean;
  /** The bias is a power series in the step. It is not where paths reach a boundary. */
  hasExpansion: boolean;
  /** The diffusion jumps as the state moves. */
  diffusionJumps: boolean;
}

/** The behaviour of an equation with smooth, bounded coefficients, for models to depart from. */
export const SMOOTH: Behaviour = {
  isLognormal: false,
  commutes: false,
  stiffness: 0,
  isRough: false,
  hasExpansion: true,
  diffusionJumps: false,
};

/** A change of the state on given dates, ahead of all else that happens on them. */
export interface Drop extends Series {
  after(state: Expr[]): Expr[];
}

/** Jumps of the first state, which is the asset's. */
export interface Jumps {
  given: { intensity: number; mean: number; volatility: number };
  /** Jumps a year; and the law of the logarithm of a jump's factor. */
  intensity: Expr;
  mean: Expr;
  volatility: Expr;
  /** What the jumps add to the asset's growth in a year, and the drift takes off again. */
  compensator: Expr;
  /** The part of that which is left to be taken off with the jumps themselves. */
  owedDrift: Expr;
  after(state: Expr[], logFactor: Expr): Expr[];
}

/** The model's own dates. Each is a point of the grid. */
export interface Timetable {
  /** Where a curve's forward value changes. */
  knots: Series[];
  drops: Drop[];
  /** The user's formulas as written, which may switch with the time. */
  formulas: Timed[];
}

export const NO_NAMES: ReadonlyMap<string, never> = new Map<string, never>();

export const TIMELESS: Timetable = { knots: [], drops: [], formulas: [] };

/** The market's rate and discount where the rate is one number. */
export function flatRate(rate: Expr): Pick<Market, "rate" | "discount"> {
  return { rate, discount: (time) => exp(neg(mul(rate, time))) };
}

export interface Model extends Equation {
  type: string;
  market: Market;
  sensitivities: Sensitivities;
  behaviour: Behaviour;
  timetable: Timetable;
  jumps?: Jumps;
  /** Where its formulas can leave their domain. */
  checks: DomainCheck[];
  /** Where they are known in closed form. */
  flows?: Flows;
}

/** The underlying, or the first asset where none stands out. */
export function leadingAsset({ market }: Model): Observable {
  return market.underlying ?? market.assets[0];
}

/** The numbers of the parameters, and of any further parts of a model. */
export function numbersOf(parameters: Parameter[], ...parts: ({ numbers: Numbers } | undefined)[]): Numbers {
  const numbers = joined(...parts.map((part) => part?.numbers ?? NO_NUMBERS));
  for (const { name, value } of parameters) numbers.set(name, value);
  return numbers;
}

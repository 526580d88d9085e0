// Serves a path's draws from one Sobol point. The pieces of the Brownian path are grouped into a few intervals, and the
// point gives the increment over each. If an interval has several pieces, Philox fills them in, given their sum.

import {
  add,
  div,
  type Expr,
  entry,
  type Input,
  ifLess,
  input,
  mul,
  type Operand,
  operate,
  root,
  sqrt,
  sub,
  ZERO,
} from "../compiler/formula/expression.ts";
import { OPERATIONS } from "../compiler/formula/operations.ts";
import { substitution } from "../compiler/formula/traverse.ts";
import type { Law } from "../compiler/kernel.ts";
import { philoxSource } from "../compiler/philox-source.ts";
import {
  type Block,
  changedProgram,
  type Draw,
  drawsOf,
  type Loop,
  type Program,
  STEP_INDEX,
} from "../compiler/program.ts";
import type { RandomSource, Supply } from "../compiler/random-source.ts";
import { REFLECTIONS, rotated } from "./axes.ts";
import { bridged } from "./bridge.ts";
import { MOST_DIMENSIONS, sobolWord } from "./directions.ts";
import { directionTable } from "./points.ts";

/** The numbers of a level that the rewritten program uses. */
export const SOBOL_INPUTS = {
  /** The name of a table: the pieces before each interval, and then those of the whole path. */
  intervalStarts: "starts of the intervals",
  /** Iterations of the step loop: a draw after the loop follows them. */
  iterations: input("iterations of the step loop"),
};

export interface SobolLayout {
  /** A power of two. The path may use fewer. */
  intervals: number;
  /** True if each interval is one piece, so that the point can serve the whole path. */
  isComplete: boolean;
  /** How many principal components come first, across the assets and across time. */
  axes: { assets: number; time: number };
}

/** The modelled work of one coordinate, by the law that it is turned into. */
const WORK: Record<Law, number> = { normal: 0.75, exponential: 0.5, sign: 0.3 };
/** Over all lanes, the samples that a thread runs side by side. Each has its own point, and registers are few. */
const MOST_COORDINATES = { complete: 8, withPhilox: 96 };

const isOfPath = ({ counter }: Loop) => counter === "span" || counter === "step";

/** Rewrites the draws of one program. */
class Rewriter {
  /** The coordinates of the point, in the order of their dimensions. */
  readonly coordinates: { input: Input; law: Law }[] = [];
  /** What stands in for the program's own random numbers. */
  readonly replacements = new Map<string, Expr>();
  usesPhilox: boolean;
  /** By motion and then by interval: a standard normal for the interval's sum. */
  private readonly sums: Expr[][];
  /** By law and place in a piece, and then by piece: the draws that drive no motion. */
  private readonly others = new Map<string, Expr[]>();
  private locals = 0;

  constructor(
    private readonly layout: SobolLayout,
    motions: number,
  ) {
    const byRank = Array.from({ length: layout.intervals }, () =>
      rotated(this.coordinatesOf("normal", motions), layout.axes.assets, REFLECTIONS.assets),
    );
    this.sums = byRank[0].map((_, motion) => {
      const own = byRank.map((normals) => normals[motion]);
      return bridged(rotated(own, layout.axes.time, REFLECTIONS.time));
    });
    this.usesPhilox = !layout.isComplete;
  }

  /** `rest` is what is left of each motion's sum in the current interval, before the block and after it. */
  block({ draws, items }: Block, rest: Expr[], iteration: Expr): { block: Block; rest: Expr[] } {
    let left = rest;
    // A draw beside a loop is that of a smoothed last step, and comes after it.
    const rewritten = items.map((item) => {
      if (item.kind !== "loop" || !isOfPath(item)) return item;
      const { loop, after } = this.loop(item, left);
      left = after;
      return loop;
    });
    for (const draw of draws) {
      const pieces = draw.path?.pieces ?? 0;
      for (let piece = 0; piece < pieces; piece++)
        left = this.piece(draw, piece, add(mul(iteration, pieces), piece), left);
    }
    return { block: { draws, items: rewritten }, rest: left };
  }

  private loop(loop: Loop, initial: Expr[]): { loop: Loop; after: Expr[] } {
    const [inside, after] = [0, 1].map(() => initial.map(() => input(`rest of interval ${this.locals++}`)));
    const { block, rest } = this.block(loop.body, inside, STEP_INDEX);
    const carried = initial.map((start, i) => ({
      initial: start,
      inside: inside[i],
      after: after[i],
      next: rest[i],
    }));
    return { loop: { ...loop, body: block, carried: [...loop.carried, ...carried] }, after };
  }

  /** Serves one piece of a draw, which has this position among all the path's pieces. */
  private piece(draw: Draw, piece: number, position: Expr, rest: Expr[]): Expr[] {
    const { pieces = 1, motions = 0 } = draw.path ?? {};
    const [normals, exponentials, signs] = [draw.normals, draw.exponentials, draw.signs].map((all) =>
      all.slice((piece * all.length) / pieces, ((piece + 1) * all.length) / pieces),
    );
    const driving = normals.slice(0, motions);
    if (!this.layout.isComplete) return this.fillIn(driving, position, rest);

    for (const [motion, { name }] of driving.entries())
      this.replacements.set(name, pick(position, this.sums[motion]));
    const others = { normal: normals.slice(motions), exponential: exponentials, sign: signs };
    for (const law of ["normal", "exponential", "sign"] as const) {
      for (const [i, { name }] of others[law].entries()) {
        const byPiece = this.other(law, i);
        if (byPiece) this.replacements.set(name, pick(position, byPiece));
        else this.usesPhilox = true;
      }
    }
    return rest;
  }

  /** Of n independent standard normals with the sum s, the first has the mean s / n and the variance 1 - 1 / n. */
  private fillIn(normals: Input[], position: Expr, rest: Expr[]): Expr[] {
    const startOf = (interval: Operand) => entry(SOBOL_INPUTS.intervalStarts, interval);
    const interval = add(...this.sums[0].slice(1).map((_, i) => ifLess(position, startOf(i + 1), 0, 1)));
    const intervalStart = startOf(interval);
    const left = sub(startOf(add(interval, 1)), position);
    const share = div(1, left);
    return normals.map((free, motion) => {
      const whole = mul(sqrt(left), pick(interval, this.sums[motion]));
      const sum = ifLess(intervalStart, position, rest[motion], whole);
      const given = add(mul(share, sum), mul(root(mul(share, sub(left, 1))), fromPhilox(free)));
      this.replacements.set(free.name, given);
      return sub(sum, given);
    });
  }

  /** A draw that is made once for a sample, such as that of its jumps, takes further dimensions while they last. */
  once({ normals, exponentials }: Draw): void {
    const byLaw = { exponential: exponentials, normal: normals };
    for (const law of ["exponential", "normal"] as const) {
      for (const { name } of byLaw[law].slice(0, Math.max(0, MOST_DIMENSIONS - this.coordinates.length)))
        this.replacements.set(name, this.coordinatesOf(law, 1)[0]);
    }
  }

  /** Undefined once the dimensions have run out. */
  private other(law: Law, index: number): Expr[] | undefined {
    const key = `${law} ${index}`;
    const { intervals } = this.layout;
    if (!this.others.has(key) && this.coordinates.length + intervals <= MOST_DIMENSIONS)
      this.others.set(key, this.coordinatesOf(law, intervals));
    return this.others.get(key);
  }

  private coordinatesOf(law: Law, count: number): Input[] {
    return Array.from({ length: count }, () => {
      const coordinate = input(`coordinate ${this.coordinates.length}`);
      this.coordinates.push({ input: coordinate, law });
      return coordinate;
    });
  }
}

/** Philox's number for a draw, under a name that is not replaced. */
function fromPhilox({ name }: Input): Input {
  return input(`free ${name}`);
}

function pick(index: Expr, choices: Expr[]): Expr {
  const isListCheaper = OPERATIONS.pick.cost < (choices.length - 1) * OPERATIONS.ifLess.cost;
  if (isListCheaper) return operate("pick", index, ...choices);
  return choices.reduce((sofar, choice, position) => ifLess(index, position, sofar, choice));
}

function supplyOf(written: Program, layout: SobolLayout, wantedLanes?: number): Supply {
  const motions = drawsOf(written.body).find(({ path }) => path)?.path?.motions ?? 0;
  const rewriter = new Rewriter(layout, motions);
  const rest = layout.isComplete ? [] : Array<Expr>(motions).fill(ZERO);
  const hasLoop = written.body.items.some((item) => item.kind === "loop" && isOfPath(item));
  const { block } = rewriter.block(written.body, rest, hasLoop ? SOBOL_INPUTS.iterations : ZERO);
  for (const draw of written.body.draws) if (!draw.path) rewriter.once(draw);
  const { coordinates, replacements, usesPhilox } = rewriter;
  const program = changedProgram({ ...written, body: block }, substitution(replacements));

  const most = MOST_COORDINATES[usesPhilox ? "withPhilox" : "complete"];
  let lanes = usesPhilox ? philoxSource.supply(written).lanes : 4;
  while (lanes > 1 && lanes * coordinates.length > most) lanes /= 2;
  const philox = philoxSource.supply(written, wantedLanes ?? lanes);
  const point: Draw = { site: "point", normals: [], exponentials: [], signs: [] };
  return {
    program: { ...program, body: { ...program.body, draws: [point, ...program.body.draws] } },
    lanes: philox.lanes,
    dimensions: coordinates.length,
    directions: directionTable(coordinates.length, philox.lanes),
    serve(draw, site) {
      if (draw !== point) {
        const served = [...philox.serve(draw, site)];
        return new Map([
          ...served,
          ...served.map(([name, at]) => [fromPhilox(input(name)).name, at] as const),
        ]);
      }
      const coordinateIn = (dimension: number, law: Law) => (lane: number) => {
        const laneWord = sobolWord(dimension, lane);
        return site.define("float", { kind: "coordinate", dimension, laneWord, law }, WORK[law])[0];
      };
      return new Map(
        coordinates.map(({ input, law }, dimension) => [input.name, coordinateIn(dimension, law)]),
      );
    },
  };
}

export function sobolSource(layout: SobolLayout): RandomSource {
  return {
    name: `sobol ${JSON.stringify(layout)}`,
    supply: (program, lanes) => supplyOf(program, layout, lanes),
  };
}

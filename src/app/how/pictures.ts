// The pictures of "How it works". Each is computed afresh from a seed.

import * as Plot from "@observablehq/plot";
import { momentsOf, varianceOf } from "../../base/moments.ts";
import { EXAMPLES } from "../job/examples.ts";
import { COLOURS, type Drawing } from "../plots/figure.ts";
import { DASHED, dashed } from "../plots/legend.ts";
import { byLevel } from "../plots/lines.ts";
import { sampleDrawing } from "../pricer/paths.ts";
import { count, saving, significant, withError } from "../ui/format.ts";
import { client } from "../worker/client.ts";
import { emptyCells, randomPoints, SIDE, sobolPoints } from "./points.ts";

export interface Picture {
  drawings: (Drawing | string)[];
  /** What this draw came to. */
  caption: string;
}

export type Painter = (seed: number, signal: AbortSignal) => Promise<Picture>;

const CALL = { ...EXAMPLES.european.job, method: { scheme: "euler", sampling: "random" } };
const STRIKE = 100;
const DISCOUNT = Math.exp(-0.05);
const PLAIN_PATHS = 40;

const endOf = ({ values }: { values: number[] }) => values[values.length - 1];

export const plain: Painter = async (seed, signal) => {
  const request = { job: { ...CALL, seed }, level: 6, samples: PLAIN_PATHS };
  const paths = (await client.ask("paths", request, { signal })).map(({ fine }) => fine);
  const payoffs = paths.map((path) => DISCOUNT * Math.max(endOf(path) - STRIKE, 0));
  const moments = momentsOf(payoffs);
  const marks = paths.map((path, i) =>
    Plot.line(path.times, {
      x: path.times,
      y: path.values,
      stroke: payoffs[i] > 0 ? COLOURS.first : COLOURS.guide,
      strokeOpacity: 0.6,
      strokeWidth: 1,
    }),
  );
  const strike = Plot.ruleY([STRIKE], dashed(COLOURS.second));
  const drawing = {
    options: { x: { label: "Time, in years" }, y: { ticks: 5 }, marks: [...marks, strike] },
    keys: [
      { label: "Pays", colour: COLOURS.first },
      { label: "Pays nothing", colour: COLOURS.guide },
      { label: "Strike", colour: COLOURS.second, dashes: DASHED },
    ],
  };
  const estimate = withError(moments.mean, Math.sqrt(varianceOf(moments) / PLAIN_PATHS));
  const caption = `These ${PLAIN_PATHS} paths give ${estimate}. The exact value is ${significant(EXAMPLES.european.exact, 4)}.`;
  return { drawings: [drawing], caption };
};

export const coupled: Painter = async (seed, signal) => {
  const job = { ...CALL, seed, method: { ...CALL.method, antithetic: false } };
  const [sample] = await client.ask("paths", { job, level: 4 }, { signal });
  const [fine, coarse] = [sample.fine, sample.coarse ?? sample.fine].map(endOf);
  const caption = `The fine path ends at ${significant(fine, 5)}, and the coarse one at ${significant(coarse, 5)}.`;
  return { drawings: [sampleDrawing(sample)], caption };
};

export const levels: Painter = async (seed, signal) => {
  const job = { ...CALL, seed, epsilon: 0.02, method: { ...CALL.method, scheme: "milstein" } };
  const result = await client.ask("price", job, { signal });
  const [first, last] = [result.levels[0], result.levels[result.levels.length - 1]];
  return {
    drawings: [byLevel(result.levels, "variance"), byLevel(result.levels, "samples")],
    caption: `The call comes to ${withError(result.value, result.rmse)}, from ${count(first.samples)} samples on level 0 and ${count(last.samples)} on level ${last.level}. Plain Monte Carlo would take ${saving(result)} the work.`,
  };
};

export const antithetic: Painter = async (seed, signal) => {
  const job = { ...EXAMPLES.clarkCall.job, seed, method: { scheme: "milstein", antithetic: true } };
  const [sample] = await client.ask("paths", { job, level: 3 }, { signal });
  const { fine, antithetic: twin = fine, coarse = fine } = sample;
  const [ofFine, ofTwin] = [fine, twin].map((path) => endOf(path) - endOf(coarse));
  const caption = `At the end the fine path is off the coarse one by ${significant(ofFine)}, and its twin by ${significant(ofTwin)}.`;
  return { drawings: [sampleDrawing(sample)], caption };
};

export const sobol: Painter = async (seed) => {
  const sets = [randomPoints(seed), sobolPoints(seed)];
  const ticks = Array.from({ length: SIDE + 1 }, (_, i) => i / SIDE);
  const tickFormat = (tick: number) => (tick % 0.5 === 0 ? String(tick) : "");
  const axis = { domain: [0, 1], ticks, tickFormat, grid: true };
  const drawings = sets.map((points, i) => ({
    options: {
      marginLeft: 30,
      marginBottom: 22,
      x: axis,
      y: axis,
      marks: [Plot.dot(points, { fill: [COLOURS.second, COLOURS.first][i], r: 2 })],
    },
  }));
  const [ofRandom, ofSobol] = sets.map(emptyCells);
  const caption = `Of the ${SIDE ** 2} cells, as many random points leave ${ofRandom} empty, and Sobol points leave ${ofSobol}.`;
  return { drawings, caption };
};

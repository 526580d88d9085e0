// Pseudorandom numbers. Philox turns a counter into a block of four words, and the lanes of a group pool the
// words of a draw: first two for each pair of normals, then one for each exponential.

import type { Input } from "./formula/expression.ts";
import { type Draw, drawsOf } from "./program.ts";
import type { DrawSite, RandomSource, Supply } from "./random-source.ts";

const LANE_CHOICES = [1, 2, 4];
/** More lanes are taken only while less than this share of the words is used, as each costs registers. */
const LEAST_USE = 7 / 8;
/** Modelled work. A block and two Box–Muller transforms give four normals, and so add up to 4. */
const WORK = { block: 2.8, normals: 0.6, exponential: 0.2 };

function normalWords(draw: Draw, lanes: number): number {
  return 2 * Math.ceil((draw.normals.length * lanes) / 2);
}

function blocksOf(draw: Draw, lanes: number): number {
  return Math.ceil((normalWords(draw, lanes) + draw.exponentials.length * lanes) / 4);
}

function lanesFor(draws: Draw[]): number {
  const words = draws.reduce((sum, draw) => sum + draw.normals.length + draw.exponentials.length, 0);
  const drawn = (lanes: number) => draws.reduce((sum, draw) => sum + 4 * blocksOf(draw, lanes), 0);
  return LANE_CHOICES.find((lanes) => words * lanes >= LEAST_USE * drawn(lanes)) ?? 4;
}

/** Where the blocks of each site begin among those of a step. */
function firstBlocks(draws: Draw[], lanes: number): Map<string, number> {
  const firsts = new Map<string, number>();
  let blocks = 0;
  for (const draw of draws) {
    const first = firsts.get(draw.site) ?? blocks;
    firsts.set(draw.site, first);
    blocks = Math.max(blocks, first + blocksOf(draw, lanes));
  }
  return firsts;
}

function serve(draw: Draw, site: DrawSite, firstBlock: number, lanes: number): ReturnType<Supply["serve"]> {
  const word = (position: number) => {
    const offset = firstBlock + Math.floor(position / 4);
    const words = site.define(
      "word",
      { kind: "block", offset, inSubinterval: site.isInSubinterval },
      WORK.block,
      4,
    );
    return words[position % 4];
  };
  const normal = (position: number) => {
    const index = position % 2;
    const [radius, angle] = [word(position - index), word(position - index + 1)];
    return site.define("float", { kind: "normals", radius, angle }, WORK.normals, 2)[index];
  };
  const fromWord = (kind: "exponential" | "sign", position: number, work: number) =>
    site.define("float", { kind, word: word(position) }, work)[0];
  const pooled = (inputs: Input[], at: typeof normal) =>
    inputs.map(({ name }, i) => [name, (lane: number) => at(lane * inputs.length + i)] as const);

  return new Map([
    ...pooled(draw.normals, normal),
    ...pooled(draw.signs, (position) => fromWord("sign", 2 * position, 0)),
    ...pooled(draw.exponentials, (position) =>
      fromWord("exponential", normalWords(draw, lanes) + position, WORK.exponential),
    ),
  ]);
}

export const philoxSource: RandomSource = {
  name: "philox",
  supply(program, lanes = lanesFor(drawsOf(program.body))) {
    const firsts = firstBlocks(drawsOf(program.body), lanes);
    return {
      program,
      lanes,
      dimensions: 0,
      directions: [],
      serve: (draw, site) => serve(draw, site, firsts.get(draw.site) ?? 0, lanes),
    };
  },
};

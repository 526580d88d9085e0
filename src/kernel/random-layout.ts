import { type Block, type Draw, loopsOf } from "./program.ts";

// A group's lanes pool the words of a draw: first two for each pair of normals, then one for each exponential.

const LANE_CHOICES = [1, 2, 4];

export function normalWords(draw: Draw, lanes: number): number {
  return 2 * Math.ceil((draw.normals.length * lanes) / 2);
}

export function blocksOf(draw: Draw, lanes: number): number {
  return Math.ceil((normalWords(draw, lanes) + draw.exponentials.length * lanes) / 4);
}

/** The fewest lanes that waste at most an eighth of the words. Each further lane costs registers. */
export function lanesFor(body: Block): number {
  const draws = [body, ...loopsOf(body).map((loop) => loop.body)].flatMap((block) => block.draws);
  const words = draws.reduce((sum, draw) => sum + draw.normals.length + draw.exponentials.length, 0);
  const drawn = (lanes: number) => draws.reduce((sum, draw) => sum + 4 * blocksOf(draw, lanes), 0);
  return LANE_CHOICES.find((lanes) => words * lanes >= 0.875 * drawn(lanes)) ?? 4;
}

import { Sobol } from "lobos";
import { describe, expect, test } from "vitest";
import { normalAt, pointIndex, scrambled, scrambleSeeds } from "../../src/backends/cpu/sobol.ts";
import { lowerQuantile } from "../../src/compiler/formula/normal-quantile.ts";
import { INDEX_BITS, MOST_DIMENSIONS, sobolWord } from "../../src/sampling/directions.ts";
import { REPLICATES } from "../../src/sampling/points.ts";

const range = (length) => Array.from({ length }, (_, i) => i);
/** A word has its most significant digit lowest. */
const fractionOf = (word) =>
  range(INDEX_BITS).reduce((sum, bit) => sum + ((word >> bit) & 1) / 2 ** (bit + 1), 0);

test("the points are those of the package lobos, in every dimension", () => {
  // Far enough for the recurrence to have begun in each: the highest degree is 9.
  const theirs = new Sobol(MOST_DIMENSIONS, { params: "new-joe-kuo-6.1000" }).take(2 ** 12);
  for (const index of range(theirs.length).filter((i) => i < 64 || i % 61 === 0)) {
    const gray = index ^ (index >> 1);
    expect(range(MOST_DIMENSIONS).map((dimension) => fractionOf(sobolWord(dimension, gray)))).toEqual([
      ...theirs[index],
    ]);
  }
});

describe("scrambled points", () => {
  const seeds = scrambleSeeds(0, MOST_DIMENSIONS, 0, 1, 2);
  const cellOf = (replicate, dimension, k, bits) => {
    const word = sobolWord(dimension, pointIndex(k * REPLICATES + replicate));
    return (
      scrambled(word, seeds[replicate][2 * dimension], seeds[replicate][2 * dimension + 1]) >>> (32 - bits)
    );
  };

  test.each([1, 2, 5, 9])("put one of the first 2^%d in each equal cell of each dimension", (bits) => {
    for (const dimension of range(MOST_DIMENSIONS)) {
      const cells = range(2 ** bits).map((k) => cellOf(dimension % REPLICATES, dimension, k, bits));
      expect(new Set(cells).size).toBe(2 ** bits);
    }
  });

  test("put one in each square of the first two dimensions", () => {
    const squares = range(2 ** 10).map((k) => `${cellOf(7, 0, k, 5)} ${cellOf(7, 1, k, 5)}`);
    expect(new Set(squares).size).toBe(2 ** 10);
  });
});

describe("the inverse normal", () => {
  // From Python's statistics.NormalDist, which uses Wichura's algorithm.
  test.each([
    [0.4999, -0.0002506628300880075],
    [0.3, -0.5244005127080407],
    [0.1, -1.2815515655446008],
    [0.025, -1.9599639845400538],
    [1e-3, -3.090232306167813],
    [1e-5, -4.2648907939228256],
    [1e-7, -5.199337582192817],
    [2e-10, -6.254027707160142],
  ])("of %d", (chance, due) => expect(Math.abs(lowerQuantile(chance) / due - 1)).toBeLessThan(1e-10));

  test("is the same in both tails", () => {
    for (const word of [0, 1, 12345, 2 ** 31 - 1]) expect(normalAt(~word)).toBe(-normalAt(word));
    expect(normalAt(0)).toBe(lowerQuantile(2 ** -33));
  });
});

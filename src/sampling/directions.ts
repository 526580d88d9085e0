// A Sobol point is the XOR of one direction number for each set bit of its index. Here every such word has its
// bits reversed, the most significant digit lowest, as that is the order in which scrambling needs them.

// Dimensions 2 to 64 of Joe and Kuo's new-joe-kuo-6 (see JOE-KUO-LICENSE), as the package lobos has them.
// A row is the inner coefficients of a primitive polynomial, and then one odd number for each of its degrees.
import PARAMETERS from "./joe-kuo.json";

export const MOST_DIMENSIONS = PARAMETERS.length + 1;
/** A sequence has 2 to this power of points. */
export const INDEX_BITS = 24;

/** The lowest `bits` bits of `word`, in the other order. */
function reversed(word: number, bits: number): number {
  let result = 0;
  for (let bit = 0; bit < bits; bit++) result = (result << 1) | ((word >> bit) & 1);
  return result;
}

/** By the recurrence of Bratley and Fox. */
function directionsOf([coefficients, ...initial]: number[]): number[] {
  const degree = initial.length;
  const odd = [...initial];
  for (let k = degree; k < INDEX_BITS; k++) {
    odd[k] = odd[k - degree] ^ (odd[k - degree] << degree);
    for (let j = 1; j < degree; j++) if ((coefficients >> (degree - 1 - j)) & 1) odd[k] ^= odd[k - j] << j;
  }
  return odd.map((number, k) => reversed(number, k + 1));
}

/** By dimension, and then by bit of the index. */
export const DIRECTIONS = [
  Array.from({ length: INDEX_BITS }, (_, bit) => 2 ** bit),
  ...PARAMETERS.map(directionsOf),
];

/** The word of the point with this index, in one dimension. */
export function sobolWord(dimension: number, index: number): number {
  return DIRECTIONS[dimension].reduce(
    (word, direction, bit) => ((index >> bit) & 1 ? word ^ direction : word),
    0,
  );
}

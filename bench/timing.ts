export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

/** The median's standard error, from the median distance to it, which a few disturbed runs do not move. */
export function medianError(values: number[]): number {
  const middle = median(values);
  // For normal noise, a deviation is 1.483 such distances, and a median is 1.253 times as noisy as a mean.
  return (1.483 * 1.253 * median(values.map((value) => Math.abs(value - middle)))) / Math.sqrt(values.length);
}

export function medianOf<Key extends string>(runs: Record<Key, number>[], key: Key): number {
  return median(runs.map((run) => run[key]));
}

/**
 * Runs the contenders one at a time, in turn, and in reverse on every other repeat,
 * so that a drift in the machine's speed falls on all alike. Gives each contender's runs.
 */
export async function alternate<Contender, Run>(
  contenders: Contender[],
  repeats: number,
  run: (contender: Contender, repeat: number) => Promise<Run>,
): Promise<Run[][]> {
  const runs = contenders.map((): Run[] => []);
  const iterations = [...contenders.entries()];
  for (let repeat = 0; repeat < repeats; repeat++, iterations.reverse()) {
    for (const [i, contender] of iterations) runs[i].push(await run(contender, repeat));
  }
  return runs;
}

/** A ratio beyond its limit is measured this many times in all before it is believed. */
const MOST_TRIES = 8;
/** A ratio this far within its limit is believed at once. */
const CLEAR_MARGIN = 0.7;

/**
 * The mean time of the first of each pair, over that of the second. Noise only ever adds time, so each keeps its
 * least, and both are timed again for as long as the ratio is beyond the limit.
 */
export async function slowdown<Work>(pairs: Work[][], time: (work: Work) => Promise<number>, limit: number) {
  const least = pairs.map(() => [Infinity, Infinity]);
  for (let tries = 1; ; tries++) {
    for (const [i, pair] of pairs.entries()) {
      for (const side of (tries + i) % 2 ? [0, 1] : [1, 0])
        least[i][side] = Math.min(least[i][side], await time(pair[side]));
    }
    const seconds = [0, 1].map((side) => least.reduce((sum, own) => sum + own[side], 0) / pairs.length);
    const ratio = seconds[0] / seconds[1];
    if (ratio <= limit * (tries === 1 ? CLEAR_MARGIN : 1) || tries === MOST_TRIES) return { seconds, ratio };
  }
}

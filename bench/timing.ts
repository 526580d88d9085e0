export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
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
  const turns = [...contenders.entries()];
  for (let repeat = 0; repeat < repeats; repeat++, turns.reverse()) {
    for (const [i, contender] of turns) runs[i].push(await run(contender, repeat));
  }
  return runs;
}

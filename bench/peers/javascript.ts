import { normals, PAIR, philox, WORDS } from "../../src/backends/cpu/random.ts";
import type { LevelRun } from "../suite/levels.ts";

/**
 * A level's correction of the Clark–Cameron call from (1, 1), struck at 1 and due at 1, as one tight loop:
 * antithetic Milstein on the engine's Philox and Box–Muller, which are quicker than Math's functions.
 */
export function clarkCameronInJavaScript(level: number, samples: number): LevelRun {
  const coarseSteps = 2 ** (level - 1);
  const rootH = Math.sqrt(2 ** -level);
  const started = performance.now();
  let sum = 0;
  let squares = 0;
  for (let sample = 0; sample < samples; sample++) {
    let x1 = 1;
    let fine = 1;
    let twin = 1;
    let coarse = 1;
    for (let step = 0; step < coarseSteps; step++) {
      philox(sample, step, level, 0, 1, 2);
      normals(WORDS[0], WORDS[1]);
      const a1 = rootH * PAIR[0];
      const a2 = rootH * PAIR[1];
      normals(WORDS[2], WORDS[3]);
      const b1 = rootH * PAIR[0];
      const b2 = rootH * PAIR[1];
      fine += (x1 + 0.5 * a1) * a2 + (x1 + a1 + 0.5 * b1) * b2;
      twin += (x1 + 0.5 * b1) * b2 + (x1 + b1 + 0.5 * a1) * a2;
      coarse += (x1 + 0.5 * (a1 + b1)) * (a2 + b2);
      x1 += a1 + b1;
    }
    const correction = 0.5 * (Math.max(fine - 1, 0) + Math.max(twin - 1, 0)) - Math.max(coarse - 1, 0);
    sum += correction;
    squares += correction * correction;
  }
  const mean = sum / samples;
  return {
    samples,
    seconds: (performance.now() - started) / 1000,
    mean,
    variance: squares / samples - mean ** 2,
  };
}

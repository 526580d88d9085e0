import type { Kernel } from "../../compiler/kernel.ts";
import type { VariableSpace } from "./variable-space.ts";

/** The lines that find a thread's first point and its seeds, and those that move on to its next point. */
export function pointWgsl(
  { dimensions, constants }: Kernel,
  space: VariableSpace,
): { first: string[]; next: string[] } {
  if (dimensions === 0) return { first: [], next: [] };
  const each = (line: (dimension: number) => string) => Array.from({ length: dimensions }, (_, d) => line(d));
  const flip = (bit: string) => [
    `let directions = task.firstConstant + ${constants.length}u + ${dimensions}u * ${bit};`,
    ...each((d) => `point${d} ^= constants[directions + ${d}u];`),
  ];
  const pairs = Math.ceil(dimensions / 2);
  return {
    first: [
      // In a loop, so that Philox is compiled once.
      space.declare("seeds", `array<vec4u, ${pairs}>`, 16 * pairs, `array<vec4u, ${pairs}>()`),
      `for (var pair = 0u; pair < ${pairs}u; pair++) {`,
      "seeds[pair] = scrambleSeeds(task.firstGroup + thread, pair, task.tag, task.key);",
      "}",
      ...each((d) => `let seeds${d} = seeds[${d >> 1}].${d % 2 === 0 ? "xy" : "zw"};`),
      ...each((d) => space.declare(`point${d}`, "u32", 4, "0u")),
      "for (var bits = pointIndex(task.firstGroup + thread); bits != 0u; bits &= bits - 1u) {",
      ...flip("lowestBit(bits)"),
      "}",
    ],
    next: flip("bitAfter(group)"),
  };
}

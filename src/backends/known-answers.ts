import type { SelfTestCheck } from "./types.ts";

const ALL_ONES = 0xffffffff;

/** Philox4x32-10, from Random123's test vectors. */
export const KNOWN_ANSWERS = [
  { counter: [0, 0, 0, 0], key: [0, 0], block: [0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8] },
  {
    counter: [ALL_ONES, ALL_ONES, ALL_ONES, ALL_ONES],
    key: [ALL_ONES, ALL_ONES],
    block: [0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd],
  },
  {
    counter: [0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344],
    key: [0xa4093822, 0x299f31d0],
    block: [0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1],
  },
];

export function checkPhilox(blocks: number[][]): SelfTestCheck {
  const right = KNOWN_ANSWERS.filter(({ block }, i) =>
    block.every((word, j) => word === blocks[i][j]),
  ).length;
  const detail = `${right} of ${KNOWN_ANSWERS.length} known answers`;
  return { name: "philox", passed: right === KNOWN_ANSWERS.length, detail };
}

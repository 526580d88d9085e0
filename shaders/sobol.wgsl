// Scrambled Sobol points. src/sampling/points.ts says which point a sample gets, and
// src/backends/cpu/sobol.ts computes the same.

const REPLICATES = 32u;
const GROUPS_PER_SEQUENCE = 0x8000000u;

// The index of a group's point, without the bits that count its lanes.
fn pointIndex(group: u32) -> u32 {
  let k = (group & (GROUPS_PER_SEQUENCE - 1u)) >> countTrailingZeros(REPLICATES);
  return k ^ ((k >> 1u) & ~1u);
}

// The index of the lowest bit that is set, from a float's exponent: compilers build countTrailingZeros from shifts.
fn lowestBit(bits: u32) -> u32 {
  return (bitcast<u32>(f32(bitcast<i32>(bits & ~(bits - 1u)))) >> 23u) - 127u;
}

// The one bit in which the point of a thread's next group differs.
fn bitAfter(group: u32) -> u32 {
  return lowestBit(((group | (2u * REPLICATES - 1u)) + 1u) | (GROUPS_PER_SEQUENCE / 2u)) - countTrailingZeros(REPLICATES);
}

// The seeds of two dimensions. No path reaches the step in this counter, so they share no block with its draws.
fn scrambleSeeds(group: u32, pair: u32, tag: u32, key: vec2u) -> vec4u {
  let replicate = group & ~(GROUPS_PER_SEQUENCE - REPLICATES);
  return philox(vec4u(replicate, 0xFFFFFFFFu, tag, pair), key);
}

// Owen's scramble flips each digit at random, by the digits before it. Sums and products do that to a reversed
// word, as they carry only upwards (Laine and Karras; the constants are Vegdahl's).
fn scrambled(reversed: u32, seeds: vec2u) -> u32 {
  var x = reversed ^ (reversed * 0x3D20ADEAu);
  x = (x + seeds.x) * (seeds.y | 1u);
  x ^= x * 0x05526C56u;
  x ^= x * 0x53A22864u;
  return reverseBits(x);
}

// From the nearer end of the interval, so that both tails keep their digits.
fn normalAt(word: u32) -> f32 {
  let isUpper = bitcast<i32>(word) < 0;
  let z = lowerQuantile((f32(bitcast<i32>(select(word, ~word, isUpper))) + 0.5) * 0x1p-32f);
  return select(z, -z, isUpper);
}

fn exponentialAt(word: u32) -> f32 {
  return exponential(word >> 1u);
}

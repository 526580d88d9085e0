// What src/backends/gpu/self-test.ts reads: Philox blocks, normals, the formulas' functions, and how long a loop may run.

struct Input {
  counter: vec4u,
  key: vec2u,
  normalWords: vec2u,
}

struct Output {
  block: vec4u,
  normals: vec2f,
  iterations: u32,
  noise: u32,
  functions: vec4f,
  inverseNormal: f32,
}

@group(0) @binding(0) var<storage, read> inputs: array<Input>;
@group(0) @binding(1) var<storage, read> longLoop: u32;
@group(0) @binding(3) var<storage, read_write> outputs: array<Output>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let given = inputs[id.x];
  unknownZero = longLoop & 0x80000000u;
  // The noise keeps the compiler from counting the loop in advance.
  let wanted = select(0u, longLoop, id.x == 0u);
  var iterations = 0u;
  var noise = 1u;
  while (iterations < wanted && noise != 0u) {
    noise = noise * 1664525u + 1013904223u;
    iterations++;
  }
  let pair = normals(given.normalWords.x, given.normalWords.y);
  let x = 3.0 * pair.x;
  // Large enough to count as blown up, but finite: WGSL does not say what an overflow gives.
  let large = 2e30 * floor(x);
  let functions = vec4f(sinCos(x).x, normalCdf(x), safeTanh(x), guard(positive(x * pair.y), large));
  outputs[id.x] = Output(philox(given.counter, given.key), pair, iterations, noise, functions, normalAt(given.normalWords.x));
}

// One invocation merges the partial results of one output of one task. A workgroup and a tree would do that in
// fewer steps, but SwiftShader takes half a second to compile a barrier, and would run every thread in every round.

struct Result {
  total: Partial,
  replicateMeans: array<f32, PAIRS>,
}

@group(0) @binding(2) var<storage, read_write> partials: array<Partial>;
@group(0) @binding(3) var<storage, read_write> results: array<Result>;

const PAIRS = THREADS / 2u;

fn centralSums(moments: Moments, unit: f32) -> vec3f {
  let r = moments.unit / unit;
  return vec3f(moments.m2, moments.m3 * r, moments.m4 * r * r) * (r * r);
}

// Fenced as in functions.wgsl, or equal means could gain a rounding error. No count has its sign bit set.
fn gapBetween(a: f32, b: f32, count: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(b - a) ^ (bitcast<u32>(count) & 0x80000000u));
}

// Pébay's pairwise update (2008).
fn merge(a: Moments, b: Moments) -> Moments {
  if (b.count == 0.0) {
    return a;
  }
  let count = a.count + b.count;
  if (min(a.unit, b.unit) < 0.0) {
    return Moments(count, 0.0, -1.0, 0.0, 0.0, 0.0);
  }
  let p = a.count / count;
  let q = b.count / count;
  let gap = gapBetween(a.mean, b.mean, count);
  let unit = max(max(a.unit, b.unit), abs(gap));
  let d = gap / unit;
  let x = centralSums(a, unit);
  let y = centralSums(b, unit);
  let spread = d * d * count * p * q;
  return Moments(
    count,
    a.mean + gap * q,
    unit,
    x.x + y.x + spread,
    x.y + y.y + d * (spread * (p - q) + 3.0 * (p * y.x - q * x.x)),
    x.z + y.z + d * d * (spread * (p * p - p * q + q * q) + 6.0 * (p * p * y.x + q * q * x.x)) + 4.0 * d * (p * y.y - q * x.y),
  );
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&results)) {
    return;
  }
  let first = id.x * THREADS;
  // Means are merged as differences from the first, so that 32 roundings in a row cost none of their digits.
  let shift = partials[first].moments.mean;
  var total = Moments();
  var iterations = 0u;
  for (var thread = 0u; thread < PAIRS; thread++) {
    // These two threads serve the same replicate of a Sobol sequence.
    let a = partials[first + thread];
    let b = partials[first + thread + PAIRS];
    var pair = merge(a.moments, b.moments);
    results[id.x].replicateMeans[thread] = pair.mean;
    pair.mean = gapBetween(shift, pair.mean, pair.count);
    total = merge(total, pair);
    iterations += a.iterations + b.iterations;
  }
  total.mean = select(shift + total.mean, 0.0, total.unit < 0.0);
  results[id.x].total = Partial(total, iterations);
}

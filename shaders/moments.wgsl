// Moments of one output: summed in an invocation, then merged pairwise. `Lanes` holds one group's values.

// Sums of powers of (value - shift) * scale. The shift is the first value, so that a large mean cancels
// nothing; the scale falls as larger values come, so that fourth powers stay in range in any unit.
struct Sums {
  shift: f32,
  scale: f32,
  powers: vec4f,
  // Earlier sums, set aside so that no sum grows long.
  settled: vec4f,
}

// The central sums are in powers of `unit`.
struct Moments {
  count: f32,
  mean: f32,
  unit: f32,
  m2: f32,
  m3: f32,
  m4: f32,
}

const SMALLEST_UNIT = 1e-30f;

// `live` is 1 in the lanes that count, and 0 in the others.
fn powersOf(sums: Sums, values: Lanes, live: Lanes) -> vec4f {
  let d = (values - sums.shift) * (live * sums.scale);
  let q = d * d;
  return vec4f(total(d), total(q), total(q * d), total(q * q));
}

// True for NaN too.
fn outOfRange(powers: vec4f) -> bool {
  return bitcast<u32>(powers.y) > bitcast<u32>(1e6f);
}

// The rare way of `record`: starts the sums, drops values that blew up, and makes room for large ones.
fn recordWithCare(before: Sums, values: Lanes, live: Lanes, isFirst: bool, blownUp: ptr<function, f32>) -> Sums {
  var sums = before;
  let blown = blownLanes(values);
  *blownUp += total(select(Lanes(0.0), live, blown));
  if (isFirst) {
    sums.shift = firstLane(select(values, Lanes(0.0), blown));
    sums.scale = 1.0 / SMALLEST_UNIT;
  }
  let kept = select(values, Lanes(sums.shift), blown);
  let scale = min(sums.scale, 1.0 / max(total(abs(kept - sums.shift) * live), SMALLEST_UNIT));
  let r = scale / sums.scale;
  sums.settled = (sums.settled + sums.powers) * vec4f(r, r * r, r * r * r, r * r * r * r);
  sums.scale = scale;
  sums.powers = powersOf(sums, kept, live);
  return sums;
}

fn record(before: Sums, values: Lanes, live: Lanes, turn: u32, blownUp: ptr<function, f32>) -> Sums {
  let powers = powersOf(before, values, live);
  var sums = before;
  if (outOfRange(powers) | ((turn & 63u) == 0u)) {
    sums = recordWithCare(before, values, live, turn == 0u, blownUp);
  } else {
    sums.powers += powers;
  }
  return sums;
}

fn momentsOf(sums: Sums, count: f32) -> Moments {
  if (count == 0.0) {
    return Moments(0.0, 0.0, SMALLEST_UNIT, 0.0, 0.0, 0.0);
  }
  let s = sums.settled + sums.powers;
  let d = s.x / count;
  let m2 = s.y - d * s.x;
  let m3 = s.z - d * (3.0 * s.y - 2.0 * d * s.x);
  let m4 = s.w - d * (4.0 * s.z - d * (6.0 * s.y - 3.0 * d * s.x));
  return Moments(count, sums.shift + d / sums.scale, 1.0 / sums.scale, max(m2, 0.0), m3, max(m4, 0.0));
}

fn centralSums(moments: Moments, unit: f32) -> vec3f {
  let r = moments.unit / unit;
  return vec3f(moments.m2, moments.m3 * r, moments.m4 * r * r) * (r * r);
}

// Pébay's pairwise update (2008).
fn merge(a: Moments, b: Moments) -> Moments {
  if (b.count == 0.0) {
    return a;
  }
  let count = a.count + b.count;
  let p = a.count / count;
  let q = b.count / count;
  let gap = b.mean - a.mean;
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

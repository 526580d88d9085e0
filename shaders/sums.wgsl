// An invocation's sums of one output. `Lanes` holds one group's values.

// Sums of powers of the deviations from a shift. The shift is the first value, so that a large mean cancels
// nothing. Higher powers are in a unit that grows with the largest deviation, so that they stay in range.
struct Sums {
  shift: f32,
  // The bits of the unit, a power of two.
  unitBits: i32,
  recent: f32,
  // Earlier deviations, set aside by `flush` so that no sum grows long.
  flushed: f32,
  higher: vec3f,
}

const NO_SUMS = Sums(0.0, 0x0D800000, 0.0, 0.0, vec3f(0.0));

fn inverseOf(unitBits: i32) -> f32 {
  return bitcast<f32>(0x7F000000 - unitBits);
}

// `laneMask` is 1 in the active lanes, and 0 in the others. No branch: software adapters would run both sides.
fn record(sums: Sums, values: Lanes, laneMask: Lanes, isFirst: bool) -> Sums {
  let shift = select(sums.shift, firstLane(values), isFirst);
  let deviations = fencedLanes(values - shift) * laneMask;
  // NaN and infinity have the largest exponent, so they stay in the unit for `hasBlownUp` to find.
  let unitBits = max(sums.unitBits, bitcast<i32>(total(abs(deviations))) & 0x7F800000);
  let scale = inverseOf(unitBits);
  let d = deviations * scale;
  let q = d * d;
  let r = bitcast<f32>(sums.unitBits) * scale;
  let s = r * r;
  let higher = sums.higher * vec3f(s, s * r, s * s) + vec3f(total(q), total(q * d), total(q * q));
  return Sums(shift, unitBits, sums.recent + fenced(total(deviations)), sums.flushed, higher);
}

fn flush(sums: Sums) -> Sums {
  return Sums(sums.shift, sums.unitBits, 0.0, sums.flushed + sums.recent, sums.higher);
}

fn hasBlownUp(sums: Sums) -> bool {
  return isBlownUp(sums.shift) | isBlownUp(bitcast<f32>(sums.unitBits));
}

fn momentsOf(sums: Sums, count: f32) -> Moments {
  if (hasBlownUp(sums)) {
    return Moments(count, 0.0, -1.0, 0.0, 0.0, 0.0);
  }
  let offset = sums.flushed / max(count, 1.0);
  let d = offset * inverseOf(sums.unitBits);
  let s1 = d * count;
  let s = sums.higher;
  let m2 = s.x - d * s1;
  let m3 = s.y - d * (3.0 * s.x - 2.0 * d * s1);
  let m4 = s.z - d * (4.0 * s.y - d * (6.0 * s.x - 3.0 * d * s1));
  return Moments(count, sums.shift + offset, bitcast<f32>(sums.unitBits), max(m2, 0.0), m3, max(m4, 0.0));
}

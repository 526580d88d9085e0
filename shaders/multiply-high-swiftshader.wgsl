// Multiply-high with no shifts, for SwiftShader: its Subzero compiler shifts one lane at a time, which makes
// the usual form 2.5 times slower. Delete this file when that is mended.
//
// With x = 2^16 a + b and M = 2^16 Mh + Ml, the upper word is a Mh plus the whole number
// a Ml / 2^16 + b M / 2^32 - (lower word) / 2^32, which is below 2^17 and so can be rounded from floats.
// Adding 1.5 * 2^39 or 1.5 * 2^23 leaves a, or that number, in a float's last bits; `offset` removes the rest.
fn highByFloats(x: u32, m: u32, mh: u32, mlScaled: f32, mScaled: f32, offset: u32) -> u32 {
  let upper = f32(bitcast<i32>((x & 0xFFFF0000u) ^ 0x80000000u));
  let lower = f32(bitcast<i32>(x & 0xFFFFu));
  let product = f32(bitcast<i32>((x * m) ^ 0x80000000u));
  let whole = upper * mlScaled + lower * mScaled - product * 0x1p-32f;
  return bitcast<u32>(upper + 0x1.8p39f) * mh + bitcast<u32>(whole + 0x1.8p23f) + offset;
}

fn high0(x: u32) -> u32 {
  return highByFloats(x, 0xD2511F53u, 0xD251u, 0x1F53p-32f, 0.821550329, 0x46A88FA9u);
}

fn high1(x: u32) -> u32 {
  return highByFloats(x, 0xCD9E8D57u, 0xCD9Eu, 0x8D57p-32f, 0.803200563, 0x7A0F46ABu);
}

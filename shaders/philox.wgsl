// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011). Needs high0 and high1 from a multiply-high file.

fn philoxRound(c: vec4u, k0: u32, k1: u32) -> vec4u {
  return vec4u(high1(c.z) ^ c.y ^ k0, c.z * 0xCD9E8D57u, high0(c.x) ^ c.w ^ k1, c.x * 0xD2511F53u);
}

// Unrolled, so that the rounds cost no iterations of a loop; each key has its increments added up.
fn philox(counter: vec4u, key: vec2u) -> vec4u {
  var c = philoxRound(counter, key.x, key.y);
  c = philoxRound(c, key.x + 0x9E3779B9u, key.y + 0xBB67AE85u);
  c = philoxRound(c, key.x + 0x3C6EF372u, key.y + 0x76CF5D0Au);
  c = philoxRound(c, key.x + 0xDAA66D2Bu, key.y + 0x32370B8Fu);
  c = philoxRound(c, key.x + 0x78DDE6E4u, key.y + 0xED9EBA14u);
  c = philoxRound(c, key.x + 0x1715609Du, key.y + 0xA9066899u);
  c = philoxRound(c, key.x + 0xB54CDA56u, key.y + 0x646E171Eu);
  c = philoxRound(c, key.x + 0x5384540Fu, key.y + 0x1FD5C5A3u);
  c = philoxRound(c, key.x + 0xF1BBCDC8u, key.y + 0xDB3D7428u);
  return philoxRound(c, key.x + 0x8FF34781u, key.y + 0x96A522ADu);
}

// The upper words of products with Philox's two multipliers, from 16-bit halves.

// The halves of 0xD2511F53 are small enough that the middle sum cannot overflow.
fn high0(x: u32) -> u32 {
  let a = x >> 16u;
  let b = x & 0xFFFFu;
  return a * 0xD251u + ((a * 0x1F53u + b * 0xD251u + ((b * 0x1F53u) >> 16u)) >> 16u);
}

fn high1(x: u32) -> u32 {
  let a = x >> 16u;
  let b = x & 0xFFFFu;
  let middle = a * 0x8D57u + ((b * 0x8D57u) >> 16u);
  return a * 0xCD9Eu + (middle >> 16u) + ((b * 0xCD9Eu + (middle & 0xFFFFu)) >> 16u);
}

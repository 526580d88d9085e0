// The central sums are in powers of `unit`. A negative unit marks values that blew up.
struct Moments {
  count: f32,
  mean: f32,
  unit: f32,
  m2: f32,
  m3: f32,
  m4: f32,
}

// What an invocation of a sampler found for one output, and the iterations that its loops took.
struct Partial {
  moments: Moments,
  iterations: u32,
}

const THREADS = 64u;

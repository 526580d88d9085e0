// One workgroup runs one task: a range of sample groups of one level of one job.
// src/backends/gpu/wgsl.ts fills in the marked lines, and tasks.ts there packs and reads these structures.

struct Task {
  key: vec2u,
  firstGroup: u32,
  // The rest of the group index, the level and the stream.
  tag: u32,
  groups: u32,
  // A bit for each lane whose sample is wanted.
  laneBits: u32,
  spans: u32,
  stepsPerSpan: u32,
  steps: u32,
  subintervals: u32,
  firstConstant: u32,
  firstResult: u32,
}

// A float sum of more terms than this would lose digits.
const GROUPS_PER_FLUSH = 64u;

@group(0) @binding(0) var<storage, read> tasks: array<Task>;
// The bits of each slot, whatever its type.
@group(0) @binding(1) var<storage, read> constants: array<u32>;
@group(0) @binding(2) var<storage, read_write> partials: array<Partial>;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) thread: u32) {
  let task = tasks[workgroup.x];
  // There are at most four lanes.
  unknownZero = task.laneBits & 0x10u;
  let laneMask = activeLanes(task.laneBits);
  // The host checks the counts: lavapipe ends loops silently after 65,535 iterations.
  var iterations = 0u;
  var index = thread;
  // PRELUDE

  // Each loop has its test at the end. SwiftShader runs the whole iteration in which a test at the start fails.
  if (index < task.groups) {
    loop {
      let end = min(index + GROUPS_PER_FLUSH * THREADS, task.groups);
      loop {
        let group = task.firstGroup + index;
        var step = 0u;
        // BODY
        index += THREADS;
        continuing { break if index >= end; }
      }
      // FLUSH
      continuing { break if index >= task.groups; }
    }
  }

  let count = f32(index / THREADS) * total(laneMask);
  let first = task.firstResult * THREADS + thread;
  // STORE
}

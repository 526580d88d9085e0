// One workgroup runs one task: a range of sample groups of one level of one job.
// src/backends/gpu/wgsl.ts fills in the marked lines, and tasks.ts there packs and reads these structures.

struct Task {
  key: vec2u,
  firstGroup: u32,
  // The rest of the group index, the level and the stream.
  tag: u32,
  groups: u32,
  // A bit for each lane that counts.
  laneBits: u32,
  spans: u32,
  stepsPerSpan: u32,
  steps: u32,
  cells: u32,
  firstConstant: u32,
  firstResult: u32,
}

const SHORT_SUM = 64u;

@group(0) @binding(0) var<storage, read> tasks: array<Task>;
// The bits of each slot, whatever its type.
@group(0) @binding(1) var<storage, read> constants: array<u32>;
@group(0) @binding(2) var<storage, read_write> partials: array<Partial>;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) thread: u32) {
  let task = tasks[workgroup.x];
  unknownZero = task.laneBits & 0x10u;
  let live = liveLanes(task.laneBits);
  // The host checks the counts: lavapipe ends loops silently after 65,535 iterations.
  var iterations = 0u;
  var index = thread;
  // PRELUDE

  // Each loop has its test at the end. SwiftShader runs the whole turn in which a test at the start fails.
  if (index < task.groups) {
    loop {
      let end = min(index + SHORT_SUM * THREADS, task.groups);
      loop {
        let group = task.firstGroup + index;
        var step = 0u;
        // BODY
        index += THREADS;
        continuing { break if index >= end; }
      }
      // SETTLE
      continuing { break if index >= task.groups; }
    }
  }

  let count = f32(index / THREADS) * total(live);
  let first = task.firstResult * THREADS + thread;
  // STORE
}

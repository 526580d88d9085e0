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
  steps: u32,
  cells: u32,
  firstConstant: u32,
  firstResult: u32,
}

const THREADS = 64u;

@group(0) @binding(0) var<storage, read> tasks: array<Task>;
@group(0) @binding(1) var<storage, read> constants: array<f32>;
@group(0) @binding(2) var<storage, read_write> results: array<u32>;

var<workgroup> partial: array<Moments, THREADS>;
var<workgroup> allTurns: atomic<u32>;
var<workgroup> allBlownUp: atomic<u32>;

fn reduce(own: Moments, thread: u32, at: u32) {
  partial[thread] = own;
  for (var width = THREADS / 2u; width > 0u; width /= 2u) {
    workgroupBarrier();
    if (thread < width) {
      partial[thread] = merge(partial[thread], partial[thread + width]);
    }
  }
  if (thread == 0u) {
    let all = partial[0];
    results[at] = bitcast<u32>(all.count);
    results[at + 1u] = bitcast<u32>(all.mean);
    results[at + 2u] = bitcast<u32>(all.unit);
    results[at + 3u] = bitcast<u32>(all.m2);
    results[at + 4u] = bitcast<u32>(all.m3);
    results[at + 5u] = bitcast<u32>(all.m4);
  }
  workgroupBarrier();
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) thread: u32) {
  let task = tasks[workgroup.x];
  let live = liveLanes(task.laneBits);
  var blownUp = 0.0;
  var groupsDone = 0u;
  // The host checks this count: lavapipe ends loops silently after 65,535 turns.
  var turns = 0u;
  // PRELUDE

  for (var index = thread; index < task.groups; index += THREADS) {
    let group = task.firstGroup + index;
    var step = 0u;
    // BODY
    groupsDone++;
  }

  atomicAdd(&allTurns, turns);
  atomicAdd(&allBlownUp, u32(blownUp));
  let count = f32(groupsDone) * total(live);
  // MOMENTS
  for (var output = 0u; output < OUTPUTS; output++) {
    reduce(moments[output], thread, task.firstResult + 2u + 6u * output);
  }
  if (thread == 0u) {
    results[task.firstResult] = atomicLoad(&allTurns);
    results[task.firstResult + 1u] = atomicLoad(&allBlownUp);
  }
}

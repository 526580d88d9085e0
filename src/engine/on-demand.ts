/** Only a success is kept, so a fetch that failed is tried again. */
function once<Module>(load: () => Promise<Module>): () => Promise<Module> {
  let loaded: Module | undefined;
  return async () => {
    loaded ??= await load();
    return loaded;
  };
}

/** The parts that many pages never use. Each is a file of its own, fetched when it is first needed. */
export const onDemand = {
  cpu: once(() => import("../backends/cpu/backend.ts")),
  exercise: once(() => import("../estimate/exercise/index.ts")),
  branching: once(() => import("../sampling/branching.ts")),
  convergence: once(() => import("./convergence.ts")),
  paths: once(() => import("./sample-paths.ts")),
  mlmc: once(() => import("../estimate/own-sampler.ts")),
};

/** The module and its imports, bundled into the text of one script: see scripts/script-plugin.mjs. */
declare module "*?script" {
  const script: string;
  export default script;
}

/** The one generator that we need; the package's entry would also load Node's crypto. */
declare module "seedrandom/lib/alea.js" {
  const alea: typeof import("seedrandom")["alea"];
  export default alea;
}

// Builds dist/: the library, the command, the types and the JSON Schema.
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { build, runnerImport } from "vite";
import { CACHE, ROOT, run } from "./setup/step.mjs";

const DIST = join(ROOT, "dist");
const STAGE = join(CACHE, "dist");
const DECLARATIONS = join(CACHE, "declarations");

/** Empty interfaces merge with those of lib.dom or @webgpu/types, and stand in where a project has neither. */
const WEBGPU_TYPES = `declare global {
    interface GPU {}
    interface GPUAdapter {}
    interface GPUDevice {}
}
`;

/**
 * Stages a module's declarations and those that they import, and so leaves out the internal ones.
 * @param {string} module its path from src/, with no extension
 */
function stageTypes(module) {
  const target = join(STAGE, "types", `${module}.d.ts`);
  if (existsSync(target)) return;
  const text = readFileSync(join(DECLARATIONS, `${module}.d.ts`), "utf8");
  const relativeImport = /"(\.\.?\/[^"]+)\.ts"/g;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, text.replace(relativeImport, '"$1.js"') + (/: GPU/.test(text) ? WEBGPU_TYPES : ""));
  for (const [, path] of text.matchAll(relativeImport)) stageTypes(join(dirname(module), path));
}

function buildTypes() {
  const tsc = [process.execPath, "node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json"];
  if (!run([...tsc, "--outDir", DECLARATIONS])) process.exit(1);
  for (const entry of ["index", "book/index", "queue/index"]) stageTypes(entry);
}

async function buildSchema() {
  /** @type {{ module: typeof import("./json-schema.ts") }} */
  const { module } = await runnerImport(join(ROOT, "scripts/json-schema.ts"), { root: ROOT });
  writeFileSync(join(STAGE, "job.schema.json"), `${JSON.stringify(module.jsonSchema, null, 2)}\n`);
}

/** seedrandom ships no licence file for the build to find; the notice of the part that we bundle is its header.
 * The direction numbers are in our own source. */
function completeLicenses() {
  const source = readFileSync(join(ROOT, "node_modules/seedrandom/lib/alea.js"), "utf8");
  const notice = source
    .slice(0, source.indexOf("(function"))
    .replace(/^\/\/ ?/gm, "")
    .trim();
  const file = join(STAGE, "THIRD-PARTY-LICENSES.md");
  const found = readFileSync(file, "utf8").replace(
    /^## seedrandom.*$/m,
    (heading) => `${heading}\n\n${notice}`,
  );
  const sobol = readFileSync(join(ROOT, "src/sampling/JOE-KUO-LICENSE"), "utf8");
  writeFileSync(file, `${found}\n## Sobol direction numbers\n\n${sobol}`);
}

/** File by file, and shared chunks first, so that a command that starts meanwhile finds a whole package. */
function publish() {
  const isChunk = (/** @type {string} */ name) => Number(name.startsWith("shared-"));
  const built = readdirSync(STAGE).sort((a, b) => isChunk(b) - isChunk(a));
  rmSync(join(DIST, "types"), { recursive: true, force: true });
  mkdirSync(DIST, { recursive: true });
  for (const name of built) renameSync(join(STAGE, name), join(DIST, name));
  for (const name of readdirSync(DIST))
    if (!built.includes(name)) rmSync(join(DIST, name), { recursive: true });
}

await build({ root: ROOT, logLevel: "warn", build: { outDir: STAGE, emptyOutDir: true } });
chmodSync(join(STAGE, "cli.js"), 0o755);
completeLicenses();
buildTypes();
await buildSchema();
publish();

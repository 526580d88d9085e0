import { createHash } from "node:crypto";
import { readdirSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { ensure, ROOT, readIfPresent, run, say } from "./step.mjs";

const STAMP = join(ROOT, "dist", ".sources");
const FOLDERS = ["src", "shaders", "scripts"];
const FILES = ["package.json", "package-lock.json", "vite.config.ts", "tsconfig.json", "tsconfig.types.json"];

function hashSources() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  ).filter((file) => /\.(ts|mjs|wgsl)$/.test(file) && !file.startsWith(join("src", "app") + sep));
  const hash = createHash("sha256");
  for (const file of [...FILES, ...sources.sort()])
    hash.update(`${file}\0${readIfPresent(join(ROOT, file))}\0`);
  return hash.digest("hex");
}

/** Builds dist/, unless it was built from these very sources. */
export function ensurePackage() {
  return ensure(
    () => readIfPresent(STAMP) === hashSources(),
    () => {
      say("building the package");
      const sources = hashSources();
      if (!run([process.execPath, "scripts/build.mjs"]))
        throw new Error("the build failed; the cause is above.");
      writeFileSync(STAMP, sources);
    },
  );
}

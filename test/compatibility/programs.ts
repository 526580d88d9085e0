import { join } from "node:path";
import { ROOT, run } from "../cli/mlmc.ts";

/** What a stored program ends with, if all of its assertions hold. */
export const DONE = { status: 0, stdout: "done\n", stderr: "" };

/** Compiles the programs of every release against the built types, into a folder that is the caller's alone. */
export async function compilePrograms(folder) {
  // Inside the checkout, the package's own name resolves to dist/ through its `exports`.
  const out = join(ROOT, ".cache/compatibility", folder);
  const compiled = await run([
    join(ROOT, "node_modules/.bin/tsc"),
    "-p",
    "test/compatibility",
    "--outDir",
    out,
  ]);
  return { compiled, pathOf: (release, name) => join(out, release, `${name}.js`) };
}

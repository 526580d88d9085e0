// Runs a TypeScript entry of this checkout under Node: node scripts/run.mjs ENTRY [ARGS]
import { pathToFileURL } from "node:url";
import { bundle } from "./bundle.mjs";

const [entry] = process.argv.splice(2, 1);
await import(pathToFileURL(await bundle(entry)).href);

// The command of a checkout: does the set-up that is missing, then becomes `mlmc`.
import { ensureDependencies } from "./setup/dependencies.mjs";
import { ensurePackage } from "./setup/package.mjs";
import { exitOnFailure } from "./setup/step.mjs";
import { offerBrowser } from "./setup/system.mjs";

const words = process.argv.slice(2).flatMap((argument) => argument.split("="));
const backend = words.includes("--backend") ? words[words.lastIndexOf("--backend") + 1] : "auto";
const mayUseAdapter =
  ["price", "convergence", "doctor"].includes(words[0]) &&
  backend !== "cpu" &&
  !words.some((word) => word === "--help" || word === "-h");

await exitOnFailure(async () => {
  await ensureDependencies();
  await ensurePackage();
  if (mayUseAdapter) await offerBrowser({ retry: backend === "gpu" });
});

// npm runs scripts in the checkout's root, wherever the user stands.
const { INIT_CWD, npm_lifecycle_event } = process.env;
if (INIT_CWD && npm_lifecycle_event === "mlmc") process.chdir(INIT_CWD);
await import(new URL("../dist/cli.js", import.meta.url).href);

import { execFileSync, spawn } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const CALL = {
  model: { type: "black-scholes", spot: 100, volatility: 0.2, rate: 0.05 },
  payoff: { type: "european", option: "call", strike: 100 },
  maturity: 1,
  epsilon: 0.1,
};

/** How far a value lies from the Black-Scholes formula's for `CALL`, in units of its epsilon. */
export const missOf = (value) => Math.abs(value - 10.4505836) / CALL.epsilon;

export function buildPackage() {
  execFileSync(process.execPath, [join(ROOT, "scripts/setup.mjs"), "package"]);
}

/** Runs a program to its end. `onStart` may watch or signal it meanwhile. */
export function run([program, ...args], { input = "", onStart, ...options } = {}) {
  const child = spawn(program, args, { cwd: ROOT, timeout: 100_000, killSignal: "SIGKILL", ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of Object.keys(output)) {
    child[name]?.setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin
    .on("error", () => {})
    .end(typeof input === "string" || Buffer.isBuffer(input) ? input : JSON.stringify(input));
  onStart?.(child);
  return new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (status) => resolve({ status, ...output })),
  );
}

export function mlmc(words, options) {
  return run([process.execPath, join(ROOT, "dist/cli.js"), ...words.split(" ")], options);
}

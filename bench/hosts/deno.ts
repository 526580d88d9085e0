import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { outputOf } from "../peers/command.ts";
import { type Host, remoteHost } from "./host.ts";

const DENO = "node_modules/deno/bin.cjs";
const FLAGS = ["-A", "--no-config", "--unstable-webgpu", "--v8-flags=--expose-gc"];

export async function openDeno(suite: string): Promise<Host> {
  const [, version] = (await outputOf(process.execPath, DENO, "--version")).split(" ");
  const args = [DENO, "run", ...FLAGS, "bench/hosts/deno-server.mjs", pathToFileURL(suite).href];
  // Mesa's cache on disk would hide the time that compilation takes.
  const env = { ...process.env, MESA_SHADER_CACHE_DISABLE: "true", DENO_NO_UPDATE_CHECK: "1" };
  const child = spawn(process.execPath, args, { env });
  const ended = once(child, "close");
  let complaints = "";
  child.stderr.on("data", (text) => {
    complaints += text;
  });
  // A write to a process that has ended is reported below, with what that process said.
  child.stdin.on("error", () => {});
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();

  async function send(request: string): Promise<string> {
    child.stdin.write(`${request}\n`);
    const { done, value } = await answers.next();
    if (done) throw new Error(`Deno ended: ${complaints.slice(-500)}`);
    return value;
  }
  async function close(): Promise<void> {
    child.stdin.end();
    await ended;
  }
  try {
    return { ...(await remoteHost(`Deno ${version}`, send)), close };
  } catch (error) {
    await close();
    throw error;
  }
}

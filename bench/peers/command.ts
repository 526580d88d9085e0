import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** What a program prints. Rejects if it is missing or fails. */
export async function outputOf(program: string, ...args: (string | number)[]): Promise<string> {
  const { stdout } = await promisify(execFile)(program, args.map(String));
  return stdout.trim();
}

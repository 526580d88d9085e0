// `-o FILE`: where the results go, and in which form.

import { access, constants, stat, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { messageOf } from "../base/errors.ts";
import { invalidOption } from "../base/options.ts";
import { print } from "./streams.ts";

export interface Output {
  format: "text" | "json" | "csv";
  write(parts: string | Iterable<string>): Promise<void>;
}

/** Before the run, so that no long one is lost to a misspelt folder. */
async function refuseUnwritable(file: string): Promise<void> {
  if (/\.(xls[xmb]?|ods)$/i.test(file))
    throw invalidOption("output", "cannot be a workbook. Name a .csv file.");
  const existing = await stat(file).catch(() => undefined);
  if (existing?.isDirectory()) throw invalidOption("output", `${file} is a folder. Name a file.`);
  await access(existing ? file : dirname(file), constants.W_OK).catch(() => {
    throw invalidOption(
      "output",
      `${file} cannot be written. Check that its folder exists, and your permissions.`,
    );
  });
}

async function isSameFile(...files: [string, string]): Promise<boolean> {
  const [a, b] = await Promise.all(files.map((file) => stat(file, { bigint: true }).catch(() => undefined)));
  return !!a && !!b && a.isFile() && a.dev === b.dev && a.ino === b.ino;
}

/** A flag decides the form; without one, the file's extension does. */
export async function outputOf(
  flags: { json?: boolean; csv?: boolean; output?: string },
  input: { file: string; isBook: boolean },
): Promise<Output> {
  const { json, csv, output: file = "-" } = flags;
  const byName = /\.json$/i.test(file) ? "json" : /\.csv$/i.test(file) ? "csv" : "text";
  const format = json ? "json" : csv ? "csv" : byName;
  if (file === "-") return { format, write: print };
  await refuseUnwritable(file);
  // Only a book's CSV holds its trades as well as their results.
  if (!(input.isBook && format === "csv") && (await isSameFile(file, input.file)))
    throw invalidOption(
      "output",
      `${file} is the input, which the results would replace. Name another file.`,
    );
  const write: Output["write"] = (parts) =>
    writeFile(file, parts).catch((error) => {
      throw new Error(`The output could not be written (${messageOf(error)}).`);
    });
  return { format, write };
}

import { count } from "../base/number-format.ts";
import { invalidFile } from "../book/decode.ts";
import { type EngineOptions, MlmcError, validateJob } from "../node.ts";
import { notifyReading } from "./book.ts";
import { withEngine } from "./engine.ts";
import { readInput } from "./input.ts";
import { withProgress } from "./progress.ts";
import { convergenceReport } from "./reports.ts";
import { STATUS } from "./status.ts";
import { notify, print, printJson } from "./streams.ts";

interface Flags extends Pick<EngineOptions, "backend"> {
  levels: number;
  samples: number;
  seed?: string;
  json?: boolean;
}

export async function convergenceCommand(file: string, flags: Flags): Promise<number> {
  const { levels, samples, seed, json, backend } = flags;
  const { jobs, book } = await readInput(file, { seed });
  const { length } = book?.rows ?? jobs;
  if (length !== 1) throw invalidFile(`A convergence test takes one job, and the file has ${count(length)}.`);
  if (book) notifyReading(book);
  const [row] = book?.rows ?? [];
  if (row?.error) throw new MlmcError(row.error.code, row.error.message);
  validateJob(jobs[0]);

  let fraction = 0;
  const onProgress = (done: number) => {
    fraction = done;
  };
  const report = await withEngine({ backend }, (engine, signal) => {
    const test = engine.convergence(jobs[0], { levels, samples, signal, onProgress });
    return withProgress(test, () => ({ fraction }), "Each level fewer halves the time.").catch((error) => {
      if (!signal.aborted) throw error;
    });
  });
  if (!report) {
    notify("note: interrupted before the test was complete.");
    return STATUS.notConverged;
  }
  report.warnings.unshift(...(row?.warnings ?? []));
  if (json) for (const { message } of report.warnings) notify(`warning: ${message}`);
  await (json ? printJson(report) : print(convergenceReport(report)));
  return STATUS.done;
}

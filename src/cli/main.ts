#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { description, version } from "../../package.json";
import { messageOf } from "../base/errors.ts";
import { MlmcError } from "../node.ts";
import { withColumn } from "./book.ts";
import { convergenceCommand } from "./convergence.ts";
import { doctorCommand } from "./doctor.ts";
import { priceCommand } from "./price.ts";
import { workerCommand } from "./queue.ts";
import { STATUS } from "./status.ts";
import { escaped, notify, withoutPassword } from "./streams.ts";
import { sweepOf } from "./vary.ts";

function positive(text: string): number {
  if (Number.isFinite(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a positive number, such as 0.01 or 1e-3.");
}

function date(text: string): string {
  // 30 February is read as a day in March, and so comes back as other text.
  if (new Date(text).toJSON()?.slice(0, 10) === text) return text;
  throw new InvalidArgumentError("Give a day of the calendar as year-month-day, such as 2026-12-18.");
}

function wholeFrom(least: number) {
  return (text: string): number => {
    if (text.trim() && Number.isSafeInteger(Number(text)) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

function withStatus<Arguments extends unknown[]>(command: (...args: Arguments) => Promise<number>) {
  return async (...args: Arguments) => {
    process.exitCode = await command(...args);
  };
}

const json = new Option("--json", "print JSON");
const seed = new Option("--seed <seed>", "an integer or any text, in place of the job's");
const backend = new Option("--backend <backend>", "where to run; gpu never falls back to the CPU")
  .choices(["auto", "gpu", "cpu"])
  .default("auto");

const program = new Command("mlmc")
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (text, write) => write(escaped(withoutPassword(text))) })
  .addHelpText(
    "afterAll",
    "\nExit status: 0 done, 1 failed, 2 bad input, 3 not converged. Notices go to standard error.",
  );

program
  .command("price")
  .description("price a job, a JSON list of jobs or a book")
  .argument("<file>", "JSON, CSV or .xlsx; - reads standard input")
  .addOption(json)
  .addOption(new Option("--csv", "print CSV").conflicts("json"))
  .addOption(backend)
  .addOption(
    new Option("--queue <url>", "have workers price the jobs: redis://HOST:PORT").conflicts("backend"),
  )
  .option("--epsilon <error>", "the target root-mean-square error, in place of the job's", positive)
  .addOption(seed)
  .option(
    "--greeks <names>",
    "such as delta,vega, or all, in place of the job's",
    (text) => text.match(/[^\s,]+/g) ?? [],
  )
  .option("--max-seconds <seconds>", "stop each job after this long, with its estimate so far", positive)
  .option("--valuation-date <date>", "the day that dates are counted from, in place of the job's", date)
  .option("--column <header=key>", "read a book's column as that key, or as none; may repeat", withColumn)
  .option("--sheet <name>", "the sheet of a workbook")
  .option("--vary <key=from:to:count>", "price one job at evenly spaced values of a key", sweepOf)
  .option("-o, --output <file>", "write the results there; .csv and .json choose the form")
  .addHelpText(
    "after",
    `
A job:
  { "model": { "type": "black-scholes", "spot": 100, "volatility": 0.2, "rate": 0.05 },
    "payoff": { "type": "european", "option": "call", "strike": 100 },
    "maturity": 1, "epsilon": 0.01 }

A book:
  id,model,payoff,option,spot,strike,volatility,rate,maturity
  T1,black-scholes,european,call,100,100,20%,5%,1`,
  )
  .action(withStatus(priceCommand));

program
  .command("convergence")
  .description("measure how a job's levels converge")
  .argument("<file>", "one job; - reads standard input")
  .option("--levels <L>", "run levels 0 to L", wholeFrom(0), 6)
  .option("--samples <N>", "samples on each level", wholeFrom(2), 100_000)
  .addOption(json)
  .addOption(backend)
  .addOption(seed)
  .action(withStatus(convergenceCommand));

program
  .command("worker")
  .description("price jobs from a queue until stopped")
  .requiredOption("--queue <url>", "redis://HOST:PORT, or rediss:// for TLS")
  .addOption(backend)
  .option("--threads <count>", "of the CPU back end (default: one a core)", wholeFrom(1))
  .option(
    "--lock-seconds <seconds>",
    "until a dead worker's chunk goes to another (default: 30)",
    wholeFrom(1),
  )
  .option("--keep-seconds <seconds>", "how long results stay on the queue (default: a day)", wholeFrom(1))
  .action(withStatus(workerCommand));

program
  .command("doctor")
  .description("name the adapter, run the self-test, and say how to get a GPU")
  .option("--full", "also price known cases on this adapter, beside the CPU back end")
  .addOption(json)
  .action(withStatus(doctorCommand));

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? STATUS.done : STATUS.badInput;
  } else if (error instanceof MlmcError) {
    notify(`error: ${error.code === "invalid-option" ? "--" : ""}${error.message}`);
    process.exitCode = error.isBadInput ? STATUS.badInput : STATUS.failed;
  } else {
    notify(`error: ${messageOf(error)}`);
    process.exitCode = STATUS.failed;
  }
}

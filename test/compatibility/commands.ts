// Runs a stored invocation of the built command, and holds it to what its release gave.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { ROOT, run } from "../cli/mlmc.ts";
import {
  expectKeysKept,
  expectSameConvergence,
  expectSameOutcome,
  expectSameOutcomes,
  expectSameValue,
} from "./same.ts";
import { expectSameCsv } from "./same-csv.ts";
import { folderOf } from "./stored.ts";

const { bin } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

/** Each match of `figures` gives a value and its error. */
function expectSameText(text, stored, { figures }) {
  const [now, then] = [text, stored].map((each) =>
    [...each.matchAll(new RegExp(figures, "gm"))].map(([, value, rmse]) => ({ value: +value, rmse: +rmse })),
  );
  expect(then.length).toBeGreaterThan(0);
  expect(now, text).toHaveLength(then.length);
  for (const [i, figure] of then.entries()) expectSameValue(now[i], figure);
}

const COMPARISONS = {
  result: (text, stored) => expectSameOutcome(JSON.parse(text), stored),
  results: (text, stored) => expectSameOutcomes(JSON.parse(text), stored),
  convergence: (text, stored) => expectSameConvergence(JSON.parse(text), stored),
  keys: (text, stored) => expectKeysKept(JSON.parse(text), stored),
  csv: expectSameCsv,
  text: expectSameText,
};

/** The command, in a copy of the release's folder with `files` added. Any `$NAME` in `values` is filled in. */
export function commandIn(release, files, values = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "mlmc-compatibility-"));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  cpSync(folderOf(release), cwd, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const fill = (text) => text.replace(/\$([A-Z]+)/g, (whole, name) => values[name] ?? whole);
  const read = (name) => readFileSync(join(cwd, name), "utf8");

  function start({ args, stdin, env = {} }, onStart) {
    const settings = Object.entries(env).map(([name, value]) => [name, fill(value)]);
    return run([process.execPath, join(ROOT, bin.mlmc), ...args.map(fill)], {
      cwd,
      input: stdin && read(stdin),
      env: { ...process.env, ...Object.fromEntries(settings) },
      onStart,
    });
  }

  async function expectAsStored(command) {
    const { status, stdout, stderr } = await start(command);
    expect(status, stderr).toBe(command.status);
    const output = command.writes ? read(command.writes) : stdout;
    if (command.writes) expect(stdout).toBe("");
    for (const [form, stored] of Object.entries(command.gave ?? {}))
      COMPARISONS[form](output, stored, command);
    for (const pattern of command.prints ?? []) expect(output).toMatch(new RegExp(pattern, "m"));
    for (const pattern of command.notifies ?? []) expect(stderr).toMatch(new RegExp(pattern, "m"));
    if (command.sameDigitsAs) {
      const other = await start({ args: command.sameDigitsAs });
      const untimed = (json) => ({ ...JSON.parse(json), seconds: 0 });
      expect(untimed(output)).toEqual(untimed(other.stdout));
    }
  }

  return { start, expectAsStored };
}

/** For `test.each`, with the command line as the test's name. */
export const named = (commands) => commands.map((command) => [command.args.join(" "), command]);

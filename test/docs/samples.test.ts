// Every fenced block of the manual is run here, or is listed with the test that runs it or the reason that none does.
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { priceBook, readBook } from "../../src/book/index.ts";
import { createEngine, validateJob } from "../../src/node.ts";
import { CALL, ROOT, run } from "../cli/mlmc.ts";
import { blocksOf, PAGES, samplesIn } from "./pages.ts";

/** Commands that are too long for this file, or need a server. */
const COMMANDS_ELSEWHERE = [
  [/^npm (test|run test:quick)$|^npx vitest run /, "they run this suite"],
  [/^npm run build$/, "test/support/build-product.ts"],
  [/^npm start$/, "it never ends; test/app serves the same site, built"],
  [/^npm run bench\b/, "it takes minutes; test/bench runs its options, contenders and report"],
  [/^npm run validate\b/, "it takes minutes; test/estimate/controller/accuracy.test.ts is its short form"],
  [/^npm install bullmq ioredis$/, "a checkout has both"],
  [/^redis-server |--queue redis:/, "test/queue/prices.test.ts"],
  [/^export (MLMC_QUEUE_PASSWORD|NODE_EXTRA_CA_CERTS)=|--queue rediss:/, "test/queue/connection.test.ts"],
];

/** Other blocks, by their page and how they start. */
const BLOCKS_ELSEWHERE = [
  ["README.md", 'import { price } from "mlmc-webgpu"', "test/package/installed.test.ts"],
  ["docs/api.md", "import { createEngine }", "test/package/installed.test.ts"],
  ["docs/api.md", "import { mlmc }", "test/package/installed.test.ts"],
  ["docs/books.md", "import { readFile }", "test/package/installed.test.ts"],
  ["docs/queue.md", "import { readFileSync }", "test/queue/prices.test.ts"],
  ["docs/app.md", "const hash", "test/docs/app.test.ts"],
  ["docs/app.md", "default-src", "test/docs/app.test.ts"],
  ["docs/architecture.md", "           ┌─ structure", "a diagram"],
];

const blocks = PAGES.flatMap(blocksOf);
const unclaimed = new Set(blocks);

/** The blocks that a test below takes. */
function claim(isWanted) {
  const wanted = [...unclaimed].filter(isWanted);
  for (const block of wanted) unclaimed.delete(block);
  return wanted;
}

const engine = await createEngine({ backend: "cpu" });
afterAll(() => engine.destroy());

describe("commands", () => {
  const folder = mkdtempSync(join(tmpdir(), "mlmc-manual-"));
  beforeAll(() => {
    symlinkSync(join(ROOT, "examples"), join(folder, "examples"));
    for (const { before, code } of blocks) {
      const name = /Save it as `(.+)`:\s*$/.exec(before)?.[1];
      if (name) writeFileSync(join(folder, name), code);
    }
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  const commands = claim(({ language }) => language === "sh").flatMap((block) => {
    const next = blocks[blocks.indexOf(block) + 1];
    const [output] = claim((other) => other === next && other.language === "text" && !other.before.trim());
    const lines = block.code.trim().split("\n");
    return lines.map((line) => [line.replace(/\s+#.*/, ""), output?.code ?? ""]);
  });
  const isElsewhere = ([command]) => COMMANDS_ELSEWHERE.some(([pattern]) => pattern.test(command));

  /** Digits differ between adapters, so a row's shape is compared, and an estimate by its error. */
  function expectShown(shown, printed) {
    const shapesOf = (text) => text.split("\n").map((row) => row.replace(/\s*-?\d[\d.,e+-]*/g, " N"));
    expect(shapesOf(printed)).toEqual(expect.arrayContaining(shapesOf(shown)));
    for (const [, name, value, error] of shown.matchAll(/^([a-z]+) +([\d.]+)[ ±]+([\d.]+)/gm)) {
      const [, actual, itsError] = new RegExp(`^${name} +([\\d.]+)[ ±]+([\\d.]+)`, "m").exec(printed);
      expect(Math.abs(actual - value), name).toBeLessThanOrEqual(3.5 * Math.hypot(error, itsError));
    }
  }

  test.each(commands.filter((each) => !isElsewhere(each)))("%s", async (command, shown) => {
    // A new command of another kind might install or start something, so it has to be listed above.
    expect(command).toMatch(/^(npm run -s )?mlmc /);
    const script = `mlmc() { "${process.execPath}" "${join(ROOT, "dist/cli.js")}" "$@"; }; ${command}`;
    const cwd = command.startsWith("npm") ? ROOT : folder;
    const { status, stdout, stderr } = await run(["sh", "-c", script], { cwd });
    expect(status, stderr).toBe(0);
    const file = /> (\S+)$/.exec(command)?.[1];
    const printed = file ? readFileSync(join(cwd, file), "utf8") : stdout;
    expect(printed).toMatch(/\d/);
    expectShown(shown, printed);
  });
});

const [NOTE, ...NOTE_PAYOFFS] = samplesIn("docs/contracts.md", "json").map((code) => JSON.parse(code));

describe("JSON", () => {
  const [schemaKey] = claim(({ code }) => code.startsWith('"$schema"'));
  test("the key for editors names the schema that the package ships", () => {
    const { $schema } = JSON.parse(`{${schemaKey.code}}`);
    expect(existsSync($schema.replace("./node_modules/mlmc-webgpu", ROOT))).toBe(true);
    expect(validateJob({ $schema, ...CALL }).warnings).toEqual([]);
  });

  /** A sample is a job, a payoff for the note of docs/contracts.md, or a model, whose first state is then paid. */
  function jobOf(sample) {
    if (sample.model) return sample;
    if (sample.type === "contract") return { ...NOTE, payoff: sample };
    const [expression] = Object.keys(sample.state ?? { S: 0 });
    return { ...CALL, model: sample, payoff: { type: "custom", expression } };
  }

  const samples = claim(({ language }) => language === "json");
  test.each(samples)(
    "sample %#, in $page, converges, to the value stated if any",
    async ({ code, after }) => {
      const job = jobOf(JSON.parse(code));
      const epsilon = 5 * (job.epsilon ?? 0.01);
      const result = await engine.price({ ...job, epsilon });
      expect(result).toMatchObject({ converged: true, warnings: [] });
      const stated = /^\s*(?:`mlmc .*` gives|It is worth) (\d+\.\d+)/.exec(after)?.[1];
      if (stated)
        expect(Math.abs(result.value - stated)).toBeLessThan(3.5 * Math.hypot(epsilon, job.epsilon));
    },
  );
});

const [misspelling] = claim(({ code }) => code.startsWith("payoff.events["));
test("a misspelt name in a contract gets the message shown", () => {
  const payoff = JSON.parse(JSON.stringify(NOTE_PAYOFFS[1]).replace("pay owed", "pay owd"));
  expect(() => validateJob({ ...NOTE, payoff })).toThrow(misspelling.code.trim());
});

test.each(claim(({ language }) => language === "csv"))("book %#, in $page, is priced", async ({ code }) => {
  const book = readBook(code);
  expect(book.warnings).toEqual([]);
  const rows = code.trim().split("\n").slice(1);
  expect(await priceBook(engine, book)).toMatchObject(rows.map(() => ({ converged: true, warnings: [] })));
});

test("every other block is accounted for", () => {
  const isListed = ({ page, code }) =>
    BLOCKS_ELSEWHERE.some(([itsPage, start]) => page === itsPage && code.startsWith(start));
  const others = [...unclaimed].filter((block) => !isListed(block));
  expect(others.map(({ page, code }) => `${page}: ${code}`)).toEqual([]);
});

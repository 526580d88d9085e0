import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { buildPackage, CALL, missOf, mlmc, run } from "./mlmc.ts";

beforeAll(buildPackage);

const price = (input, flags = "") => mlmc(`price - --backend cpu ${flags}`.trim(), { input });
const NEGATIVE = { ...CALL, id: "bad", model: { ...CALL.model, volatility: -0.2 } };
const SHALLOW = { ...CALL, epsilon: 0.05, method: { scheme: "euler", maxLevel: 0 } };
const BOOK = `My trades
id,model,payoff,option,spot,strike,volatility,rate,maturity,desk,dividnd
a,black-scholes,european,call,100,100,20%,5%,1,Flow,0
b,black-scholes,european,call,100,100,x,5%,1,Exotics,
`;

describe("control characters in a user's text", () => {
  const TEXT = "a\x1b[2J\x9b\x7f\u202e\u2066z";
  const SHOWN = "a\\u001b[2J\\u009b\\u007f\\u202e\\u2066z";
  const CONTROL = /(?!\n)[\p{Cc}\p{Bidi_Control}]/u;
  const named = { ...CALL, id: TEXT };

  test.each([
    ["an id", named],
    ["an id in a list", [named]],
    ["a key", { ...CALL, [TEXT]: 1 }],
    ["a formula", { ...CALL, payoff: { type: "custom", expression: "S + \u202e\x9b" } }],
    ["a book's header and cell", BOOK.replace("desk", TEXT).replace(",x,", `,${TEXT},`)],
    ["broken JSON", `{"id": ${TEXT}`],
    ["a flag", CALL, `--${TEXT}`],
  ])("are escaped in %s", async (_, input, flags) => {
    const { stdout, stderr } = await price(input, flags);
    expect(stdout + stderr).not.toMatch(CONTROL);
    expect(stdout + stderr).toMatch(/\\u(202e|001b)/i);
  });

  test("stay whole in JSON and CSV, and reach no terminal", async () => {
    const { stdout } = await price(named, "--json");
    expect(stdout).not.toMatch(CONTROL);
    expect(JSON.parse(stdout).id).toBe(TEXT);
    expect((await price(named, "--csv")).stdout).toContain(TEXT);
    const onTerminal = [process.execPath, "--import", "data:text/javascript,process.stdout.isTTY=true"];
    const command = [...onTerminal, ..."dist/cli.js price - --csv --backend cpu".split(" ")];
    expect((await run(command, { input: named })).stdout).toContain(SHOWN);
  });
});

describe("one job", () => {
  test("is reported with its value, Greeks and levels", async () => {
    const { status, stdout, stderr } = await price(CALL, "--greeks delta,vega");
    expect([status, stderr]).toEqual([0, ""]);
    expect(missOf(Number(/^value +(\S+) ± /m.exec(stdout)[1]))).toBeLessThan(3.5);
    expect(stdout).toMatch(/^delta +0\.6\d+ .*\nvega +3\d/m);
    expect(stdout).toMatch(/^level +samples +mean +variance +kurtosis +cost\n +0 /m);
  });

  test("takes its epsilon and seed from the flags", async () => {
    const valueFor = async (job, flags) => JSON.parse((await price(job, `--json ${flags}`)).stdout).value;
    const flagged = await valueFor({ ...CALL, seed: 1 }, "--epsilon 0.2 --seed 7");
    expect(flagged).toBe(await valueFor({ ...CALL, epsilon: 0.2, seed: 7 }, ""));
    expect(flagged).not.toBe(await valueFor({ ...CALL, epsilon: 0.2, seed: 1 }, ""));
  });

  test("counts its dates from --valuation-date, in a book too", async () => {
    const book =
      "model,payoff,option,spot,strike,volatility,rate,maturity\nblack-scholes,european,call,100,100,20%,5%,2027-12-18";
    const job = { ...CALL, maturity: "2027-12-18", valuationDate: "2020-01-01" };
    for (const input of [[job], book]) {
      const { stdout } = await price(input, "--json --epsilon 0.1 --valuation-date 2026-12-18");
      expect(missOf(JSON.parse(stdout)[0].value)).toBeLessThan(3.5);
    }
  });

  test("prints a contract's report", async () => {
    const events = [{ at: ["6M"], do: ["life = t", "pay S"] }];
    const payoff = { type: "contract", variables: { life: 0 }, events, report: ["life"] };
    expect((await price({ ...CALL, payoff })).stdout).toMatch(
      /^report +mean +standard error +bias\nlife +0\.50* /m,
    );
  });

  test("prints the chance of early exercise, and the bounds", async () => {
    const payoff = { type: "american", option: "put", strike: 150, exercise: 2 };
    const { stdout } = await price({ ...CALL, payoff, epsilon: 0.2, method: { upperBound: true } });
    expect(stdout).toMatch(/^exercise +early with a chance of 9\d.* %\nbounds +46\.\d+ ± \S+ to 46\.\d+ ± /m);
  });

  test("may be in UTF-16", async () => {
    const { stdout } = await price(
      Buffer.from(`\ufeff${JSON.stringify({ ...CALL, id: "é" })}`, "utf16le"),
      "--csv",
    );
    expect(stdout).toMatch(/^id,value,standardError,.*\né,10\./);
  });

  test("may have comments and trailing commas, and is warned of in a legacy encoding", async () => {
    const body = JSON.stringify({ ...CALL, id: "é, ] // /* */" }).slice(0, -1);
    const { stdout, stderr } = await price(
      Buffer.from(`// A call\n${body}, /* the end */ }`, "latin1"),
      "--json",
    );
    expect(JSON.parse(stdout).id).toBe("é, ] // /* */");
    expect(stderr).toMatch(/^warning: The file is not in UTF-8/);
  });

  test("names its encoding where that breaks its syntax", async () => {
    // In Shift JIS the second byte of this letter is a backslash.
    const { stderr } = await price(Buffer.from('{"id": "\x95\x5cx"}', "latin1"));
    expect(stderr).toMatch(/line 1, .* not in UTF-8/);
  });

  test("is varied on its seed, into a file whose name gives the form", async () => {
    const folder = mkdtempSync(join(tmpdir(), "mlmc-"));
    const file = join(folder, "curve.json");
    const { stdout } = await price(CALL, `--vary model.spot=90:110:3 -o ${file}`);
    const results = JSON.parse(readFileSync(file, "utf8"));
    rmSync(folder, { recursive: true });
    expect([stdout, ...results.map(({ id }) => id)]).toEqual([
      "",
      "model.spot=90",
      "model.spot=100",
      "model.spot=110",
    ]);
    expect(results[1].value).toBe(JSON.parse((await price(CALL, "--json")).stdout).value);
    expect(results[2].value - results[0].value).toBeGreaterThan(10);
  });

  test("is not replaced by its own results", async () => {
    const folder = mkdtempSync(join(tmpdir(), "mlmc-"));
    const file = join(folder, "job.json");
    writeFileSync(file, JSON.stringify(CALL));
    const { status, stderr } = await mlmc(`price ${file} -o ${folder}/./job.json --backend cpu`);
    const kept = JSON.parse(readFileSync(file, "utf8"));
    rmSync(folder, { recursive: true });
    expect([status, kept, stderr]).toEqual([2, CALL, expect.stringContaining("is the input")]);
  });

  test("has all the Greeks that its model offers", async () => {
    const model = { type: "custom", state: { S: 100 }, drift: { S: 0 }, diffusion: { S: ["20"] } };
    const { stdout } = await price([CALL, { ...CALL, model }], "--greeks all --json --epsilon 0.5");
    expect(JSON.parse(stdout).map(({ greeks }) => Object.keys(greeks).join())).toEqual([
      "delta,gamma,vega,rho,theta",
      "delta,gamma,rho,theta",
    ]);
  });

  test("that does not converge has status 3, and says so", async () => {
    const { status, stdout } = await price({ ...CALL, epsilon: 1e-7 }, "--max-seconds 0.2");
    expect(status).toBe(3);
    expect(stdout).toMatch(/NOT CONVERGED[\s\S]*\nwarning: /);
  });

  test("runs on an adapter with --backend gpu, and a software one is announced", async () => {
    const { status, stdout, stderr } = await mlmc("price - --backend gpu --json", { input: CALL });
    const { backend, value } = JSON.parse(stdout);
    expect([status, backend.kind]).toEqual([0, "gpu"]);
    expect(missOf(value)).toBeLessThan(3.5);
    expect(stderr.includes("software adapter")).toBe(backend.software);
  });
});

describe("bad input has status 2 and one message", () => {
  const correlated = {
    ...CALL.model,
    spot: [100, 100],
    correlation: [
      [1, 0.5],
      [0.4, 1],
    ],
  };
  test.each([
    ["price -", NEGATIVE, /model.volatility: must be .* got -0.2/],
    ["price -", { ...CALL, model: correlated }, /model.correlation.*symmetric/],
    ["price -", { ...CALL, epsilom: 1 }, /epsilom: .*Did you mean "epsilon"/],
    ["price -", '{\n  "maturity": 1\n  "seed": 2 }', /standard input: .*line 3, column 3: a comma/],
    ["price -", '{"model": {', /line 1, column 12: the file ends/],
    ["price -", "{'model': 1}", /line 1, column 2: .*double quotes/],
    ["price -", '{"seed": 1, "seed": 2}', /column 13: the key "seed" is given twice/],
    ["price -", "{}\n{}", /line 2, column 1: .*in a list/],
    ["price -", "[".repeat(100_000), /nested too deeply/],
    ["price -", "", /empty/],
    ["price absent.json", "", /absent.json: There is no such file/],
    ["price examples", "", /folder/],
    ["price - --epsilon -1", CALL, /--epsilon.*positive number/],
    ["price - --column desk", BOOK, /--column.*a header and a key/],
    ["price - --column dsk=strike", BOOK, /--column: .*no column "dsk"/],
    ["price - --vary model.spot=1:2", CALL, /--vary.*their count/],
    ["price - --vary model.spot=1:2:3 --vary maturity=1:2:3", CALL, /one key a run/],
    ["price - --vary model.spt=1:2:3", CALL, /model.spt: .*Did you mean "spot"/],
    ["price - -o absent/out.csv", CALL, /--output: .*cannot be written/],
    ["price - --valuation-date 2027-02-30", CALL, /--valuation-date.*day of the calendar/],
    ["price - --json --csv", CALL, /cannot be used with/],
    ["convergence -", [CALL, CALL], /takes one job/],
    ["convergence - --levels 1.5", CALL, /--levels.*whole number/],
    ["convergence -", NEGATIVE, /model.volatility/],
  ])("%s, case %#", async (words, input, message) => {
    // Had a device been opened, a machine with no GPU would have a notice too.
    const { status, stdout, stderr } = await mlmc(`${words} --backend gpu`, { input });
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/^error: .*\n$/);
    expect(stderr).toMatch(message);
  });
});

describe("several jobs", () => {
  test("a bad one stops no other, and outranks one that does not converge", async () => {
    const { status, stdout, stderr } = await price([CALL, NEGATIVE, null, SHALLOW], "--json");
    expect(JSON.parse(stdout)).toMatchObject([
      { converged: true },
      { id: "bad", error: { code: "invalid-job", field: "model.volatility" } },
      { error: { code: "invalid-job" } },
      { converged: false },
    ]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^error: Job 2: model.volatility/);
  });

  test("a book carries its own columns, and its faults go to standard error", async () => {
    const { status, stdout, stderr } = await price(BOOK, "--json --epsilon 0.1");
    const [a, b] = JSON.parse(stdout);
    expect(missOf(a.value)).toBeLessThan(3.5);
    expect([status, a.epsilon, a.own.desk, b.own.desk]).toEqual([2, 0.1, "Flow", "Exotics"]);
    expect(stderr).toMatch(
      /^note: Read id, .*"desk", "dividnd"\.\nwarning: The column "dividnd".*\nerror: Line 4: model.volatility: .*\n$/,
    );
  });

  test("a book is a table, or CSV", async () => {
    expect((await price(BOOK, "--epsilon 0.1")).stdout).toMatch(/^ +3 +a +10\.\d+ .*\n +4 +b +NOT PRICED/m);
    expect((await price(BOOK, "--epsilon 0.1 --csv")).stdout).toMatch(/^a,black-scholes,.*,Flow,0,10\./m);
  });

  test("a workbook is priced with its positions and totals, and says how it was read", async () => {
    const call = "price test/book/files/exotics-desk.xlsx --backend cpu --column greeks=none";
    const { status, stdout, stderr } = await mlmc(call);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^ +3 +X1 +9\.9\d+ +\S+ +-19\d\.\d+$/m);
    expect(stdout).toMatch(/^total .*\nposition +-18\d\.\d+ +\S+\n\n/m);
    expect(stderr).toMatch(/"days_to_expiry" as maturity \(days\).* Not used: "greeks"/);
    expect((await mlmc(`${call} --csv`)).stderr).toMatch(/^note: Total position: -18\d\.\d+ ± /m);
  });

  const many = Array.from({ length: 500 }, (_, id) => ({ ...CALL, id, epsilon: 2 }));

  test("a book with dates and no valuation date names the flag", async () => {
    const { status, stderr } = await mlmc("price test/book/files/blotter.csv --backend cpu");
    expect([status, stderr]).toEqual([2, expect.stringContaining("--valuation-date")]);
  });

  test("a slow reader gets all of a large output", async () => {
    const onStart = ({ stdout }) =>
      stdout.once("data", () => setTimeout(() => stdout.resume(), 300) && stdout.pause());
    const { stdout } = await mlmc("price - --backend cpu --json", { input: many, onStart });
    expect(JSON.parse(stdout).map(({ id }) => id)).toEqual(many.map(({ id }) => id));
  });

  test("a reader that leaves early is no error", async () => {
    const onStart = ({ stdout }) => stdout.destroy();
    expect(await mlmc("price - --backend cpu --json", { input: many, onStart })).toMatchObject({
      status: 0,
      stderr: "",
    });
  });
});

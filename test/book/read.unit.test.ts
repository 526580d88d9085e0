import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../src/base/limits.ts";
import { readBook } from "../../src/book/index.ts";
import { MlmcError } from "../../src/node.ts";
import { BLOTTER, codes, csvOf, SPELT_OUT } from "./books.ts";

const HEADER = "id,model,payoff,option,spot,strike,volatility,rate,maturity,desk";
const ROW = "T1,black-scholes,european,call,1250.5,1200,0.2,-0.007,1,Zürich €";
const CLEAN = `${HEADER}\n${ROW}\n`;
const JOB = {
  id: "T1",
  model: { type: "black-scholes", spot: 1250.5, volatility: 0.2, rate: -0.007 },
  payoff: { type: "european", option: "call", strike: 1200 },
  maturity: 1,
};
const GERMAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");
const utf16 = (text) => Buffer.from(text, "utf16le");

const bookOf = (cells, delimiter) => readBook(csvOf([{ ...SPELT_OUT, ...cells }], delimiter));
const rowOf = (cells, delimiter) => bookOf(cells, delimiter).rows[0];

describe("a file gives the clean file's job", () => {
  test.each(
    Object.entries({
      "as it is": CLEAN,
      "with a byte-order mark": Buffer.from(`\ufeff${CLEAN}`),
      "in UTF-16": utf16(`\ufeff${CLEAN}`),
      "in big-endian UTF-16": utf16(`\ufeff${CLEAN}`).swap16(),
      "in UTF-16 with no mark": utf16(CLEAN),
      "in Windows-1252": Buffer.from(CLEAN.replace("€", "\x80"), "latin1"),
      "with CRLF": CLEAN.replaceAll("\n", "\r\n"),
      "with CR": CLEAN.replaceAll("\n", "\r"),
      "with semicolons and decimal commas": GERMAN,
      "with tabs": CLEAN.replaceAll(",", "\t"),
      "with a sep= line": `sep=;\n${GERMAN}`,
      "with a title": `"Rates; book, as of today\n,,,\n${CLEAN}`,
      "with empty rows and a comment": `\n${HEADER}\n,,,,\n# checked\n${ROW}\n \n\n`,
      "with its header again": `${CLEAN}${HEADER}\n`,
      "with trailing delimiters": CLEAN.replaceAll("\n", ",,\n"),
      "with stray spaces": CLEAN.replaceAll(",", " , ").replace("call", '"call"'),
      "in any letter case": CLEAN.replace("model,payoff", "MODEL,Payoff")
        .replace("black-scholes", "Black Scholes")
        .replace("call", "CALL"),
      "with dotted headers": CLEAN.replace("model", "model.type").replace("strike", "payoff.strike"),
      "with percentages": CLEAN.replace("0.2,-0.007", "20 %,−0.7%"),
      "with formatted numbers": CLEAN.replace("1250.5,1200", '"$1,250.50",1.2E+03').replace(
        "-0.007",
        "(0.007)",
      ),
      "with French thousands": GERMAN.replace("1250,5", "1\u202f250,50 €"),
    }),
  )("%s", (_, data) => {
    const { rows, ownColumns, warnings } = readBook(data);
    expect(rows.map(({ job, own }) => ({ job, own }))).toEqual([{ job: JOB, own: { desk: "Zürich €" } }]);
    expect(ownColumns).toEqual(["desk"]);
    expect(warnings).toEqual([]);
  });
});

describe("a file is refused as a whole", () => {
  test.each([
    ["a workbook", Buffer.from("PK\x03\x04rest"), /xlsx.*CSV UTF-8/],
    ["nothing", " \n", /empty/],
    ["no header", ROW, /No header/],
    ["no trade", HEADER, /no trade/],
    ["no maturity", CLEAN.replace("maturity", "end"), /Line 1: .*no column "maturity"/],
    ["a key twice", CLEAN.replace("desk", "Model.Spot"), /columns 5 .* and 10 .* both model.spot/],
    ["quotes all over", HEADER + '\n"a"b'.repeat(500), /Line 2: .*stray quote/],
    ["too many rows", HEADER + "\nx".repeat(LIMITS.rows + 1), /more than 250000 rows/],
  ])("%s", (_, data, message) => {
    expect(() => readBook(data)).toThrow(
      expect.objectContaining({ code: "invalid-file", message: expect.stringMatching(message) }),
    );
  });
});

describe("cells", () => {
  const bestOf = { payoff: "best-of", maturity: "0.5" };

  test.each(["[100, 95]", "100|95", "100; 95", "100 95", "100,95"])("%s is a list of spots", (spot) => {
    expect(rowOf({ ...bestOf, spot }).job.model.spot).toEqual([100, 95]);
  });

  test("a list keeps its decimal commas", () => {
    const { model } = rowOf(
      { payoff: "best-of", maturity: "0,5", spot: "100,5|95", volatility: "0,2 30 %" },
      ";",
    ).job;
    expect(model).toMatchObject({ spot: [100.5, 95], volatility: [0.2, 0.3] });
  });

  test.each(["0.6", "60%", "[[1, 0.6], [0.6, 1]]", "1 0.6; 0.6 1"])(
    "%s is a correlation matrix",
    (correlation) => {
      expect(rowOf({ ...bestOf, spot: "100|95", correlation }).job.model.correlation.flat()).toEqual([
        1, 0.6, 0.6, 1,
      ]);
    },
  );

  test("Greeks and the method's keys", () => {
    const cells = {
      greeks: "Delta.s1, model.Rate",
      Scheme: "Ninomiya–Victoir",
      antithetic: "FALSE",
      "max level": 4,
    };
    expect(rowOf(cells).job).toMatchObject({
      greeks: ["delta.S1", "model.rate"],
      method: { scheme: "ninomiya-victoir", antithetic: false, maxLevel: 4 },
    });
  });

  test("a custom model, by names or as JSON", () => {
    const cells = { "state.S": 100, parameters: '{"a": 2}', "drift.S": "-S", "diffusion.S": "max(S, 0) | a" };
    expect(rowOf({ model: "custom", spot: "", volatility: "", ...cells }).job.model).toEqual({
      type: "custom",
      rate: 0.05,
      state: { S: 100 },
      parameters: { a: 2 },
      drift: { S: "-S" },
      diffusion: { S: ["max(S, 0)", "a"] },
    });
  });

  test.each([
    ["1,250", "0.5", ",", 1250, ["thousands-separator"]],
    ["１．２５０", "0.5", ",", 1.25, []],
    ["1.250", "0,5", ";", 1250, ["thousands-separator"]],
    ["1,250", "0,5", ";", 1.25, []],
    ["1.250", "1", ",", 1.25, []],
  ])("%s beside %s follows the file's decimal mark", (strike, maturity, delimiter, value, warnings) => {
    const row = rowOf({ strike, maturity }, delimiter);
    expect([row.job.payoff.strike, codes(row)]).toEqual([value, warnings]);
  });

  test.each([
    [{ strike: "1,250" }, ",", /payoff.strike: "1,250" may be 1250 or 1.25/],
    [{ strike: "1.250" }, ";", /may be 1.25 or 1250/],
    [{ strike: "1.250", rate: "0.05", maturity: "0,5" }, ";", /may be 1.25 or 1250/],
    [{ strike: "99,5", maturity: "0.5" }, ",", /decimal comma/],
    [{ ...bestOf, spot: "100 110" }, ",", /Write 100110 or \[100, 110\]/],
    [{ payoff: "best-of", spot: "100,95" }, ";", /one number or a list/],
    [{ strike: "100%" }, ",", /payoff.strike: "100%" is a percentage/],
    [{ payoff: "asian", strike: "#N/A" }, ",", /payoff.strike: "#N\/A" is not a number/],
    [{ maturity: "next June" }, ",", /maturity: .*in years/],
    [{ barrier: 85 }, ",", /payoff.barrier: .*"european" has no such key/],
    [{ model: "hesten" }, ",", /Did you mean "heston"/],
    [{ correlation: "0.5" }, ",", /needs several assets/],
  ])("%j is refused in words", (cells, delimiter, message) => {
    const { job, error } = rowOf(cells, delimiter);
    expect(job).toBeUndefined();
    expect(error.message).toMatch(/^Line 2: /);
    expect(error.message).toMatch(message);
  });

  test("a placeholder where a key does not apply is passed over", () => {
    expect(rowOf({ barrier: "n/a", rebate: 0, kappa: "-" }).job).toEqual(rowOf({}).job);
  });
});

describe("the user's own columns", () => {
  test("are carried through, under names that are apart", () => {
    const own = { underlying: "ACME", date: "today", Value: "12", note: "a", Note: "b", "trade id": "7" };
    const book = bookOf(own);
    expect(book.ownColumns).toEqual(["underlying", "date", "Value (2)", "note", "Note (2)", "trade id"]);
    expect(Object.values(book.rows[0].own)).toEqual(Object.values(own));
    expect(book.warnings).toEqual([]);
  });

  test.each([
    ["dividnd", "dividend"],
    ["Dividend (old)", "dividend"],
    ["q", "dividend"],
    ["eps", "epsilon"],
    ["volatilty", "volatility"],
  ])("%s is pointed out", (header, key) => {
    const { warnings, rows } = bookOf({ [header]: "0.02" });
    expect(warnings).toEqual([{ code: "unknown-column", message: expect.stringContaining(`mean "${key}"`) }]);
    expect(rows[0].warnings).toEqual(warnings);
  });

  test("text in another code page is warned of", () => {
    expect(
      codes(readBook(Buffer.from(CLEAN.replace("Zürich €", "\xcc\xee\xf1\xea\xe2\xe0"), "latin1"))),
    ).toEqual(["unknown-encoding"]);
  });

  test("a stray byte does not garble the rest", () => {
    const book = readBook(Buffer.concat([Buffer.from(CLEAN.trim()), Buffer.of(0xe9)]));
    expect([book.rows[0].own.desk, codes(book)]).toEqual(["Zürich €\ufffd", ["unknown-encoding"]]);
  });
});

describe("rows", () => {
  const withDesk = (desk) => ROW.replace("Zürich €", desk);
  const linesOf = (...rows) =>
    readBook([HEADER, ...rows].join("\r\n")).rows.map(
      ({ line, error }) => error?.message.slice(0, 22) ?? line,
    );

  test("know their line, past empty rows and cells of several lines", () => {
    expect(linesOf("", withDesk('"a\r\nb"'), ROW)).toEqual([3, 5]);
  });

  test("an unclosed quote spoils its own line alone", () => {
    expect(linesOf(withDesk('"open'), ROW, withDesk('"x"'))).toEqual(['Line 2: a quote (") is', 3, 4]);
    expect(linesOf(withDesk('"open'), ROW, withDesk('shut"'))).toEqual(['Line 2: a quote (") is', 3, 4]);
  });

  test("a cell too many is an error, and a cell too few a warning", () => {
    expect(linesOf(ROW.replace("0.2", "0,2"), ROW)).toEqual(["Line 2: the row has 11", 3]);
    const book = readBook(CLEAN.replace(",Zürich €", ""));
    expect([book.rows[0].job, codes(book)]).toEqual([JOB, ["ragged-rows"]]);
  });

  test("any damage gives rows with a job or an error, or a typed error", () => {
    const pieces = fc.constantFrom(
      '"',
      ",",
      ";",
      "\n",
      "\r",
      "[",
      "{",
      "|",
      "%",
      ".",
      "custom",
      "best-of",
      "__proto__",
      "",
    );
    const edits = fc.array(fc.tuple(fc.nat(CLEAN.length * 2), fc.nat(3), pieces), { maxLength: 6 });
    const holds = fc.property(edits, (list) => {
      const text = list.reduce(
        (text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut),
        `${CLEAN}${ROW}\n${ROW}`,
      );
      try {
        return readBook(text).rows.every(({ job, error }) => Boolean(job) !== Boolean(error));
      } catch (error) {
        return error instanceof MlmcError && error.code === "invalid-file";
      }
    });
    fc.assert(holds, { seed: 1, numRuns: 2000 });
  });
});

test("a row of nothing but dashes is no trade", () => {
  const { rows } = readBook(csvOf([BLOTTER, { Spot: "-", Strike: "-----", Vol: "===" }, BLOTTER]));
  expect(rows.map(({ line, error }) => [line, error])).toEqual([
    [2, undefined],
    [4, undefined],
  ]);
});

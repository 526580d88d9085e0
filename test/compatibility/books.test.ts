import { openBook, priceBook, readBook, totalsOf, writeBook } from "mlmc-webgpu/book";
import { describe, expect, test } from "vitest";
import { cpuEngine } from "./engine.ts";
import { codesOf, expectSameTotals } from "./same.ts";
import { expectSameCsv } from "./same-csv.ts";
import { FIRST, LATER_RELEASES, RELEASES, storedBytes, storedJson, storedText } from "./stored.ts";

const engine = await cpuEngine();

/** The first release has no `books.json`. */
const FIRST_BOOKS = [{ file: "book.csv", priced: "priced-book.csv", read: { ownColumns: ["desk"] } }];
const booksOf = (release) => (release === FIRST ? FIRST_BOOKS : storedJson(release, "books.json"));

/** Messages may be reworded, so a stored reading has codes alone. */
function withCodes({ rows, warnings, ...book }) {
  return {
    ...book,
    warnings: codesOf(warnings),
    rows: rows.map((row) => ({ ...row, warnings: codesOf(row.warnings) })),
  };
}

describe.each(RELEASES)("%s", (release) => {
  describe.each(booksOf(release))("$priced", ({ file, options, priced, read, totals }) => {
    const open = (name, how) => openBook(storedBytes(release, name), how);

    async function expectPricedAsStored(book) {
      const outcomes = await priceBook(engine, book);
      expectSameCsv(writeBook(book, outcomes), storedText(release, priced));
      if (totals) expectSameTotals(totalsOf(book, outcomes), totals);
    }

    test(`${file} is read as it was`, async () => {
      expect(withCodes(await open(file, options))).toMatchObject(read);
    });

    test(`${file} gives the stored priced book, within its error bars`, async () => {
      await expectPricedAsStored(await open(file, options));
    });

    test("the stored priced book can be priced again", async () => {
      // It is CSV, whatever it was made from.
      const book = await open(priced, { ...options, sheet: undefined });
      expect(book.ownColumns).toEqual(read.ownColumns);
      await expectPricedAsStored(book);
    });
  });
});

/** How a header is read beside a trade's other cells. One under the key's own name would be read in its place. */
function readingOf(header, key, beside) {
  const columns = [[header, 1], ...Object.entries(beside).filter(([name]) => name !== key.split(" ")[0])];
  const csv = [0, 1].map((line) => columns.map((column) => column[line]).join()).join("\n");
  return readBook(csv).reading.columns[0];
}

test.each(LATER_RELEASES)("each header that %s knew is read as the same key", (release) => {
  for (const { beside, headers } of storedJson(release, "headers.json")) {
    for (const [key, names] of Object.entries(headers))
      for (const header of names) expect(readingOf(header, key, beside)).toMatchObject({ header, key });
  }
});

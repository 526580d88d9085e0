import Papa from "papaparse";
import { expect } from "vitest";
import { expectSameFigures, expectSameQuantity } from "./same.ts";

const BYTE_ORDER_MARK = "\ufeff";
const NUMBER = /^-?\d+([.,]\d+)?(e[+-]\d+)?$/;

function tableOf(csv) {
  const { data, meta } = Papa.parse(csv, { skipEmptyLines: true });
  const [header, ...rows] = data;
  return {
    header,
    records: rows.map((cells) => Object.fromEntries(header.map((name, i) => [name, cells[i]]))),
    dialect: {
      delimiter: meta.delimiter,
      hasByteOrderMark: csv.startsWith(BYTE_ORDER_MARK),
      hasDecimalComma: rows.some((cells) => cells[header.indexOf("value")].includes(",")),
    },
  };
}

/** The filled cells of a row, in the shape of a result. */
function figuresOf(record, id) {
  const numberIn = (column) => (record[column] ? Number(record[column].replace(",", ".")) : undefined);
  const estimatesOf = (group) =>
    Object.fromEntries(
      Object.keys(record)
        .filter((column) => column.startsWith(`${group}.`) && record[`${column}.standardError`])
        .map((column) => [
          column.slice(group.length + 1),
          { value: numberIn(column), standardError: numberIn(`${column}.standardError`) },
        ]),
    );
  return Object.fromEntries([
    ["id", id],
    ...["value", "bias", "rmse", "position", "impliedVolatility"].map((name) => [name, numberIn(name)]),
    ...["greeks", "report", "exercise"].map((group) => [group, estimatesOf(group)]),
  ]);
}

/** A number or a message may change, but not come or go. */
const kindOf = (cell) => (NUMBER.test(cell) ? "number" : /^(true|false|)$/.test(cell) ? cell : "message");

/** The user's cells are as stored and in their places, and each stored column of results still holds the same. */
export function expectSameCsv(csv, storedCsv) {
  const [now, stored] = [csv, storedCsv].map(tableOf);
  const firstResult = stored.header.indexOf("value");
  const [given, results] = [stored.header.slice(0, firstResult), stored.header.slice(firstResult)];
  expect(now.dialect).toEqual(stored.dialect);
  expect(now.header, "no column is written twice").toEqual([...new Set(now.header)]);
  expect(now.header.slice(0, firstResult)).toEqual(given);
  expect(now.header).toEqual(expect.arrayContaining(results));
  expect(now.records).toHaveLength(stored.records.length);

  for (const [i, storedRecord] of stored.records.entries()) {
    const [record, id] = [now.records[i], storedRecord[given[0]]];
    for (const column of given) expect(record[column], `${id}: ${column}`).toBe(storedRecord[column]);
    for (const column of results)
      expect(kindOf(record[column]), `${id}: ${column}`).toBe(kindOf(storedRecord[column]));
    if (storedRecord.error) continue;
    const [figures, storedFigures] = [record, storedRecord].map((each) => figuresOf(each, id));
    expectSameFigures(figures, storedFigures);
    if (storedFigures.position) expectSameQuantity(figures, storedFigures);
  }
}

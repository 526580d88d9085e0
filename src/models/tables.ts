// A custom model's tables, as functions for its formulas: linear between their points, and flat outside.

import { invalidJob } from "../base/errors.ts";
import { LIMITS } from "../base/limits.ts";
import {
  add,
  type Expr,
  entry,
  floor,
  input,
  min,
  mul,
  positive,
  sub,
} from "../compiler/formula/expression.ts";
import { knotIndex, searchable } from "../compiler/formula/lookup.ts";
import type { OwnFunction } from "../compiler/formula/parse.ts";
import type { Numbers, Table } from "../compiler/formula/traverse.ts";
import type { CustomSpec } from "./custom-keys.ts";

type Tables = NonNullable<CustomSpec["tables"]>;

function checkAxis(points: number[], field: string): void {
  const odd = points.findIndex((point, i) => point <= points[i - 1]);
  if (odd >= 0)
    throw invalidJob(
      `${field}[${odd}]`,
      `is ${points[odd]}, not above ${points[odd - 1]}. List the points in rising order.`,
    );
}

function rowsOf({ x, y, values }: Tables[string], field: string): number[][] {
  if (values.length !== x.length)
    throw invalidJob(`${field}.values`, `has ${values.length} entries. Give ${x.length}, one for each x.`);
  return values.map((row, i) => {
    if (Array.isArray(row) ? row.length === y?.length : !y) return [row].flat();
    const wanted = y ? `a list of ${y.length} numbers, one for each y` : "a number, as the table has no y";
    throw invalidJob(
      `${field}.values[${i}]`,
      `must be ${wanted}; got ${Array.isArray(row) ? `a list of ${row.length}` : row}.`,
    );
  });
}

const withLastTwice = <Item>(items: Item[]) => [...items, items[items.length - 1]];
const blend = (from: Expr, to: Expr, share: Expr) => add(from, mul(share, sub(to, from)));

export function tablesOf(tables: Tables = {}): { functions: Map<string, OwnFunction>; numbers: Numbers } {
  const numbers = new Map<string, number | Table>();

  /** Gives the point at or before an argument, and the share of the way to the next. */
  function axis(name: string, points: number[]) {
    numbers.set(name, searchable(points, LIMITS.tablePoints));
    const slopes = points.map((point, i) => 1 / ((points[i + 1] ?? Infinity) - point));
    numbers.set(`${name} slopes`, slopes);
    return (argument: Expr) => {
      const index = knotIndex(name, LIMITS.tablePoints, argument);
      const share = mul(sub(argument, entry(name, index)), entry(`${name} slopes`, index));
      return { index, share: min(positive(share), 1) };
    };
  }

  function functionOf(table: Tables[string], name: string, field: string): OwnFunction {
    const { x, y } = table;
    checkAxis(x, `${field}.x`);
    if (y) checkAxis(y, `${field}.y`);
    // The last point has a next one too, so that no read needs a test.
    const rows = withLastTwice(rowsOf(table, field).map((row) => (y ? withLastTwice(row) : row)));
    numbers.set(name, rows.flat()).set(`${name} width`, rows[0].length);
    const [alongX, alongY] = [axis(`${name} x`, x), y && axis(`${name} y`, y)];
    return {
      arity: y ? 2 : 1,
      call(first, second) {
        const [row, column] = [alongX(first), alongY?.(second)];
        const inRow = (index: Expr) => {
          if (!column) return entry(name, index);
          const place = add(mul(index, floor(input(`${name} width`))), column.index);
          return blend(entry(name, place), entry(name, add(place, 1)), column.share);
        };
        return blend(inRow(row.index), inRow(add(row.index, 1)), row.share);
      },
    };
  }

  const functions = Object.entries(tables).map(
    ([name, table], i) => [name, functionOf(table, `table ${i}`, `model.tables.${name}`)] as const,
  );
  return { functions: new Map(functions), numbers };
}

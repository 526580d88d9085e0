import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { NotRun } from "../../bench/benchmarks/benchmark.ts";
import { BENCHMARKS } from "../../bench/benchmarks/index.ts";
import { parseOptions } from "../../bench/options.ts";
import { chart } from "../../bench/report/chart.ts";
import { verdictOf } from "../../bench/report/report.ts";
import { refreshed, table, tablesOf } from "../../bench/report/tables.ts";
import { outcomeOf } from "../../bench/run.ts";
import { alternate, median, slowdown } from "../../bench/timing.ts";

const reportOf = (outcomes) => ({ version: 1, date: "2026-01-01", repeats: 3, setting: {}, outcomes });

describe("repeats", () => {
  it("takes the median of odd and even counts", () => {
    expect([median([10, 2, 9]), median([10, 1, 2, 4])]).toEqual([9, 3]);
  });

  it("reverses the contenders on every other repeat", async () => {
    const order = [];
    const runs = await alternate(["a", "b"], 3, async (name, repeat) => {
      order.push(name);
      return name + repeat;
    });
    expect(order.join("")).toBe("abbaab");
    expect(runs.map(String)).toEqual(["a0,a1,a2", "b0,b1,b2"]);
  });

  it("sees through noise to a slowdown that is not there, and reports one that is", async () => {
    const ratioOf = async (auto, random) =>
      (await slowdown([[auto, random]], async (times) => (times.length > 1 ? times.shift() : times[0]), 1.15))
        .ratio;
    expect(await ratioOf([3, 2, 1], [1])).toBe(1);
    expect(await ratioOf([2], [2, 1])).toBe(2);
  });
});

describe("options", () => {
  it("selects by group and by name, in the suite's order", () => {
    const { benchmarks } = parseOptions(["--only", "scaling,bs-call"], BENCHMARKS);
    expect(benchmarks.map(({ name }) => name)).toEqual(["bs-call", "scaling-bs", "scaling-cc"]);
  });

  it.each([
    [["--only", "bs"], /--only: there is no "bs".*bs-call/],
    [["--host", "firefox"], /--host.*chromium, deno, cpu/],
    [["--repeats", "0"], /--repeats/],
    [["--docs", "--only", "books"], /whole run/],
    [["--against", "HEAD", "--only", "books"], /--only: there is no "books".*races/],
    [["--against", "HEAD", "--docs"], /--against.*--docs/],
    [["--fast"], /--fast.*--help/],
  ])("refuses %j", (args, message) => {
    expect(() => parseOptions(args, BENCHMARKS)).toThrow(message);
  });
});

describe("the report", () => {
  it.each([
    [4, { atLeast: 4 }, "met"],
    [3.99, { atLeast: 4 }, "MISSED"],
    [4, { atMost: 4 }, "met"],
    [5, { atMost: 4 }, "MISSED"],
    [NaN, { atMost: 4 }, "MISSED"],
    [7, { exactly: 8 }, "MISSED"],
    [undefined, { atLeast: 4 }, "not run"],
  ])("judges %s against %j", (value, target, verdict) => {
    expect(verdictOf({ value, target })).toBe(verdict);
  });

  it("aligns numbers, and keeps text in its cell", () => {
    expect(table([{ Job: "a|b", Time: 0.123456 }, { Job: "c" }]).split("\n")).toEqual([
      "| Job |  Time |",
      "| --- | ----: |",
      "| a b | 0.123 |",
      "| c   |       |",
    ]);
  });

  it("tells a failure from a benchmark that could not run", async () => {
    const failing = (error) => outcomeOf({ name: "x", group: "x", run: () => Promise.reject(error) }, {});
    const outcomes = [await failing(new Error("wrong value")), await failing(new NotRun("no app"))];
    expect(tablesOf(reportOf(outcomes)).get("targets")).toMatch(/wrong value.*FAILED.*\n.*no app.*not run/);
  });

  it("rewrites only what is between the markers", () => {
    const page = "before\n<!-- bench:x -->\nold\n<!-- /bench -->\nafter <!-- /bench -->";
    const tables = new Map(Object.entries({ x: "$1 new", y: "has no place" }));
    expect(refreshed(page, tables)).toBe(page.replace("old", () => "\n$1 new\n"));
    expect(() => refreshed(page, new Map([["y", ""]]))).toThrow("bench:x");
  });

  it("has a table for every place on the manual's page", () => {
    const tables = tablesOf(reportOf(BENCHMARKS.map(({ group }) => ({ group, figures: [], rows: [] }))));
    const page = refreshed(readFileSync("docs/performance.md", "utf8"), tables);
    expect(page).toContain("<!-- bench:races -->\n\nNo figures.\n\n<!-- /bench -->");
  });

  it("draws bars in proportion, and names a peer that did not run", () => {
    const svg = chart([
      { Job: "a", Contender: "slow", Seconds: 2 },
      { Job: "a", Contender: "<quick>", Seconds: 0.5 },
      { Job: "a", Contender: "missing" },
    ]);
    const [slow, quick] = [...svg.matchAll(/<rect x.*? width="(\d+)"/g)].map(([, width]) => Number(width));
    expect(slow / quick).toBe(4);
    expect(svg).toContain("&lt;quick>");
    expect(svg).toContain("not run");
  });
});

import { describe, test } from "vitest";
import { CASE_FILES, casesIn, expectPass } from "../support/cases.ts";
import { engineOn } from "../support/engines.ts";

const gpu = engineOn("gpu");
const cpu = engineOn("cpu");

describe.each(CASE_FILES)("%s cases on the GPU", (file) => {
  test.each(casesIn(file))("$name", async (known) => expectPass(known, await gpu.price(known.job)));
});

describe("terminal cases on the CPU", () => {
  test.each(casesIn("terminal"))("$name", async (known) => expectPass(known, await cpu.price(known.job)));
});

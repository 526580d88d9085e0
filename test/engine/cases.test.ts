import { describe, test } from "vitest";
import { CASE_FILES, casesIn, expectPass } from "../support/cases.ts";
import { engineOn } from "../support/engines.ts";

describe.each(["gpu", "cpu"])("on the %s back end", (backend) => {
  const engine = engineOn(backend);

  describe.each(CASE_FILES)("%s cases", (file) => {
    test.each(casesIn(file))("$name", async (known) => expectPass(known, await engine.price(known.job)));
  });
});

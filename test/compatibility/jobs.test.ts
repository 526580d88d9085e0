import Ajv from "ajv";
import { validateJob } from "mlmc-webgpu";
import { writeResults } from "mlmc-webgpu/book";
import schema from "mlmc-webgpu/job.schema.json";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { cpuEngine } from "./engine.ts";
import { expectSameOutcome } from "./same.ts";
import { RELEASES, storedJson } from "./stored.ts";

const engine = await cpuEngine();
const fitsSchema = new Ajv().compile(schema);

/** A result names the method that ran, in which nothing is left to `auto`. */
const choicesIn = ({ method = {} }) =>
  Object.fromEntries(
    Object.entries(method).filter(([key, choice]) => choice !== "auto" && (choice || key !== "upperBound")),
  );

describe.each(RELEASES)("%s", (release) => {
  const [jobs, results] = ["jobs.json", "results.json"].map((name) => storedJson(release, name));

  describe.each(jobs.map((job, i) => [job.id, job, results[i]]))("%s", (_, job, stored) => {
    test("the stored job gives the stored result, within its error bar", async () => {
      const result = await engine.price(job);
      expectSameOutcome(result, stored, { isEpsilonGiven: "epsilon" in job });
      expect(result.method).toMatchObject(choicesIn(job));
    });

    test("the stored result's method can be given back", () => {
      expect(validateJob({ ...job, method: stored.method }).method).toMatchObject(stored.method);
    });
  });

  test("an editor finds no fault in the stored jobs", () => {
    expect(jobs.filter((job) => !fitsSchema(job))).toEqual([]);
  });

  test("stored results can be written as CSV", () => {
    const { data } = Papa.parse(writeResults(results), {
      header: true,
      skipEmptyLines: true,
      dynamicTyping: true,
    });
    expect(data).toMatchObject(
      results.map(({ id, value, standardError, converged }) => ({ id, value, standardError, converged })),
    );
  });
});

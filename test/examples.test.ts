import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { afterAll, describe, expect, test } from "vitest";
import { priceBook, readBook } from "../src/book/index.ts";
import { createEngine, validateJob } from "../src/node.ts";
import { buildPackage, CALL, ROOT } from "./cli/mlmc.ts";
import { expectGreek } from "./support/cases.ts";

const EXAMPLES = join(ROOT, "examples");
const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

const CALL_GREEKS = { delta: 0.636831, gamma: 0.018762, vega: 37.524, rho: 53.2325, theta: -6.41403 };
/** By id. From QuantLib 1.29's analytic engines, or from test/cases, which names its sources. */
const KNOWN = {
  "american-put": { value: 6.09036854, referenceError: 0.0003 },
  "asian-call": { value: 5.9402002 },
  "barrier-call": { value: 9.9492703 },
  "best-of-call": { value: 51.0866949 },
  "callable-note": { value: 99.123289 },
  "cev-call": { value: 7.9688532 },
  "clark-cameron-lookback": { value: 0.8974126 },
  cliquet: { value: 17.4059979, referenceError: 0.0014 },
  "digital-call": { value: 5.3232482 },
  "european-greeks": { value: 10.4505836, greeks: CALL_GREEKS },
  "heston-calibrated-call": { value: 7.6714021 },
  "heston-put": { value: 5.5312022 },
  "local-volatility": { value: 4.69037079, referenceError: 0.001 },
  "lookback-call": { value: 17.2168022 },
  phoenix: { value: 93.983207, referenceError: 0.012 },
  "merton-barrier-call": { value: 11.9154125, referenceError: 0.0023 },
  // QuantLib's finite differences, which move by 0.0004 when the grid is doubled.
  "sabr-call": { value: 8.0576, referenceError: 0.001 },
  // A separate simulation in C++, of 4e7 paths.
  "seasoned-asian": { value: 2.9541, referenceError: 0.0015 },
  "spread-call": { value: 13.0479615 },
  "target-redemption-forward": { value: -0.207220991, referenceError: 1e-4 },
  "variance-swap": { value: 383.168025 - 400 * Math.exp(-0.05), referenceError: 0.01 },
  "vasicek-bond": { value: 0.7989419 },
  call: { value: 10.4505836, greeks: CALL_GREEKS },
  put: { value: 5.573526, greeks: { delta: -0.363169, vega: 37.524 } },
  "knock-out": { value: 9.9492703 },
  asian: { value: 5.5468186 },
  "worst-of": { value: 9.8711931 },
};

function expectKnown({ id, value, epsilon, converged, warnings, greeks = {} }) {
  const known = KNOWN[id];
  expect({ converged, warnings }, id).toEqual({ converged: true, warnings: [] });
  expect(Math.abs(value - known.value), id).toBeLessThanOrEqual(3.5 * epsilon + (known.referenceError ?? 0));
  for (const name of Object.keys(greeks)) expectGreek({ greeks }, name, known.greeks[name]);
}

const files = readdirSync(EXAMPLES).filter((name) => name.endsWith(".json"));
const engine = await createEngine({ backend: "cpu" });
afterAll(() => engine.destroy());

test.each(files)("%s", async (file) => expectKnown(await engine.price(readJson(EXAMPLES, file))));

test("book.csv", async () => {
  const book = readBook(readFileSync(join(EXAMPLES, "book.csv")));
  expect(book.warnings).toEqual([]);
  const outcomes = await priceBook(engine, book);
  expect(outcomes).toHaveLength(6);
  outcomes.forEach(expectKnown);
});

describe("the JSON Schema", () => {
  buildPackage();
  const accepts = new Ajv().compile(readJson(EXAMPLES, readJson(EXAMPLES, files[0]).$schema));

  test("accepts every example and case", () => {
    const cases = ["terminal", "path", "heston", "custom", "greeks", "levy", "dates", "contracts"].flatMap(
      (name) => readJson(ROOT, "test/cases", `${name}.json`),
    );
    const jobs = [...files.map((file) => readJson(EXAMPLES, file)), ...cases.map(({ job }) => job)];
    expect(jobs.filter((job) => !accepts(job))).toEqual([]);
  });

  test.each([
    { epsilom: 1 },
    { epsilon: 0 },
    { maturity: undefined },
    { model: { ...CALL.model, volatility: -0.2 } },
    { payoff: { ...CALL.payoff, barrier: 85 } },
    { method: { baseSteps: 1.5 } },
  ])("refuses what the validator does: %o", (change) => {
    expect(accepts({ ...CALL, ...change })).toBe(false);
    expect(() => validateJob({ ...CALL, ...change })).toThrow();
  });
});

import { expect, test } from "vitest";
import { codesOf } from "../../support/cases.ts";
import { caseNamed } from "../../support/contracts.ts";
import { engineOn } from "../../support/engines.ts";

const cpu = engineOn("cpu");
const { job, expected } = caseNamed("exercise", "Longstaff-Schwartz put, spot 36");
const bounded = { ...job, epsilon: 0.02, method: { upperBound: true } };

/** Aborts at the first report that passes the test, and gives all reports. */
async function abortedAt(given, isTime) {
  const [stop, reports] = [new AbortController(), []];
  function onProgress(progress) {
    reports.push(progress);
    if (isTime(progress)) stop.abort();
  }
  await expect(cpu.price(given, { signal: stop.signal, onProgress })).rejects.toMatchObject({
    name: "AbortError",
  });
  return reports;
}

test("training reports its estimate so far, and can be aborted", async () => {
  const reports = await abortedAt({ ...job, epsilon: 1e-4 }, () => true);
  expect(reports).toMatchObject([{ fraction: 0, converged: false }]);
  expect(Math.abs(reports[0].value - expected)).toBeLessThanOrEqual(4 * reports[0].rmse);
});

test("the dual bound reports the value while it runs, and can be aborted", async () => {
  const { value } = await cpu.price({ ...bounded, method: {} });
  const reports = await abortedAt(
    bounded,
    ({ fraction, remainingSeconds }) => fraction === 1 && remainingSeconds === null,
  );
  expect(reports.at(-1)).toMatchObject({ value, converged: false });
});

test("with no time to train, the error bar still holds the value", async () => {
  const result = await cpu.price({ ...job, maxSeconds: 1e-6 });
  expect([result.converged, codesOf(result)]).toEqual([false, ["max-seconds"]]);
  expect(Math.abs(result.value - expected)).toBeLessThanOrEqual(result.rmse);
});

test("with no time for the dual bound, there is none, and a warning says so", async () => {
  const { exercise, warnings } = await cpu.price({ ...bounded, maxSeconds: 1e-6 });
  expect(exercise.upper).toBeUndefined();
  expect(warnings).toMatchObject([
    { code: "max-seconds", message: expect.stringMatching(/dual bound is left out/) },
  ]);
});

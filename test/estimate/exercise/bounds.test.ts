import { expect, test } from "vitest";
import { caseNamed } from "../../support/contracts.ts";
import { engineOn } from "../../support/engines.ts";

const gpu = engineOn("gpu");
const bounded = (job, epsilon) => gpu.price({ ...job, epsilon, method: { upperBound: true } });
const intervalOf = ({ lower, upper }, deviations) => [
  lower.value - deviations * lower.standardError,
  upper.value + deviations * upper.standardError,
];

// Their intervals are at 95 %: Andersen and Broadie (2004), table 2.
const PUBLISHED = [
  { assets: 2, epsilon: 0.02, theirs: [13.892, 13.934] },
  { assets: 5, epsilon: 0.04, theirs: [26.109, 26.292] },
];

test.each(PUBLISHED)(
  "the bounds of a max-call on $assets assets meet the published ones",
  async ({ assets, epsilon, theirs }) => {
    const { exercise } = await bounded(caseNamed("exercise", `Bermudan max-call on ${assets}`).job, epsilon);
    const [least, most] = intervalOf(exercise, 1.96);
    expect(exercise.upper.value).toBeGreaterThan(exercise.lower.value);
    expect(least).toBeLessThan(theirs[1]);
    expect(most).toBeGreaterThan(theirs[0]);
    expect(most - least).toBeLessThanOrEqual(2 * (theirs[1] - theirs[0]));
  },
);

test("the dual bounds an issuer's right from below", async () => {
  const { job, expected } = caseNamed("exercise", "reverse convertible");
  const { value, exercise } = await bounded(job, 0.05);
  const [least, most] = intervalOf(exercise, 3.5);
  expect(exercise.upper.value).toBe(value);
  expect(exercise.lower.value).toBeLessThan(value);
  expect(least).toBeLessThan(expected);
  expect(most).toBeGreaterThan(expected);
});

import { expect, test } from "vitest";
import { sortedBy } from "../../src/app/book/table-columns.ts";
import { Draft } from "../../src/app/job/draft.ts";
import { renamed } from "../../src/app/job/equation.ts";
import { PRICER_PRESETS } from "../../src/app/job/presets.ts";
import { switchType } from "../../src/app/job/switching.ts";
import { ANY_NUMBER, asTyped, DATE, DATES, readTyped, TIME } from "../../src/app/job/typed.ts";
import { withError } from "../../src/app/ui/format.ts";
import { validateJob } from "../../src/index.ts";
import { typeNames } from "../../src/job/catalogue.ts";

const FRACTION = { kind: "number", unit: "fraction" };
const PRICE = { kind: "number", unit: "price" };
const JOB = {
  model: { type: "black-scholes", spot: 5000, volatility: 0.31, rate: 0.02, dividend: 0.01 },
  payoff: { type: "barrier", option: "put", kind: "up-and-out", strike: 5200, barrier: 6100, fixings: 12 },
  maturity: "6M",
  greeks: ["delta", "vega"],
};

test.each([
  ["20%", FRACTION, 0.2],
  ["0,25", FRACTION, 0.25],
  ["1.234", PRICE, 1.234],
  ["−1e-3", ANY_NUMBER, -0.001],
  ["6 months", TIME, "6M"],
  ["18-Jun-2027", TIME, "2027-06-18"],
  ["18.12.2026", DATE, "2026-12-18"],
  ["3M, 0,5; Jun 18, 2027, 2027-09-30", DATES, ["3M", 0.5, "2027-06-18", "2027-09-30"]],
  ["6M: 2%; 1: 3%", FRACTION, { times: ["6M", 1], values: [0.02, 0.03] }],
  ["1; 0.95", { kind: "series", unit: "own" }, [1, 0.95]],
])("%s is read, and is read the same once written out", (text, form, value) => {
  expect(readTyped(text, form)).toEqual({ value });
  expect(readTyped(asTyped(value), form)).toEqual({ value });
});

test.each([
  ["5,200", PRICE, /^"5,200" may be 5200 or 5\.2\. Leave out/],
  ["100%", PRICE, /is a percentage/],
  ["01/02/2027", TIME, /may be 2027-02-01 or 2027-01-02\. Write it as one of those\.$/],
])("%s is not guessed at", (text, form, fault) => {
  expect(readTyped(text, form)).toEqual({ value: text, fault: expect.stringMatching(fault) });
});

test("a new model keeps what it shares, and the rest comes back with the old one", () => {
  const draft = new Draft(JOB);
  switchType(draft, "model", "heston");
  expect(draft.json).toMatchObject({ ...JOB, model: { spot: 5000, rate: 0.02, dividend: 0.01 } });
  switchType(draft, "model", "black-scholes");
  expect(draft.json).toEqual(JOB);
});

test.each(["qe", "exact-variance"])("Heston's scheme %s does not follow a job to another model", (scheme) => {
  const draft = new Draft(JOB);
  switchType(draft, "model", "heston");
  draft.set(["method", "scheme"], scheme);
  switchType(draft, "model", "black-scholes");
  expect(() => validateJob(draft.json)).not.toThrow();
});

test("a payoff comes back whole after every other has been tried", () => {
  const draft = new Draft(JOB);
  for (const type of typeNames("payoff").filter((each) => each !== "barrier")) {
    switchType(draft, "payoff", type);
    expect(() => validateJob(draft.json), type).not.toThrow();
  }
  switchType(draft, "payoff", "barrier");
  expect(draft.json).toEqual(JOB);
});

test("a remembered contract follows the underlying's name as the assets grow in number", () => {
  const draft = new Draft({
    ...JOB,
    payoff: { type: "contract", events: [{ at: "maturity", do: ["pay S"] }] },
  });
  switchType(draft, "payoff", "basket");
  switchType(draft, "payoff", "contract");
  expect(draft.get(["payoff", "events", 0, "do"])).toEqual(["pay S1"]);
});

test("a typed equation and a contract outlive a visit to another model", () => {
  const payoff = { type: "contract", events: [{ at: "maturity", do: ["pay S - 17"] }] };
  const draft = new Draft({ ...JOB, payoff, greeks: undefined });
  switchType(draft, "model", "custom");
  draft.set(["model", "drift", "S"], "0.3 * S");
  draft.replace(renamed(draft.json, "S", "F"));
  const typed = draft.json;
  expect(typed.payoff.events[0].do).toEqual(["pay F - 17"]);
  switchType(draft, "model", "heston");
  expect(draft.json).toMatchObject({ model: { spot: 5000, rate: 0.02 }, payoff });
  switchType(draft, "model", "custom");
  expect(draft.json).toEqual(typed);
});

test.each(PRICER_PRESETS.filter(({ job }) => ![job.model.spot].flat()[1]))(
  "the preset $name stays sound through the models",
  ({ job }) => {
    const draft = new Draft({ ...job, method: undefined });
    for (const type of ["heston", "custom", "black-scholes"].filter((each) => each !== job.model.type)) {
      switchType(draft, "model", type);
      expect(() => validateJob(draft.json), type).not.toThrow();
    }
  },
);

test("typing in one field is one step to undo, and a new change ends what can be redone", () => {
  const draft = new Draft(JOB);
  for (const spot of [4, 48, 480]) draft.set(["model", "spot"], spot);
  draft.set(["maturity"], 2);
  draft.undo();
  expect(draft.json).toEqual({ ...JOB, model: { ...JOB.model, spot: 480 } });
  draft.undo();
  expect([draft.json, draft.canUndo]).toEqual([JOB, false]);
  draft.redo();
  expect(draft.get(["model", "spot"])).toBe(480);
  draft.set(["seed"], 1);
  expect(draft.canRedo).toBe(false);
});

test.each([
  [9.94927, 0.00996, "9.949 ± 0.010"],
  [0.798941, 0.000095, "0.798941 ± 0.000095"],
  [-12345.678, 250, "−12346 ± 250"],
  [1.5, 0, "1.500000 ± 0"],
])("%d and its error %d end on the same digit", (value, error, text) => {
  expect(withError(value, error)).toBe(text);
});

test.each([
  ["0.2 * S * dW", /Leave out dt and dW/],
  ["0.2 * S dt", /Leave out dt and dW/],
  ["e^t", /exp\(x\)/],
  ["σ * S", /Define it as a parameter/],
])("the formula %s gets a remedy that fits", (formula, remedy) => {
  const model = { type: "custom", state: { S: 1 }, drift: { S: 0 }, diffusion: { S: [formula] } };
  expect(() => validateJob({ ...JOB, model, greeks: [] })).toThrow(remedy);
});

test("rows with nothing to sort by come last in both directions", () => {
  const keys = [undefined, 10, "t10", -2, "t9"];
  const order = (sign) => sortedBy([...keys.keys()], (row) => keys[row], sign);
  expect(order(1)).toEqual([3, 1, 4, 2, 0]);
  expect(order(-1)).toEqual([2, 4, 1, 3, 0]);
});

import { expect, test } from "vitest";
import { createEngine } from "../../src/index.ts";
import { expectGreek } from "../support/cases.ts";
import {
  box,
  button,
  downloaded,
  ended,
  expectNear,
  expectPrice,
  knownCase,
  link,
  menu,
  numberIn,
  rowsOf,
  shown,
  useSite,
} from "./site.ts";

const open = useSite();
const barrier = await knownCase("greeks", "down-and-out call");
const call = await knownCase("terminal", "call, milstein");
const heston = await knownCase("heston", "put, ninomiya-victoir");

test("opens with a job being priced, and shows its value, Greeks, levels and saving", async () => {
  const page = await open();
  await expectPrice(page, barrier.expected, 0.01);
  expect(await shown(page, "#error")).toBeLessThanOrEqual(0.01);
  expect(await page.evaluate(() => performance.getEntriesByName("first-estimate").length)).toBe(1);

  const greeks = Object.fromEntries(await rowsOf(page, "#greeks"));
  for (const [name, expected] of Object.entries(barrier.expectedGreeks)) {
    const [value, standardError] = greeks[name].split("±").map(numberIn);
    expectGreek({ greeks: { [name]: { value, standardError } } }, name, expected);
  }

  const published = await knownCase("levels-giles", "barrier call");
  const levels = (await rowsOf(page, "#levels")).map((row) => row.map(numberIn));
  // The published levels start from one step.
  for (const [level, steps, , , variance] of levels.slice(0, 2))
    expectNear(variance / published.variance[level && Math.log2(steps)], 1, 0.25);
  for (const plot of ["#samples-per-level", "#variance-per-level"])
    expect(await page.locator(`${plot} circle`).count()).toBe(levels.length);

  const { result } = JSON.parse(
    await downloaded(page, page.getByRole("group", { name: "Share and export" }).getByText("JSON")),
  );
  expect(levels.map(([, , samples]) => samples)).toEqual(result.levels.map(({ samples }) => samples));
  expect(result.levels[0].gain).toBeGreaterThan(1);
  expectNear(numberIn((await rowsOf(page, "#levels"))[0].at(-1)) / result.levels[0].gain, 1, 0.05);
  expect(await page.textContent("#method")).toContain("Sobol points");
  expectNear((await shown(page, "#saving")) / (result.plainCost / result.cost), 1, 0.05);
});

test("beside a software adapter a short run takes the CPU, and the visitor can insist on the GPU", async () => {
  const page = await open(link("pricer", { job: { ...call.job, epsilon: 0.05 } }));
  await expectPrice(page, call.expected, 0.05);
  const isSoftware = await page.evaluate(
    async () => (await navigator.gpu.requestAdapter()).info.isFallbackAdapter,
  );
  if (isSoftware) expect(await page.textContent("#adapter")).toMatch(/^CPU · JavaScript/);

  await menu(page, "Back end").selectOption("gpu");
  await expectPrice(page, call.expected, 0.05);
  expect(await page.textContent("#adapter")).toMatch(/GPU · /);
  expect(await page.textContent("#method")).toContain(await page.textContent("#adapter"));
  expect(await page.isVisible("#no-gpu")).toBe(false);
});

test("the form and the JSON are one job, and each model prices the payoffs that it is given", async () => {
  const page = await open(link("pricer", { job: { ...call.job, epsilon: 1 } }));
  for (const model of ["Heston", "Your own equation", "Clark–Cameron", "Black–Scholes"]) {
    await menu(page, "Model").selectOption(model);
    const payoffs = await menu(page, "Payoff").locator("option").allTextContents();
    for (const payoff of payoffs) {
      await menu(page, "Payoff").selectOption(payoff);
      expect(await ended(page), `${model}, ${payoff}`).toMatch(/^Converged/);
    }
  }

  await page.click("#show-json");
  await page.fill(
    "#job-json",
    JSON.stringify({ ...heston.job, payoff: { ...heston.job.payoff, strike: 90 } }),
  );
  await page.click("#show-form");
  expect(await box(page, "Reversion κ").inputValue()).toBe("2");
  await box(page, "Strike").fill("100");
  await expectPrice(page, heston.expected, heston.job.epsilon);
  await page.click("#show-json");
  expect(JSON.parse(await page.innerText("#job-json"))).toEqual(heston.job);
});

test("the picture draws the engine's own paths, with the barrier and the bridge minima", async () => {
  const job = {
    ...(await knownCase("levy", "Clark-Cameron barrier, areas none")).job,
    epsilon: 0.02,
    seed: 5,
  };
  const page = await open(link("pricer", { job }));
  await ended(page);
  await box(page, "Level").fill("2");
  await page.locator("#paths .legend", { hasText: "Fine, 4 steps" }).waitFor();
  expect(await page.locator("#paths .legend span").allTextContents()).toEqual([
    "Fine, 4 steps",
    "Antithetic, 4 steps",
    "Coarse, 2 steps",
    "Bridge minima",
    "Barrier",
  ]);

  const engine = await createEngine({ backend: "cpu" });
  const [{ coarse, antithetic, fine }] = await engine.paths(job, { level: 2 });
  engine.destroy();
  const paths = [coarse, antithetic, fine];
  const heights = (selector, name) =>
    page.locator(selector).evaluateAll((all, key) => all.map((each) => Number(each.getAttribute(key))), name);
  const dots = await heights("#paths circle", "cy");
  const [barrierLine, ...minima] = await heights("#paths g[stroke-dasharray] line", "y1");
  // The barrier and the start fix the scale.
  const valueAt = (y) => 1 + ((y - dots[0]) / (barrierLine - dots[0])) * (job.payoff.barrier - 1);
  const near = (values) => values.map((value) => expect.closeTo(value, 5));
  expect(dots.map(valueAt)).toEqual(near(paths.flatMap(({ values }) => values)));
  expect(minima.map(valueAt)).toEqual(
    near(paths.flatMap(({ extrema }) => extrema.map(({ value }) => value))),
  );

  await button(page, "Next sample").click();
  await expect.poll(() => heights("#paths circle", "cy"), { timeout: 30_000 }).not.toEqual(dots);
});

test("a long run updates live, leaves the page usable, and stands still after Stop", async () => {
  const page = await open(
    link("pricer", {
      job: { ...call.job, epsilon: 0.0001, method: { ...call.job.method, sampling: "random" } },
    }),
  );
  // The run is long enough to be worth timing a software adapter for.
  if (await page.evaluate(async () => (await navigator.gpu.requestAdapter()).info.isFallbackAdapter))
    await page.locator("#device-note", { hasText: /measured at [\d.]+×/ }).waitFor();
  await page.locator("#error", { hasText: "±" }).waitFor();
  const error = await shown(page, "#error");
  await expect.poll(() => shown(page, "#error"), { timeout: 60_000 }).toBeLessThan(error);
  await box(page, "Level").fill("1");
  await page.locator("#paths .legend", { hasText: "Fine, 2 steps" }).waitFor();

  await page.click("#stop");
  expect(await ended(page)).toBe("Stopped before the end");
  expect(await page.evaluate(() => performance.getEntriesByName("stopped").length)).toBe(1);
  const summary = await page.textContent(".facts");
  await page.waitForTimeout(600);
  expect(await page.textContent(".facts")).toBe(summary);
  expectNear(await shown(page, "#value"), call.expected, 4 * (await shown(page, "#error")));
});

test("a slider dragged quickly never shows the value of an earlier strike", async () => {
  // So deep in the money and so calm that the value is spot less strike, and each run is still under way when cut off.
  const model = { type: "black-scholes", spot: 100, volatility: 0.002, rate: 0 };
  const page = await open(
    link("pricer", {
      job: { ...call.job, model, payoff: { ...call.job.payoff, strike: 0 }, epsilon: 0.00005 },
    }),
  );
  await page.evaluate(() => {
    const look = () => {
      const value = Number(document.querySelector("#value").textContent);
      if (!Number.isNaN(value))
        window.seen.push([Number(document.querySelector('[aria-label="Strike slider"]').value), value]);
    };
    window.seen = [];
    new MutationObserver(look).observe(document.querySelector("#value"), { childList: true });
    addEventListener("input", look);
  });
  const { x, y, width, height } = await page.getByLabel("Strike slider").boundingBox();
  await page.mouse.move(x + 7, y + height / 2);
  await page.mouse.down();
  for (const share of [0.4, 0.1, 0.3, 0.15, 0.45]) {
    await page.mouse.move(x + share * width, y + height / 2, { steps: 12 });
    await page.locator("#error", { hasText: "±" }).waitFor();
  }
  const seen = await page.evaluate(() => window.seen);
  expect(new Set(seen.map(([strike]) => strike)).size).toBeGreaterThanOrEqual(5);
  for (const [strike, value] of seen) expectNear(value, 100 - strike, 0.2);
});

test("a job goes out as a link, CSV, SVG and code", async () => {
  const job = { ...call.job, epsilon: 0.05, id: "Größe ✓", seed: "?>?>~~" };
  const page = await open(link("pricer", { job }));
  await box(page, "Spot").fill("101");
  const edited = { ...job, model: { ...job.model, spot: 101 } };
  await ended(page);
  const value = await shown(page, "#value");

  await button(page, "Copy link").click();
  const { hash } = new URL(await page.evaluate(() => navigator.clipboard.readText()));
  expect(hash).toBe(link("pricer", { job: edited }));
  await page.waitForURL((url) => url.hash === hash);
  await page.reload();
  await ended(page);
  expect(await shown(page, "#value")).toBe(value);

  const [header, row] = (await downloaded(page, button(page, "CSV")))
    .split("\n")
    .map((line) => line.split(","));
  expect(row[0]).toBe(job.id);
  expectNear(Number(row[header.indexOf("value")]), value, 0.0005);

  const svg = await downloaded(page, page.locator("#estimate").getByRole("button"));
  expect(svg).toContain("The estimate as work grows");
  expect(svg).not.toContain("var(--");
  const width = await page.evaluate(async (text) => {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
    await image.decode();
    return image.naturalWidth;
  }, svg);
  expect(width).toBeGreaterThan(400);

  await button(page, "Code").click();
  const [, written] = (await page.locator("dialog textarea").inputValue()).match(/await price\((.*)\);\n\n/s);
  expect(JSON.parse(written)).toEqual(edited);
});

import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchBrowser } from "../../scripts/browser.mjs";
import { bundle } from "../../scripts/bundle.mjs";
import { casesIn, expectPass } from "../support/cases.ts";
import { CLARK_CAMERON, jobOf, pathPayoffs } from "../support/jobs.ts";

let [server, browser, page] = [];

beforeAll(async () => {
  const library = readFileSync(await bundle("src/index.ts"));
  server = createServer((request, response) => {
    const isLibrary = request.url === "/library.js";
    response.writeHead(200, { "content-type": isLibrary ? "text/javascript" : "text/html" });
    response.end(
      isLibrary ? library : '<script type="module">window.library = await import("/library.js")</script>',
    );
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  browser = await launchBrowser();
  page = await browser.newPage();
  await page.goto(`http://localhost:${server.address().port}/`);
  await page.waitForFunction(() => window.library);
});

afterAll(async () => {
  await browser?.close();
  server?.close();
});

const price = (job, backend) =>
  page.evaluate(([job, backend]) => window.library.price(job, { backend }), [job, backend]);

test.each(casesIn("terminal"))("in Chromium on WebGPU: $name", async (known) => {
  const result = await price(known.job, "gpu");
  expect(result.backend.kind).toBe("gpu");
  expectPass(known, result);
});

test("in Chromium on the CPU's workers", async () => {
  const [known] = casesIn("terminal");
  const result = await price(known.job, "cpu");
  expectPass(known, result);
  expect(page.workers().length).toBeGreaterThan(0);
});

test("a device in compatibility mode, with its lower limits, runs the largest family of kernels", async () => {
  const job = jobOf(CLARK_CAMERON, pathPayoffs(1, 0.1).lookback, {
    epsilon: 0.01,
    greeks: ["delta"],
    method: { levyAreas: "subsampled" },
  });
  const result = await page.evaluate(async (job) => {
    const adapter = await navigator.gpu.requestAdapter({ featureLevel: "compatibility" });
    const engine = await window.library.createEngine({
      backend: "gpu",
      device: await adapter.requestDevice(),
    });
    return engine.price(job).finally(() => engine.destroy());
  }, job);
  expectPass({ job, expected: 0.897412589 }, result);
});
